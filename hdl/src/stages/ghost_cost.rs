//! The paper's ghost factor.

use super::INDEX_BITS;
use crate::prelude::*;

/// Red, twice green and blue: four times a pixel's mean log radiance.
const LEVEL_BITS: usize = LOG_BITS + 2;
/// A biased logarithm of either term in eq. 1's denominator, or of their sum.
const TERM_BITS: usize = 12;

block! {
    /// Bouderbane eq. 1 as a cost: `log2(1 + deviation² / a²)`, plus `DEVIATION_BIAS`.
    ///
    /// Latency: 13 clocks.
    pub struct GhostCost(count: usize, lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub reference: Wire<In> = Wire::new(INDEX_BITS),
        pub radiance: Vec<Wire<In>> = wires(3 * count * lanes, LOG_BITS),
        pub tolerance: Vec<Wire<In>> = wires(count * lanes, TABLE_COST_BITS),
        pub cost: Vec<Wire<Out>> = wires(count * lanes, TERM_BITS),
        one: Number = number(DEVIATION_BIAS),
        red_blue: Vec<Delay> = registers(count * lanes, LOG_BITS + 1),
        green: Vec<Delay> = registers(count * lanes, LOG_BITS),
        level: Vec<Delay> = registers(count * lanes, LEVEL_BITS),
        late_level: Vec<Delay> = registers(count * lanes, LEVEL_BITS),
        reference_level: Vec<Delay> = registers(lanes, LEVEL_BITS),
        reference_tolerance: Vec<Delay> = many(lanes, || Delay::new(TABLE_COST_BITS, Self::TO_DEVIATION)),
        difference: Vec<Delay> = registers(count * lanes, LEVEL_BITS + 1),
        deviation: Lookup = Lookup::new(&roms::DEVIATION, LEVEL_BITS + 1, count * lanes),
        ratio: Vec<Delay> = registers(count * lanes, TERM_BITS),
        plus_one: LogAdd = LogAdd::new(&roms::ADD_WEIGHT, TERM_BITS, count * lanes),
        _count: usize = count,
    }
}

impl GhostCost {
    const TO_DEVIATION: usize = 4 + Lookup::LATENCY;
    pub const LATENCY: usize = Self::TO_DEVIATION + 1 + LogAdd::LATENCY;
}

impl Logic for GhostCost {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, deviation, plus_one);
        for n in self._count..(self._count + 1) {
            for lane in 0..self.reference_level.len() {
                clock!(self, clock, reference_level[lane], reference_tolerance[lane]);
                self.reference_level[lane].d.next = self.level[n * lane].q.val();
                self.reference_tolerance[lane].d.next = self.tolerance[n * lane].val();
                for k in 1..self._count {
                    if self.reference.val().index() == k {
                        self.reference_level[lane].d.next = self.level[n * lane + k].q.val();
                        self.reference_tolerance[lane].d.next = self.tolerance[n * lane + k].val();
                    }
                }
            }
            for j in 0..self.cost.len() {
                clock!(self, clock, red_blue[j], green[j], level[j], late_level[j]);
                clock!(self, clock, difference[j], ratio[j]);
                self.red_blue[j].d.next =
                    self.radiance[3 * j].val() + self.radiance[3 * j + 2].val();
                self.green[j].d.next = self.radiance[3 * j + 1].val();
                self.level[j].d.next = self.red_blue[j].q.val() + (self.green[j].q.val() << 1);
                self.late_level[j].d.next = self.level[j].q.val();
                self.difference[j].d.next =
                    self.late_level[j].q.val() - self.reference_level[j / n].q.val();
                self.deviation.argument[j].next = self.difference[j].q.val();
                self.ratio[j].d.next =
                    self.deviation.value[j].val() + self.reference_tolerance[j / n].q.val();
                self.plus_one.a[j].next = self.ratio[j].q.val();
                self.plus_one.b[j].next = self.one.val();
                self.cost[j].next = self.plus_one.sum[j].val();
            }
        }
    }
}

//! The paper's ghost factor.

use super::INDEX_BITS;
use crate::prelude::*;

/// Red, twice green and blue: four times a pixel's mean log radiance.
const LEVEL_BITS: usize = LOG_BITS + 2;
/// A biased logarithm of either term in eq. 1's denominator, or of their sum.
const TERM_BITS: usize = 12;

/// Bouderbane eq. 1 as a cost: `log2(1 + deviation² / a²)`, plus `DEVIATION_BIAS`.
///
/// Latency: 13 clocks.
#[derive(LogicBlock)]
pub struct GhostCost {
    pub clock: Signal<In, Clock>,
    pub reference: Wire<In>,
    pub radiance: Vec<Wire<In>>,
    pub tolerance: Vec<Wire<In>>,
    pub cost: Vec<Wire<Out>>,
    one: Number,
    red_blue: Vec<Delay>,
    green: Vec<Delay>,
    level: Vec<Delay>,
    late_level: Vec<Delay>,
    reference_level: Delay,
    reference_tolerance: Delay,
    difference: Vec<Delay>,
    deviation: Lookup,
    ratio: Vec<Delay>,
    plus_one: Vec<LogAdd>,
}

impl GhostCost {
    const TO_DEVIATION: usize = 4 + Lookup::LATENCY;
    pub const LATENCY: usize = Self::TO_DEVIATION + 1 + LogAdd::LATENCY;

    pub fn new(count: usize) -> Self {
        let registers = |bits| many(count, || Delay::register(bits));
        Self {
            clock: Signal::default(),
            reference: Wire::new(INDEX_BITS),
            radiance: wires(3 * count, LOG_BITS),
            tolerance: wires(count, TABLE_COST_BITS),
            cost: wires(count, TERM_BITS),
            one: number(DEVIATION_BIAS),
            red_blue: registers(LOG_BITS + 1),
            green: registers(LOG_BITS),
            level: registers(LEVEL_BITS),
            late_level: registers(LEVEL_BITS),
            reference_level: Delay::register(LEVEL_BITS),
            reference_tolerance: Delay::new(TABLE_COST_BITS, Self::TO_DEVIATION),
            difference: registers(LEVEL_BITS + 1),
            deviation: Lookup::new(&roms::DEVIATION, LEVEL_BITS + 1, count),
            ratio: registers(TERM_BITS),
            plus_one: many(count, || LogAdd::new(&roms::ADD_WEIGHT, TERM_BITS)),
        }
    }
}

impl Logic for GhostCost {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reference_level, reference_tolerance, deviation);
        self.reference_level.d.next = self.level[0].q.val();
        self.reference_tolerance.d.next = self.tolerance[0].val();
        for k in 0..self.level.len() {
            clock!(self, clock, red_blue[k], green[k], level[k], late_level[k], difference[k]);
            clock!(self, clock, ratio[k], plus_one[k]);
            self.red_blue[k].d.next = self.radiance[3 * k].val() + self.radiance[3 * k + 2].val();
            self.green[k].d.next = self.radiance[3 * k + 1].val();
            self.level[k].d.next = self.red_blue[k].q.val() + (self.green[k].q.val() << 1);
            self.late_level[k].d.next = self.level[k].q.val();
            if self.reference.val().index() == k {
                self.reference_level.d.next = self.level[k].q.val();
                self.reference_tolerance.d.next = self.tolerance[k].val();
            }
            self.difference[k].d.next = self.late_level[k].q.val() - self.reference_level.q.val();
            self.deviation.argument[k].next = self.difference[k].q.val();
            self.ratio[k].d.next = self.deviation.value[k].val() + self.reference_tolerance.q.val();
            self.plus_one[k].a.next = self.ratio[k].q.val();
            self.plus_one[k].b.next = self.one.val();
            self.cost[k].next = self.plus_one[k].sum.val();
        }
    }
}

//! Disagreement along the line.

use crate::prelude::*;
use crate::stream::Taps;

/// The sum of one pixel's three channels.
pub const PIXEL_BITS: usize = DISAGREEMENT_BITS + 2;
const SHIFT: usize = DISAGREEMENT_FRACTION - COST_FRACTION;
const SIGNED_BITS: usize = PENALTY_BITS + SHIFT + 1;

// The adder tree below is laid out for these.
const _: () = assert!(RADIUS == 3 && CENTRE_WEIGHT == 4);

block! {
    /// The sum of seven pixels, less what noise alone would give, for `pairs` pairs of exposures
    /// in each lane.
    pub struct Excess(pairs: usize, lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub pixel: Vec<Wire<In>> = wires(pairs * lanes, PIXEL_BITS),
        pub shift: Signal<In, Bit>,
        pub in_line: Vec<Wire<In>> = wires(pairs * lanes, 2 * RADIUS + 1),
        pub penalty: Vec<Wire<Out>> = wires(pairs * lanes, PENALTY_BITS),
        tolerated: Number = number(TOLERATED),
        taps: Taps = Taps::new(RADIUS, lanes, pairs, PIXEL_BITS),
        term: Vec<Delay> = registers(pairs * lanes * (2 * RADIUS + 1), PIXEL_BITS),
        pair: Vec<Delay> = registers(pairs * lanes * RADIUS, PIXEL_BITS + 1),
        centre: Vec<Delay> = registers(pairs * lanes, SIGNED_BITS),
        left: Vec<Delay> = registers(pairs * lanes, PIXEL_BITS + 2),
        right: Vec<Delay> = registers(pairs * lanes, SIGNED_BITS),
        total: Vec<Delay> = registers(pairs * lanes, SIGNED_BITS),
        floor: Vec<Floor> = many(pairs * lanes, || Floor::new(SIGNED_BITS, SHIFT)),
    }
}

impl Excess {
    pub const LATENCY: usize = 4 + Floor::LATENCY;
}

impl Logic for Excess {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, taps);
        self.taps.shift.next = self.shift.val();
        for j in 0..self.pixel.len() {
            clock!(self, clock, centre[j], left[j], right[j], total[j], floor[j]);
            self.taps.d[j].next = self.pixel[j].val();
            for i in 0..7 {
                clock!(self, clock, term[7 * j + i]);
                self.term[7 * j + i].d.next = 0.into();
                if self.in_line[j].val().get_bit(i) {
                    self.term[7 * j + i].d.next = self.taps.q[7 * j + i].val();
                }
            }
            for i in 0..RADIUS {
                clock!(self, clock, pair[3 * j + i]);
                self.pair[3 * j + i].d.next =
                    self.term[7 * j + i].q.val() + self.term[7 * j + 6 - i].q.val();
            }
            self.centre[j].d.next = (self.term[7 * j + 3].q.val() << 2) - self.tolerated.val();
            self.left[j].d.next = self.pair[3 * j].q.val() + self.pair[3 * j + 1].q.val();
            self.right[j].d.next = self.pair[3 * j + 2].q.val() + self.centre[j].q.val();
            self.total[j].d.next = self.left[j].q.val() + self.right[j].q.val();
            self.floor[j].value.next = self.total[j].q.val();
            self.penalty[j].next = self.floor[j].result.val();
        }
    }
}

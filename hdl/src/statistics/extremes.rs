//! One beat's share of the summary.

use crate::prelude::*;

/// The width of a sum of four lanes.
pub const TOTAL_BITS: usize = LOG_BITS + 2;

block! {
    /// The least, the greatest and the sum of a beat's lanes, by a tree of pairs.
    ///
    /// Latency: a clock for each halving, so none for one lane.
    pub struct Extremes(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub marks_in: Signal<In, Marks>,
        pub luminance: Vec<Wire<In>> = wires(lanes, LOG_BITS),
        pub marks_out: Signal<Out, Marks>,
        pub least: Wire<Out> = Wire::new(LOG_BITS),
        pub most: Wire<Out> = Wire::new(LOG_BITS),
        pub total: Wire<Out> = Wire::new(TOTAL_BITS),
        /// Node `i` has the children `2i + 1` and `2i + 2`, and the last nodes are the lanes.
        lower: Vec<Wire<Local>> = wires(2 * lanes - 1, LOG_BITS),
        higher: Vec<Wire<Local>> = wires(2 * lanes - 1, LOG_BITS),
        sum: Vec<Wire<Local>> = wires(2 * lanes - 1, TOTAL_BITS),
        held_lower: Vec<Delay> = registers(lanes - 1, LOG_BITS),
        held_higher: Vec<Delay> = registers(lanes - 1, LOG_BITS),
        held_sum: Vec<Delay> = registers(lanes - 1, TOTAL_BITS),
        marks: Vec<Delay<Marks>> = many(clog2(lanes), Delay::default),
    }
}

impl Logic for Extremes {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks_out.next = self.marks_in.val();
        for i in 0..self.marks.len() {
            clock!(self, clock, marks[i]);
            self.marks[i].d.next = self.marks_out.val();
            self.marks_out.next = self.marks[i].q.val();
        }
        for first in self.held_sum.len()..(self.held_sum.len() + 1) {
            for lane in 0..self.luminance.len() {
                self.lower[first + lane].next = self.luminance[lane].val();
                self.higher[first + lane].next = self.luminance[lane].val();
                self.sum[first + lane].next = self.luminance[lane].val();
            }
        }
        for i in 0..self.held_sum.len() {
            self.lower[i].next = self.held_lower[i].q.val();
            self.higher[i].next = self.held_higher[i].q.val();
            self.sum[i].next = self.held_sum[i].q.val();
        }
        for i in 0..self.held_sum.len() {
            clock!(self, clock, held_lower[i], held_higher[i], held_sum[i]);
            self.held_sum[i].d.next = self.sum[2 * i + 1].val() + self.sum[2 * i + 2].val();
            self.held_lower[i].d.next = self.lower[2 * i + 1].val();
            if self.lower[2 * i + 2].val() < self.lower[2 * i + 1].val() {
                self.held_lower[i].d.next = self.lower[2 * i + 2].val();
            }
            self.held_higher[i].d.next = self.higher[2 * i + 1].val();
            if self.higher[2 * i + 1].val() < self.higher[2 * i + 2].val() {
                self.held_higher[i].d.next = self.higher[2 * i + 2].val();
            }
        }
        self.least.next = self.lower[0].val();
        self.most.next = self.higher[0].val();
        self.total.next = self.sum[0].val();
    }
}

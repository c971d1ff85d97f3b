//! The filters are symmetric, so each direction is folded about its centre.

use super::SPAN;
use crate::prelude::*;

block! {
    /// Sums the two neighbours and the two next to them, in each of `count` rows or columns of
    /// five values. One past the frame's edge is replaced by its mirror image.
    ///
    /// Latency: 2 clocks.
    pub struct Fold(count: usize, bits: usize) {
        pub clock: Signal<In, Clock>,
        pub tap: Vec<Wire<In>> = wires(SPAN * count, bits),
        /// Bit `i` is set if tap `i` is in the frame.
        pub exists: Vec<Wire<In>> = wires(count, SPAN),
        pub centre: Vec<Wire<Out>> = wires(count, bits),
        pub inner: Vec<Wire<Out>> = wires(count, bits + 1),
        pub outer: Vec<Wire<Out>> = wires(count, bits + 1),
        mirrored: Vec<Delay> = registers(SPAN * count, bits),
        middle: Vec<Delay> = registers(count, bits),
        inner_sum: Vec<Delay> = registers(count, bits + 1),
        outer_sum: Vec<Delay> = registers(count, bits + 1),
    }
}

impl Fold {
    pub const LATENCY: usize = 2;
}

impl Logic for Fold {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.tap.len() {
            clock!(self, clock, mirrored[i]);
            self.mirrored[i].d.next = self.tap[i].val();
        }
        for j in 0..self.centre.len() {
            if !self.exists[j].val().get_bit(1) {
                self.mirrored[5 * j].d.next = self.tap[5 * j + 4].val();
                self.mirrored[5 * j + 1].d.next = self.tap[5 * j + 3].val();
            } else if !self.exists[j].val().get_bit(0) {
                self.mirrored[5 * j].d.next = self.tap[5 * j + 2].val();
            }
            if !self.exists[j].val().get_bit(3) {
                self.mirrored[5 * j + 4].d.next = self.tap[5 * j].val();
                self.mirrored[5 * j + 3].d.next = self.tap[5 * j + 1].val();
            } else if !self.exists[j].val().get_bit(4) {
                self.mirrored[5 * j + 4].d.next = self.tap[5 * j + 2].val();
            }

            clock!(self, clock, middle[j], inner_sum[j], outer_sum[j]);
            self.middle[j].d.next = self.mirrored[5 * j + 2].q.val();
            self.inner_sum[j].d.next =
                self.mirrored[5 * j + 1].q.val() + self.mirrored[5 * j + 3].q.val();
            self.outer_sum[j].d.next =
                self.mirrored[5 * j].q.val() + self.mirrored[5 * j + 4].q.val();
            self.centre[j].next = self.middle[j].q.val();
            self.inner[j].next = self.inner_sum[j].q.val();
            self.outer[j].next = self.outer_sum[j].q.val();
        }
    }
}

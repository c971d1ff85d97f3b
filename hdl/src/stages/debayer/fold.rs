//! The filters are symmetric, so each direction is folded about its centre.

use super::SPAN;
use crate::prelude::*;

/// Sums the two neighbours and the two next to them, of five values in a row or column. One
/// past the frame's edge is replaced by its mirror image.
///
/// Latency: 2 clocks.
#[derive(LogicBlock)]
pub struct Fold {
    pub clock: Signal<In, Clock>,
    pub tap: Vec<Wire<In>>,
    /// Bit `i` is set if tap `i` is in the frame.
    pub exists: Wire<In>,
    pub centre: Wire<Out>,
    pub inner: Wire<Out>,
    pub outer: Wire<Out>,
    mirrored: Vec<Delay>,
    middle: Delay,
    inner_sum: Delay,
    outer_sum: Delay,
}

impl Fold {
    pub const LATENCY: usize = 2;

    pub fn new(bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            tap: wires(SPAN, bits),
            exists: Wire::new(SPAN),
            centre: Wire::new(bits),
            inner: Wire::new(bits + 1),
            outer: Wire::new(bits + 1),
            mirrored: many(SPAN, || Delay::register(bits)),
            middle: Delay::register(bits),
            inner_sum: Delay::register(bits + 1),
            outer_sum: Delay::register(bits + 1),
        }
    }
}

impl Logic for Fold {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, middle, inner_sum, outer_sum);
        for i in 0..SPAN {
            clock!(self, clock, mirrored[i]);
            self.mirrored[i].d.next = self.tap[i].val();
        }
        if !self.exists.val().get_bit(1) {
            self.mirrored[0].d.next = self.tap[4].val();
            self.mirrored[1].d.next = self.tap[3].val();
        } else if !self.exists.val().get_bit(0) {
            self.mirrored[0].d.next = self.tap[2].val();
        }
        if !self.exists.val().get_bit(3) {
            self.mirrored[4].d.next = self.tap[0].val();
            self.mirrored[3].d.next = self.tap[1].val();
        } else if !self.exists.val().get_bit(4) {
            self.mirrored[4].d.next = self.tap[2].val();
        }

        self.middle.d.next = self.mirrored[2].q.val();
        self.inner_sum.d.next = self.mirrored[1].q.val() + self.mirrored[3].q.val();
        self.outer_sum.d.next = self.mirrored[0].q.val() + self.mirrored[4].q.val();
        self.centre.next = self.middle.q.val();
        self.inner.next = self.inner_sum.q.val();
        self.outer.next = self.outer_sum.q.val();
    }
}

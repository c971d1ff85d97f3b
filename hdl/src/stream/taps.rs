//! The values in a window that slides along a line.

use crate::prelude::*;

block! {
    /// Holds the neighbours of each of `lanes` pixels, as a [`LineWindow`](super::LineWindow)
    /// steers it. A pixel has `count` values of `bits`.
    pub struct Taps(radius: usize, lanes: usize, count: usize, bits: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// From the window.
        pub shift: Signal<In, Bit>,
        /// The values that enter, by lane.
        pub d: Vec<Wire<In>> = wires(lanes * count, bits),
        /// For each of those in the middle beat, its `2 × radius + 1` taps, newest first.
        pub q: Vec<Wire<Out>> = wires(lanes * count * (2 * radius + 1), bits),
        /// Pixels, newest first.
        held: Vec<Held> = many(
            (radius.next_multiple_of(lanes) + lanes + radius) * count,
            || Held::new(bits, 0)
        ),
        _count: usize = count,
        _lanes: usize = lanes,
        _span: usize = 2 * radius + 1,
        /// Where lane 0's newest tap is held.
        _first: usize = radius.next_multiple_of(lanes) + lanes - 1 - radius,
    }
}

impl Logic for Taps {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.held.len() {
            clock!(self, clock, held[i]);
            self.held[i].enable.next = self.shift.val();
        }
        for n in self._count..(self._count + 1) {
            for lanes in self._lanes..(self._lanes + 1) {
                for j in 0..self.d.len() {
                    self.held[(lanes - 1 - j / n) * n + j % n].d.next = self.d[j].val();
                }
                for i in self.d.len()..self.held.len() {
                    self.held[i].d.next = self.held[i - lanes * n].q.val();
                }
            }
            for span in self._span..(self._span + 1) {
                for first in self._first..(self._first + 1) {
                    for j in 0..self.d.len() {
                        for i in 0..self._span {
                            self.q[j * span + i].next =
                                self.held[(first - j / n + i) * n + j % n].q.val();
                        }
                    }
                }
            }
        }
    }
}

//! A FIFO's pointer, as its other side sees it.

use super::Synchroniser;
use crate::prelude::*;

block! {
    /// Carries a count that rises by at most one a clock. In Gray code only one bit changes at a
    /// time, so `seen` is always a value that `count` has had.
    pub struct CountCrossing(width: usize) {
        pub from_clock: Signal<In, Clock>,
        pub count: Wire<In> = Wire::new(width),
        pub to_clock: Signal<In, Clock>,
        pub seen: Wire<Out> = Wire::new(width),
        decoded: Wire<Local> = Wire::new(width),
        gray: Delay = Delay::register(width),
        crossed: Synchroniser = Synchroniser::new(width),
        binary: Delay = Delay::register(width),
        _width: usize = width,
    }
}

impl Logic for CountCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, from_clock, gray);
        clock!(self, to_clock, crossed, binary);
        self.gray.d.next = self.count.val() ^ (self.count.val() >> 1);
        self.crossed.d.next = self.gray.q.val();
        self.decoded.next = self.crossed.q.val();
        for _bit in 1..self._width {
            self.decoded.next = self.crossed.q.val() ^ (self.decoded.val() >> 1);
        }
        self.binary.d.next = self.decoded.val();
        self.seen.next = self.binary.q.val();
    }
}

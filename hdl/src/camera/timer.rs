//! The time.

use super::bus::{Bus, Input, REPLY_BITS, Readout, Tally};
use crate::prelude::*;

block! {
    /// Counts clocks, of which the processor makes timestamps and milliseconds.
    pub struct Timer() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        /// Lets a simulation reach a timeout without running up to it.
        pub skip_millisecond: Signal<In, Bit>,
        count: Delay = Delay::register(REPLY_BITS),
        now: Readout = Readout::new(Input::Clock),
        skipped: Tally = Tally::new(Input::SkippedMilliseconds),
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count, now, skipped);
        self.count.d.next = self.count.q.val() + 1;
        if self.bus.val().reset {
            self.count.d.next = 0.into();
        }
        self.now.bus.next = self.bus.val();
        self.now.value.next = self.count.q.val();
        self.skipped.bus.next = self.bus.val();
        self.skipped.happened.next = self.skip_millisecond.val();
        self.reply.next = self.now.reply.val() | self.skipped.reply.val();
    }
}

//! From the line to bytes.

use super::DIVISOR_BITS;
use crate::crossing::Synchroniser;
use crate::prelude::*;

block! {
    /// Samples each bit at its middle.
    pub struct Receiver() {
        pub clock: Signal<In, Clock>,
        pub reset: Signal<In, Bit>,
        /// The clocks in a bit.
        pub divisor: Wire<In> = Wire::new(DIVISOR_BITS),
        pub rx: Signal<In, Bit>,
        pub valid: Signal<Out, Bit>,
        pub data: Wire<Out> = Wire::new(8),
        /// A pulse for a start bit that did not last, or a missing stop bit.
        pub noise: Signal<Out, Bit>,
        samples: Signal<Local, Bit>,
        line: Synchroniser<Bit>,
        was_high: Delay<Bit>,
        active: Delay<Bit>,
        clocks: Countdown = Countdown::new((1 << DIVISOR_BITS) - 1),
        sampled: Delay = Delay::register(4),
        shifted: Delay = Delay::register(8),
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, line, was_high, clocks);
        dff_setup!(self, clock, active, sampled, shifted);
        self.line.d.next = self.rx.val();
        self.was_high.d.next = self.line.q.val();
        self.clocks.length.next = self.divisor.val();
        self.clocks.restart.next = !self.active.q.val();
        self.clocks.step.next = self.active.q.val();
        if !self.active.q.val() {
            self.clocks.length.next = self.divisor.val() >> 1;
            self.sampled.d.next = 0.into();
            self.active.d.next = self.was_high.q.val() & !self.line.q.val();
        }

        self.samples.next = self.active.q.val() & self.clocks.last.val();
        self.valid.next = false;
        self.noise.next = false;
        if self.samples.val() {
            self.sampled.d.next = self.sampled.q.val() + 1;
            self.shifted.d.next = self.shifted.q.val() >> 1;
            if self.line.q.val() {
                self.shifted.d.next = (self.shifted.q.val() >> 1) | 0x80;
            }
            if self.sampled.q.val() == 0 {
                self.active.d.next = !self.line.q.val();
                self.noise.next = self.line.q.val();
            } else if self.sampled.q.val() == 9 {
                self.active.d.next = false;
                self.valid.next = self.line.q.val();
                self.noise.next = !self.line.q.val();
            }
        }
        if self.reset.val() {
            self.active.d.next = false;
        }
        self.data.next = self.shifted.q.val();
    }
}

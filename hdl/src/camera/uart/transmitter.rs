//! From bytes to the line.

use super::DIVISOR_BITS;
use crate::prelude::*;

block! {
    /// Shifts out a start bit, a byte and a stop bit. Only the stop bit is left at the end.
    pub struct Transmitter() {
        pub clock: Signal<In, Clock>,
        pub reset: Signal<In, Bit>,
        /// The clocks in a bit.
        pub divisor: Wire<In> = Wire::new(DIVISOR_BITS),
        pub valid: Signal<In, Bit>,
        pub ready: Signal<Out, Bit>,
        pub data: Wire<In> = Wire::new(8),
        /// The last stop bit is over.
        pub resting: Signal<Out, Bit>,
        pub tx: Signal<Out, Bit>,
        loads: Signal<Local, Bit>,
        active: Delay<Bit>,
        clocks: Countdown = Countdown::new((1 << DIVISOR_BITS) - 1),
        unsent: Delay = Delay::holding(10, 1),
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, clocks);
        dff_setup!(self, clock, active, unsent);
        self.clocks.length.next = self.divisor.val();
        self.clocks.restart.next = !self.active.q.val();
        self.clocks.step.next = self.active.q.val();
        self.loads.next = !self.active.q.val() & self.valid.val();
        if self.loads.val() {
            self.active.d.next = true;
            self.unsent.d.next = (self.data.val() << 1) | 0x200;
        } else if self.active.q.val() & self.clocks.last.val() {
            if self.unsent.q.val() == 1 {
                self.active.d.next = false;
            } else {
                self.unsent.d.next = self.unsent.q.val() >> 1;
            }
        }
        if self.reset.val() {
            self.active.d.next = false;
            self.unsent.d.next = 1.into();
        }
        self.ready.next = !self.active.q.val();
        self.resting.next = !self.active.q.val();
        self.tx.next = self.unsent.q.val().get_bit(0);
    }
}

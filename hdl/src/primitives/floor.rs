//! Saturation at zero.

use crate::prelude::*;

block! {
    /// Shifts a two's-complement `value` right, and makes it zero if it is negative.
    ///
    /// Latency: 1 clock.
    pub struct Floor(value_bits: usize, shift: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// In two's complement.
        pub value: Wire<In> = Wire::new(value_bits),
        /// Unsigned.
        pub result: Wire<Out> = Wire::new(value_bits - 1 - shift),
        sign_bit: Number = number(value_bits - 1),
        dropped: Number = number(shift),
        held: Delay = Delay::register(value_bits - 1 - shift),
    }
}

impl Floor {
    /// Clocks from a value to its result.
    pub const LATENCY: usize = 1;
}

impl Logic for Floor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held);
        self.held.d.next = self.value.val() >> self.dropped.val();
        if self.value.val().get_bit(self.sign_bit.val().index()) {
            self.held.d.next = 0.into();
        }
        self.result.next = self.held.q.val();
    }
}

//! Saturation at the top.

use crate::prelude::*;

block! {
    /// Holds an unsigned `value` to the range of `result`.
    ///
    /// Latency: 1 clock.
    pub struct Ceiling(value_bits: usize, result_bits: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Unsigned.
        pub value: Wire<In> = Wire::new(value_bits),
        /// The nearest number that fits.
        pub result: Wire<Out> = Wire::new(result_bits),
        excess_from: Number = number(result_bits),
        highest: Number = number((1_u64 << result_bits) - 1),
        held: Delay = Delay::register(result_bits),
    }
}

impl Ceiling {
    /// Clocks from a value to its result.
    pub const LATENCY: usize = 1;
}

impl Logic for Ceiling {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held);
        self.held.d.next = self.value.val();
        if (self.value.val() >> self.excess_from.val()).any() {
            self.held.d.next = self.highest.val();
        }
        self.result.next = self.held.q.val();
    }
}

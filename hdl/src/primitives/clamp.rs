//! Saturation.

use crate::prelude::*;

/// Shifts a two's-complement `value` right, then holds it to the range of `result`.
///
/// Latency: 1 clock.
#[derive(LogicBlock)]
pub struct Clamp {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// In two's complement.
    pub value: Wire<In>,
    /// The nearest number that fits.
    pub result: Wire<Out>,
    sign_bit: Number,
    shift: Number,
    /// The bits of `value` from here up must all equal its sign.
    excess_from: Number,
    /// What those bits are for a negative value that fits.
    negative_excess: Number,
    lowest: Number,
    highest: Number,
    excess: Wire<Local>,
    held: Delay,
}

impl Clamp {
    /// Clocks from a value to its result.
    pub const LATENCY: usize = 1;

    /// For a result that is `signed` or not.
    pub fn new(value_bits: usize, shift: usize, result_bits: usize, signed: bool) -> Self {
        let magnitude_bits = result_bits - usize::from(signed);
        let excess_bits = value_bits - shift - magnitude_bits;
        let if_signed = |value: u64| number(if signed { value } else { 0 });
        Self {
            clock: Signal::default(),
            value: Wire::new(value_bits),
            result: Wire::new(result_bits),
            sign_bit: number(value_bits - 1),
            shift: number(shift),
            excess_from: number(shift + magnitude_bits),
            negative_excess: if_signed((1 << excess_bits) - 1),
            lowest: if_signed(1 << magnitude_bits),
            highest: number((1 << magnitude_bits) - 1),
            excess: Wire::new(excess_bits),
            held: Delay::register(result_bits),
        }
    }
}

impl Logic for Clamp {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held);
        self.excess.next = self.value.val() >> self.excess_from.val();
        self.held.d.next = self.value.val() >> self.shift.val();
        if self.value.val().get_bit(self.sign_bit.val().index()) {
            if self.excess.val() != self.negative_excess.val() {
                self.held.d.next = self.lowest.val();
            }
        } else if self.excess.val().any() {
            self.held.d.next = self.highest.val();
        }
        self.result.next = self.held.q.val();
    }
}

//! Addition in the log domain.

use hdrcam_model::fixed::roms::Rom;

use crate::prelude::*;

/// `log2(2^a + 2^b)`: the larger of the two, plus a function of their difference. The caller
/// leaves a stop of room for the sum.
///
/// Latency: 5 clocks.
#[derive(LogicBlock)]
pub struct LogAdd {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// One logarithm.
    pub a: Wire<In>,
    /// The other.
    pub b: Wire<In>,
    /// The logarithm of the sum.
    pub sum: Wire<Out>,
    sign_bit: Number,
    gap: Delay,
    held_a: Delay,
    held_b: Delay,
    larger: Delay,
    excess: Lookup,
    total: Delay,
}

impl LogAdd {
    /// Clocks from the operands to their sum.
    pub const LATENCY: usize = Lookup::LATENCY + 2;

    /// For unsigned operands of `bits`, in the format of `excess`.
    pub fn new(excess: &Rom, bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            a: Wire::new(bits),
            b: Wire::new(bits),
            sum: Wire::new(bits),
            sign_bit: number(bits),
            gap: Delay::register(bits + 1),
            held_a: Delay::register(bits),
            held_b: Delay::register(bits),
            larger: Delay::new(bits, Lookup::LATENCY),
            excess: Lookup::new(excess, bits + 1, 1),
            total: Delay::register(bits),
        }
    }
}

impl Logic for LogAdd {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gap, held_a, held_b, larger, excess, total);
        self.gap.d.next = self.a.val() - self.b.val();
        self.held_a.d.next = self.a.val();
        self.held_b.d.next = self.b.val();

        self.excess.argument[0].next = self.gap.q.val();
        self.larger.d.next = self.held_a.q.val();
        if self.gap.q.val().get_bit(self.sign_bit.val().index()) {
            self.larger.d.next = self.held_b.q.val();
        }

        self.total.d.next = self.larger.q.val() + self.excess.value[0].val();
        self.sum.next = self.total.q.val();
    }
}

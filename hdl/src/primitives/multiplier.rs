//! One DSP block.

use crate::prelude::*;

/// Multiplies a two's-complement `a` by an unsigned `b`. The product is in two's complement;
/// a wider one is sign-extended.
///
/// Latency: 2 clocks, with registers on both sides so that the block has a clock to itself.
#[derive(LogicBlock)]
pub struct Multiplier {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The signed factor.
    pub a: Wire<In>,
    /// The unsigned factor.
    pub b: Wire<In>,
    /// Their product.
    pub product: Wire<Out>,
    _pending: i64,
}

impl Multiplier {
    /// Clocks from the factors to their product.
    pub const LATENCY: usize = 2;

    /// # Panics
    /// If the factors would not fit one 18×18 signed multiplier.
    pub fn new(a_bits: usize, b_bits: usize, product_bits: usize) -> Self {
        assert!(a_bits <= 18 && b_bits <= 17, "{a_bits}x{b_bits} bits");
        Self {
            clock: Signal::default(),
            a: Wire::new(a_bits),
            b: Wire::new(b_bits),
            product: Wire::new(product_bits),
            _pending: 0,
        }
    }
}

impl Logic for Multiplier {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.product.next = self.product.fit(self._pending as u64);
            let unused = 64 - self.a.bits();
            let a = (self.a.val().to_u64() << unused) as i64 >> unused;
            self._pending = a * self.b.val().to_u64() as i64;
        }
    }

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "reg signed [{}:0] held_a = 0;
reg signed [{}:0] held_b = 0;
initial product = 0;
always @(posedge clock) begin
held_a <= a;
held_b <= {{1'b0, b}};
product <= held_a * held_b;
end",
            self.a.bits() - 1,
            self.b.bits(),
        ))
    }
}

//! A level from another clock.

use crate::prelude::*;

/// Two flip-flops in a row, which give a metastable one a clock to settle. Bits cross apart, so
/// change one at a time, from a register. They are marked `ASYNC_REG`, so that a vendor's tools
/// place them together and make no shift register of them.
///
/// Latency: 2 clocks, or 3 if the change came too close to an edge.
#[derive(LogicBlock)]
pub struct Synchroniser<T: Synth = Word> {
    /// The clock of `q`.
    pub clock: Signal<In, Clock>,
    /// The input, on any clock.
    pub d: Wire<In, T>,
    /// The output.
    pub q: Wire<Out, T>,
    _settling: T,
}

impl<T: Synth> Synchroniser<T> {
    fn build(width: usize) -> Self {
        let (d, q) = (Wire::new(width), Wire::new(width));
        Self { clock: Signal::default(), d, q, _settling: T::default() }
    }
}

impl Synchroniser {
    /// For `width` bits.
    pub fn new(width: usize) -> Self {
        Self::build(width)
    }
}

impl Default for Synchroniser<Bit> {
    fn default() -> Self {
        Self::build(1)
    }
}

impl<T: Synth> Logic for Synchroniser<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = std::mem::replace(&mut self._settling, self.d.val());
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let top = self.d.bits() - 1;
        let code = format!(
            "(* ASYNC_REG = \"TRUE\" *) reg [{top}:0] settling = 0;\n\
             (* ASYNC_REG = \"TRUE\" *) reg [{top}:0] settled = 0;\n\
             always @(posedge clock) {{settled, settling}} <= {{settling, d}};\n\
             assign q = settled;"
        );
        Verilog::Wrapper(Wrapper { code, cores: String::new() })
    }
}

//! A level from another clock.

use crate::prelude::*;

/// Two flip-flops in a row, which give a metastable one a clock to settle. Bits cross apart, so
/// change one at a time, from a register.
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
    settling: Delay<T>,
}

const STAGES: usize = 2;

impl Synchroniser {
    /// For `width` bits.
    pub fn new(width: usize) -> Self {
        Self {
            clock: Signal::default(),
            d: Wire::new(width),
            q: Wire::new(width),
            settling: Delay::new(width, STAGES),
        }
    }
}

impl Default for Synchroniser<Bit> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            d: Wire::new(1),
            q: Wire::new(1),
            settling: Delay::by(STAGES),
        }
    }
}

impl<T: Synth> Logic for Synchroniser<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, settling);
        self.settling.d.next = self.d.val();
        self.q.next = self.settling.q.val();
    }
}

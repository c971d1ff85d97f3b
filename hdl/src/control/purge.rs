//! A long reset from a short one.

use crate::prelude::*;

/// The pipeline's registers have no reset. Instead `reset` lasts 512 clocks beyond `resetn`, and
/// beyond power-up: time for what is in flight to run out and for the histograms to clear.
#[derive(LogicBlock)]
pub struct Purge {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Active low.
    pub resetn: Signal<In, Bit>,
    /// Active high.
    pub reset: Signal<Out, Bit>,
    last_clock: Number,
    clocks: Delay,
    purging: Delay,
}

impl Purge {
    /// How long `reset` outlasts `resetn`.
    pub const CLOCKS: usize = 512;
}

impl Default for Purge {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            resetn: Signal::default(),
            reset: Signal::default(),
            last_clock: number(Self::CLOCKS - 1),
            clocks: Delay::register(clog2(Self::CLOCKS)),
            purging: Delay::holding(1, 1),
        }
    }
}

impl Logic for Purge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, purging);
        self.clocks.d.next = self.clocks.q.val() + 1;
        if self.clocks.q.val() == self.last_clock.val() {
            self.purging.d.next = 0.into();
        }
        if !self.resetn.val() {
            self.clocks.d.next = 0.into();
            self.purging.d.next = 1.into();
        }
        self.reset.next = self.purging.q.val().any();
    }
}

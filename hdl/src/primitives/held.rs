//! A register with an enable.

use crate::prelude::*;

/// `q` takes `d` on clocks when `enable` is set. It is the same logic as a [`Delay`] assigned
/// under an `if`, but Verilator skips it on the other clocks.
#[derive(LogicBlock)]
pub struct Held {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Takes `d`.
    pub enable: Signal<In, Bit>,
    /// The input.
    pub d: Wire<In>,
    /// The output.
    pub q: Wire<Out>,
    _initial: u64,
}

impl Held {
    /// A register of `width` bits that powers up holding `initial`.
    pub fn new(width: usize, initial: u64) -> Self {
        let mut q = Wire::new(width);
        q.next = initial.into();
        Self {
            clock: Signal::default(),
            enable: Signal::default(),
            d: Wire::new(width),
            q,
            _initial: initial,
        }
    }
}

impl Logic for Held {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.enable.val() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "initial q = {}'d{};\nalways @(posedge clock) if (enable) q <= d;",
            self.q.bits(),
            self._initial
        ))
    }
}

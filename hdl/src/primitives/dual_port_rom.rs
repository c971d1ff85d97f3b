//! A block RAM that is only read, through both of its ports.

use super::dual_port_ram::memory_of;
use crate::prelude::*;

/// Two readers share one copy of a table. A reader that is `past` the table gets one fixed word
/// instead, which costs no logic: it sets or resets each bit of the output register.
///
/// Latency: 2 clocks from an address, and 1 from `past`.
#[derive(LogicBlock)]
pub struct DualPortRom {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Port A's address.
    pub address_a: Wire<In>,
    /// Gives the fixed word.
    pub past_a: Signal<In, Bit>,
    /// The word.
    pub data_a: Wire<Out>,
    /// Port B's address.
    pub address_b: Wire<In>,
    /// Gives the fixed word.
    pub past_b: Signal<In, Bit>,
    /// The word.
    pub data_b: Wire<Out>,
    _words: Vec<u64>,
    _fixed: u64,
    _fetched: [u64; 2],
}

impl DualPortRom {
    /// Clocks from an address to its data.
    pub const LATENCY: usize = 2;

    /// Holds `words`, each `width` bits wide.
    pub fn new(words: &[u64], fixed: u64, width: usize) -> Self {
        Self {
            clock: Signal::default(),
            address_a: Wire::new(clog2(words.len())),
            past_a: Signal::default(),
            data_a: Wire::new(width),
            address_b: Wire::new(clog2(words.len())),
            past_b: Signal::default(),
            data_b: Wire::new(width),
            _words: words.to_vec(),
            _fixed: fixed,
            _fetched: [0; 2],
        }
    }
}

impl Logic for DualPortRom {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let word = |past: bool, fetched: u64| Word::from(if past { self._fixed } else { fetched });
        self.data_a.next = word(self.past_a.val(), self._fetched[0]);
        self.data_b.next = word(self.past_b.val(), self._fetched[1]);
        let addresses = [&self.address_a, &self.address_b];
        self._fetched = addresses.map(|port| self._words[port.val().to_u64() as usize]);
    }

    fn connect(&mut self) {
        self.data_a.connect();
        self.data_b.connect();
    }

    fn hdl(&self) -> Verilog {
        let (width, fixed) = (self.data_a.bits(), self._fixed);
        Verilog::Custom(format!(
            "{}
always @(posedge clock) begin
fetched_a <= words[address_a];
data_a <= past_a ? {width}'d{fixed} : fetched_a;
fetched_b <= words[address_b];
data_b <= past_b ? {width}'d{fixed} : fetched_b;
end",
            memory_of(&self._words, width)
        ))
    }
}

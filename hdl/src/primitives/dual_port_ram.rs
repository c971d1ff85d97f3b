//! A block RAM with contents, read through both of its ports.

use crate::prelude::*;

/// Two readers share one copy of a table. Port A also writes; what either port reads during a
/// write is undefined.
///
/// Latency: 2 clocks.
#[derive(LogicBlock)]
pub struct DualPortRam {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Stores `write_data` at port A's address.
    pub write: Signal<In, Bit>,
    /// What to store.
    pub write_data: Wire<In>,
    /// Port A's address.
    pub address_a: Wire<In>,
    /// The word there.
    pub data_a: Wire<Out>,
    /// Port B's address.
    pub address_b: Wire<In>,
    /// The word there.
    pub data_b: Wire<Out>,
    _words: Vec<u64>,
    _fetched: [u64; 2],
}

impl DualPortRam {
    /// Clocks from an address to its data.
    pub const LATENCY: usize = 2;

    /// As many copies of `words` as `readers` need.
    pub fn copies(words: &[u64], width: usize, readers: usize) -> Vec<Self> {
        many(readers.div_ceil(2), || Self::new(words, width))
    }

    /// Powers up holding `words`, each `width` bits wide.
    pub fn new(words: &[u64], width: usize) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_data: Wire::new(width),
            address_a: Wire::new(clog2(words.len())),
            data_a: Wire::new(width),
            address_b: Wire::new(clog2(words.len())),
            data_b: Wire::new(width),
            _words: words.to_vec(),
            _fetched: [0; 2],
        }
    }
}

impl Logic for DualPortRam {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        [self.data_a.next, self.data_b.next] = self._fetched.map(Word::from);
        let addresses = [&self.address_a, &self.address_b].map(|port| port.val().to_u64() as usize);
        self._fetched = addresses.map(|address| self._words[address]);
        if self.write.val() {
            self._words[addresses[0]] = self.write_data.val().to_u64();
        }
    }

    fn connect(&mut self) {
        self.data_a.connect();
        self.data_b.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "{}
always @(posedge clock) begin
if (write) words[address_a] <= write_data;
fetched_a <= words[address_a];
data_a <= fetched_a;
fetched_b <= words[address_b];
data_b <= fetched_b;
end",
            memory_of(&self._words, self.write_data.bits())
        ))
    }
}

/// Declares `words` with its contents, and a register for each port to fetch into.
pub(super) fn memory_of(words: &[u64], width: usize) -> String {
    let (top, last) = (width - 1, words.len() - 1);
    let word = |(i, word): (usize, &u64)| format!("words[{i}] = {width}'h{word:x};");
    let words: Vec<String> = words.iter().enumerate().map(word).collect();
    // Yosys reads many short initial blocks much faster than one long one.
    let line = |words: &[String]| format!("initial begin {} end", words.join(" "));
    let lines: Vec<String> = words.chunks(8).map(line).collect();
    format!(
        "(* ram_style = \"block\", no_rw_check *) reg [{top}:0] words [0:{last}];
reg [{top}:0] fetched_a, fetched_b;
{}",
        lines.join("\n")
    )
}

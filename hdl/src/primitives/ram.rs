//! A memory with one write port and one read port.

use crate::prelude::*;

/// What a [`Ram`] is built from, and what it promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RamKind {
    /// LUTs. Reading a word as it is written gives an undefined value.
    Distributed,
    /// Block RAM, with the same rule.
    Block,
    /// Block RAM. Reading a word as it is written gives the old value.
    BlockReadFirst,
}

impl RamKind {
    pub(super) fn attributes(self) -> &'static str {
        match self {
            Self::Distributed => "ram_style = \"distributed\", no_rw_check",
            Self::Block => "ram_style = \"block\", no_rw_check",
            Self::BlockReadFirst => "ram_style = \"block\"",
        }
    }
}

/// The Verilog names of the fields written and of those read, highest first.
pub(super) fn data_ports(fields: usize) -> [String; 2] {
    ["write_data", "read_data"]
        .map(|port| (0..fields).rev().map(|i| format!("{port}${i}")).collect::<Vec<_>>().join(", "))
}

/// Stores words made of several fields.
///
/// Latency: 2 clocks on which `read` is set. The second is a register in the fabric, since a
/// block RAM's own output is slow.
#[derive(LogicBlock)]
pub struct Ram {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Stores `write_data`.
    pub write: Signal<In, Bit>,
    /// Where.
    pub write_address: Wire<In>,
    /// One wire for each field.
    pub write_data: Vec<Wire<In>>,
    /// Advances the read pipeline.
    pub read: Signal<In, Bit>,
    /// What to read.
    pub read_address: Wire<In>,
    /// One wire for each field.
    pub read_data: Vec<Wire<Out>>,
    _kind: RamKind,
    _words: Vec<Vec<Word>>,
    _fetched: Vec<Word>,
}

impl Ram {
    /// Clocks from an address to its data.
    pub const LATENCY: usize = 2;

    /// `depth` words with fields of the given widths, all zero at power-up.
    pub fn new(kind: RamKind, depth: usize, fields: &[usize]) -> Self {
        let zero = vec![Word::default(); fields.len()];
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Wire::new(clog2(depth)),
            write_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            read: Signal::default(),
            read_address: Wire::new(clog2(depth)),
            read_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            _kind: kind,
            _words: vec![zero.clone(); depth],
            _fetched: zero,
        }
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.read.val() {
            for (port, &field) in self.read_data.iter_mut().zip(&self._fetched) {
                port.next = field;
            }
            if let Some(word) = self._words.get(self.read_address.val().to_u64() as usize) {
                self._fetched.clone_from(word);
            }
        }
        if self.clock.pos_edge() && self.write.val() {
            let word = self.write_data.iter().map(|port| port.val()).collect();
            self._words[self.write_address.val().to_u64() as usize] = word;
        }
    }

    fn connect(&mut self) {
        self.read_data.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let top = self.read_data.iter().map(Atom::bits).sum::<usize>() - 1;
        let last = self._words.len() - 1;
        let style = self._kind.attributes();
        let [written, read] = data_ports(self.read_data.len());
        Verilog::Custom(format!(
            "(* {style} *) reg [{top}:0] words [0:{last}];
reg [{top}:0] fetched;
integer i;
initial for (i = 0; i <= {last}; i = i + 1) words[i] = 0;
always @(posedge clock) if (write) words[write_address] <= {{{written}}};
always @(posedge clock) if (read) begin
fetched <= words[read_address];
{{{read}}} <= fetched;
end"
        ))
    }
}

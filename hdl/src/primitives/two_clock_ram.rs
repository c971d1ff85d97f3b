//! A memory that is written on one clock and read on another.

use super::ram::data_ports;
use crate::prelude::*;

block! {
    /// Stores `depth` words made of fields of the given `widths`. A word that was never written,
    /// or is being written, reads as undefined.
    ///
    /// Latency: a clock with `fetch`, then one with `deliver`.
    pub struct TwoClockRam(kind: RamKind, depth: usize, widths: &[usize]) {
        /// The clock of the next three.
        pub write_clock: Signal<In, Clock>,
        /// Stores `write_data`.
        pub write: Signal<In, Bit>,
        /// Where.
        pub write_address: Wire<In> = Wire::new(clog2(depth)),
        /// One wire for each field.
        pub write_data: Vec<Wire<In>> = fields(widths),
        /// The clock of the rest.
        pub read_clock: Signal<In, Clock>,
        /// Fetches the word at `read_address`.
        pub fetch: Signal<In, Bit>,
        /// What to read.
        pub read_address: Wire<In> = Wire::new(clog2(depth)),
        /// Moves the word last fetched to `read_data`.
        pub deliver: Signal<In, Bit>,
        /// One wire for each field.
        pub read_data: Vec<Wire<Out>> = fields(widths),
        _kind: RamKind = kind,
        _words: Vec<Vec<Word>> = vec![Vec::new(); depth],
        _fetched: Vec<Word>,
    }
}

impl Logic for TwoClockRam {
    fn update(&mut self) {
        let index = |address: &Wire<In>| address.val().to_u64() as usize;
        if self.read_clock.pos_edge() && self.deliver.val() {
            self.read_data.iter_mut().zip(&self._fetched).for_each(|(port, &x)| port.next = x);
        }
        if self.read_clock.pos_edge() && self.fetch.val() {
            self._fetched = self._words.get(index(&self.read_address)).cloned().unwrap_or_default();
        }
        if self.write_clock.pos_edge() && self.write.val() {
            self._words[index(&self.write_address)] =
                self.write_data.iter().map(|port| port.val()).collect();
        }
    }

    fn connect(&mut self) {
        self.read_data.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let top = self.read_data.iter().map(Atom::bits).sum::<usize>() - 1;
        let (last, style) = (self._words.len() - 1, self._kind.attributes());
        let [written, read] = data_ports(self.read_data.len());
        Verilog::Custom(format!(
            "(* {style} *) reg [{top}:0] words [0:{last}];
reg [{top}:0] fetched;
always @(posedge write_clock) if (write) words[write_address] <= {{{written}}};
always @(posedge read_clock) if (fetch) fetched <= words[read_address];
always @(posedge read_clock) if (deliver) {{{read}}} <= fetched;"
        ))
    }
}

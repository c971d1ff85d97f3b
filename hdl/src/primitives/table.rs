//! A loadable table with several readers.

use crate::prelude::*;

/// Gives each reader the word at its address. Reads during a write are undefined.
///
/// Latency: 3 clocks.
#[derive(LogicBlock)]
pub struct Table {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Stores `write_data` at `write_address`.
    pub write: Signal<In, Bit>,
    /// Where to store.
    pub write_address: Wire<In>,
    /// What to store.
    pub write_data: Wire<In>,
    /// One for each reader.
    pub address: Vec<Wire<In>>,
    /// One for each reader.
    pub data: Vec<Wire<Out>>,
    writing: Delay<Bit>,
    word: Delay,
    held: Vec<Delay>,
    copies: Vec<DualPortRam>,
}

impl Table {
    /// Clocks from an address to its data.
    pub const LATENCY: usize = 1 + DualPortRam::LATENCY;

    /// A table that powers up holding `words`, each `width` bits wide.
    pub fn new(words: &[u64], width: usize, readers: usize) -> Self {
        let address_bits = clog2(words.len());
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Wire::new(address_bits),
            write_data: Wire::new(width),
            address: wires(readers, address_bits),
            data: wires(readers, width),
            writing: Delay::default(),
            word: Delay::register(width),
            held: many(readers, || Delay::register(address_bits)),
            copies: DualPortRam::copies(words, width, readers),
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, writing, word);
        self.writing.d.next = self.write.val();
        self.word.d.next = self.write_data.val();
        for i in 0..self.held.len() {
            clock!(self, clock, held[i]);
            self.held[i].d.next = self.address[i].val();
        }
        for i in 0..self.copies.len() {
            clock!(self, clock, copies[i]);
            if self.write.val() {
                self.held[2 * i].d.next = self.write_address.val();
            }
            self.copies[i].write.next = self.writing.q.val();
            self.copies[i].write_data.next = self.word.q.val();
            self.copies[i].address_a.next = self.held[2 * i].q.val();
            self.copies[i].address_b.next = 0.into();
            self.data[2 * i].next = self.copies[i].data_a.val();
        }
        for i in 0..(self.held.len() / 2) {
            self.copies[i].address_b.next = self.held[2 * i + 1].q.val();
            self.data[2 * i + 1].next = self.copies[i].data_b.val();
        }
    }
}

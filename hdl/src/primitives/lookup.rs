//! A function in a ROM.

use hdrcam_model::fixed::roms::Rom;

use crate::prelude::*;

/// Gives each reader a [`Rom`]'s value at its two's-complement argument.
///
/// Latency: 3 clocks.
#[derive(LogicBlock)]
pub struct Lookup {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// One for each reader.
    pub argument: Vec<Wire<In>>,
    /// One for each reader.
    pub value: Vec<Wire<Out>>,
    address: Vec<Clamp>,
    copies: Vec<DualPortRam>,
}

impl Lookup {
    /// Clocks from an argument to its value.
    pub const LATENCY: usize = Clamp::LATENCY + DualPortRam::LATENCY;

    /// For `readers` arguments of `argument_bits` each.
    pub fn new(rom: &Rom, argument_bits: usize, readers: usize) -> Self {
        let words: Vec<u64> = rom.words.iter().map(|&word| word.into()).collect();
        let width = bits_for(rom.words.iter().copied().fold(0, u16::max).into());
        let address = || Clamp::new(argument_bits, rom.shift, clog2(words.len()), rom.signed);
        Self {
            clock: Signal::default(),
            argument: wires(readers, argument_bits),
            value: wires(readers, width),
            address: many(readers, address),
            copies: DualPortRam::copies(&words, width, readers),
        }
    }
}

impl Logic for Lookup {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.address.len() {
            clock!(self, clock, address[i]);
            self.address[i].value.next = self.argument[i].val();
        }
        for i in 0..self.copies.len() {
            clock!(self, clock, copies[i]);
            self.copies[i].write.next = false;
            self.copies[i].write_data.next = 0.into();
            self.copies[i].address_a.next = self.address[2 * i].result.val();
            self.copies[i].address_b.next = 0.into();
            self.value[2 * i].next = self.copies[i].data_a.val();
        }
        for i in 0..(self.address.len() / 2) {
            self.copies[i].address_b.next = self.address[2 * i + 1].result.val();
            self.value[2 * i + 1].next = self.copies[i].data_b.val();
        }
    }
}

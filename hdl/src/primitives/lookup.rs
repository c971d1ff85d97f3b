//! A function in a ROM.

use hdrcam_model::fixed::roms::Rom;

use crate::prelude::*;

block! {
    /// Gives each of `readers` a [`Rom`]'s value at its two's-complement argument.
    ///
    /// Latency: 3 clocks.
    pub struct Lookup(rom: &Rom, argument_bits: usize, readers: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// One for each reader.
        pub argument: Vec<Wire<In>> = wires(readers, argument_bits),
        /// One for each reader.
        pub value: Vec<Wire<Out>> = wires(readers, word_bits(rom)),
        address: Vec<Address> = many(readers, || Address::new(rom, argument_bits)),
        copies: Vec<DualPortRom> = many(readers.div_ceil(2), || copy_of(rom)),
    }
}

impl Lookup {
    /// Clocks from an argument to its value.
    pub const LATENCY: usize = 1 + DualPortRom::LATENCY;
}

fn word_bits(rom: &Rom) -> usize {
    bits_for(rom.words.iter().copied().fold(0, u16::max).into())
}

fn copy_of(rom: &Rom) -> DualPortRom {
    let words: Vec<u64> = rom.words.iter().map(|&word| word.into()).collect();
    DualPortRom::new(&words, rom.at(i32::MAX) as u64, word_bits(rom))
}

impl Logic for Lookup {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.address.len() {
            clock!(self, clock, address[i]);
            self.address[i].argument.next = self.argument[i].val();
        }
        for i in 0..self.copies.len() {
            clock!(self, clock, copies[i]);
            self.copies[i].address_a.next = self.address[2 * i].address.val();
            self.copies[i].past_a.next = self.address[2 * i].past.val();
            self.copies[i].address_b.next = 0.into();
            self.copies[i].past_b.next = false;
            self.value[2 * i].next = self.copies[i].data_a.val();
        }
        for i in 0..(self.address.len() / 2) {
            self.copies[i].address_b.next = self.address[2 * i + 1].address.val();
            self.copies[i].past_b.next = self.address[2 * i + 1].past.val();
            self.value[2 * i + 1].next = self.copies[i].data_b.val();
        }
    }
}

/// The bits of an address that an argument's sign does not decide.
fn magnitude_bits(rom: &Rom) -> usize {
    clog2(rom.words.len()) - usize::from(rom.signed)
}

block! {
    /// An argument outside the table reads its lowest entry, and one above it is `past` a clock
    /// later. Holding the address to both ends would cost a LUT for each bit.
    struct Address(rom: &Rom, argument_bits: usize) {
        clock: Signal<In, Clock>,
        argument: Wire<In> = Wire::new(argument_bits),
        address: Wire<Out> = Wire::new(clog2(rom.words.len())),
        past: Signal<Out, Bit>,
        shift: Number = number(rom.shift),
        sign_bit: Number = number(argument_bits - 1),
        excess_from: Number = number(rom.shift + magnitude_bits(rom)),
        /// What the bits from there up are for a negative argument that fits.
        negative_excess: Number = number(
            u64::from(rom.signed) * ((1 << (argument_bits - rom.shift - magnitude_bits(rom))) - 1)
        ),
        lowest: Number = number(usize::from(rom.signed) << magnitude_bits(rom)),
        ends_differ: Constant<Bit> = Constant::new(rom.at(i32::MIN) != rom.at(i32::MAX)),
        excess: Wire<Local> = Wire::new(argument_bits - rom.shift - magnitude_bits(rom)),
        held: Delay = Delay::register(clog2(rom.words.len())),
        above: Delay<Bit> = Delay::by(2),
    }
}

impl Logic for Address {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held, above);
        self.excess.next = self.argument.val() >> self.excess_from.val();
        self.held.d.next = self.argument.val() >> self.shift.val();
        if self.excess.val().any() & (self.excess.val() != self.negative_excess.val()) {
            self.held.d.next = self.lowest.val();
        }
        self.above.d.next = self.ends_differ.val()
            & self.excess.val().any()
            & !self.argument.val().get_bit(self.sign_bit.val().index());
        self.address.next = self.held.q.val();
        self.past.next = self.above.q.val();
    }
}

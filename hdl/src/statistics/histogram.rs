//! A histogram in block RAM.

use crate::prelude::*;

/// Clocks from reading a bin until its new count can be read.
const IN_FLIGHT: usize = Ram::LATENCY + 1;

/// Counts a value on every clock, even the same one again and again. Reading a bin clears it.
///
/// Latency: 4 clocks from `take` to `taken`.
#[derive(LogicBlock)]
pub struct Histogram {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Adds one to `bin`.
    pub add: Signal<In, Bit>,
    /// Which.
    pub bin: Wire<In>,
    /// Reads and clears `taken_bin` instead. Not within four clocks of an `add` that counts.
    pub take: Signal<In, Bit>,
    /// Which.
    pub taken_bin: Wire<In>,
    /// Its count, and zero on other clocks.
    pub taken: Wire<Out>,
    repeats: Wire<Local>,
    /// The bin being read, then those of the clocks before.
    address: Vec<Delay>,
    active: Vec<Delay<Bit>>,
    same_bin: Vec<Delay<Bit>>,
    increment: Delay,
    taking: Delay<Bit>,
    sum: Delay,
    result: Delay,
    ram: Ram,
}

impl Histogram {
    /// Clocks from `take` to `taken`.
    pub const LATENCY: usize = Ram::LATENCY + 2;

    /// For up to `most` values.
    pub fn new(most: usize) -> Self {
        Self {
            clock: Signal::default(),
            add: Signal::default(),
            bin: Wire::new(BIN_BITS),
            take: Signal::default(),
            taken_bin: Wire::new(BIN_BITS),
            taken: Wire::new(bits_for(most)),
            repeats: Wire::new(bits_for(IN_FLIGHT + 1)),
            address: many(IN_FLIGHT + 1, || Delay::register(BIN_BITS)),
            active: many(IN_FLIGHT + 1, Delay::default),
            same_bin: many(IN_FLIGHT, Delay::default),
            increment: Delay::register(bits_for(IN_FLIGHT + 1)),
            taking: Delay::by(1 + Ram::LATENCY),
            sum: Delay::register(bits_for(most)),
            result: Delay::register(bits_for(most)),
            ram: Ram::new(RamKind::BlockReadFirst, BINS, &[bits_for(most)]),
        }
    }
}

impl Logic for Histogram {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, address[0], active[0], increment, taking, sum, result, ram);
        self.active[0].d.next = self.add.val() | self.take.val();
        self.address[0].d.next = self.bin.val();
        if self.take.val() {
            self.address[0].d.next = self.taken_bin.val();
        }
        self.taking.d.next = self.take.val();
        self.ram.read.next = true;
        self.ram.read_address.next = self.address[0].q.val();

        // What is read lacks the adds still on their way, so they are counted again here.
        self.repeats.next = 1.into();
        for i in 0..IN_FLIGHT {
            clock!(self, clock, address[i + 1], active[i + 1], same_bin[i]);
            self.address[i + 1].d.next = self.address[i].q.val();
            self.active[i + 1].d.next = self.active[i].q.val();
            self.same_bin[i].d.next = self.active[i + 1].q.val()
                & (self.address[i + 1].q.val() == self.address[0].q.val());
            self.repeats.next = self.repeats.val() + self.same_bin[i].q.val();
            self.ram.write.next = self.active[i + 1].q.val();
            self.ram.write_address.next = self.address[i + 1].q.val();
        }
        self.increment.d.next = self.repeats.val();

        self.sum.d.next = self.ram.read_data[0].val() + self.increment.q.val();
        self.result.d.next = 0.into();
        if self.taking.q.val() {
            self.sum.d.next = 0.into();
            self.result.d.next = self.ram.read_data[0].val();
        }
        self.ram.write_data[0].next = self.sum.q.val();
        self.taken.next = self.result.q.val();
    }
}

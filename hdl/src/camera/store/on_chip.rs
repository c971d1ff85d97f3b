//! Block RAM behind the memory port.

use super::layout::HALF_BITS;
use super::port::{ADDRESS_BITS, Request, Response};
use crate::prelude::*;

block! {
    /// Takes a command each clock, and keeps only the bits of a word that hold samples.
    pub struct OnChipMemory(depth: usize) {
        pub clock: Signal<In, Clock>,
        pub request: Signal<In, Request>,
        pub response: Signal<Out, Response>,
        half_bits: Number = number(HALF_BITS),
        half: Wire<Local> = Wire::new(HALF_BITS),
        written: Signal<Local, Bits<128>>,
        read: Signal<Local, Bits<128>>,
        writes: Delay<Bit>,
        address: Delay = Delay::register(ADDRESS_BITS),
        is_read: Delay<Bit> = Delay::by(1 + Ram::LATENCY),
        ram: TwoClockRam = TwoClockRam::new(RamKind::Block, depth, &[HALF_BITS; 2]),
    }
}

impl Logic for OnChipMemory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, writes, address, is_read);
        self.writes.d.next = self.request.val().valid & self.request.val().write;
        self.is_read.d.next = self.request.val().valid & !self.request.val().write;
        self.address.d.next = bit_cast::<64, 20>(self.request.val().address);
        self.ram.write_clock.next = self.clock.val();
        self.ram.write.next = self.writes.q.val();
        self.ram.write_address.next = self.address.q.val();
        self.written.next = self.request.val().data;
        self.ram.write_data[0].next = bit_cast::<64, 128>(self.written.val());
        self.written.next = self.written.val() >> self.half_bits.val();
        self.ram.write_data[1].next = bit_cast::<64, 128>(self.written.val());
        self.ram.read_clock.next = self.clock.val();
        self.ram.read_address.next = self.address.q.val();
        self.ram.fetch.next = true;
        self.ram.deliver.next = true;

        self.half.next = self.ram.read_data[1].val();
        self.read.next = bit_cast::<128, 64>(self.half.val()) << self.half_bits.val();
        self.half.next = self.ram.read_data[0].val();
        self.response.next.ready = true;
        self.response.next.taken = self.writes.q.val();
        self.response.next.valid = self.is_read.q.val();
        self.response.next.data = self.read.val() | bit_cast::<128, 64>(self.half.val());
    }
}

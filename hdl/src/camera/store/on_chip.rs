//! Block RAM behind the memory port.

use super::layout::HALF_BITS;
use super::port::{Request, Response};
use crate::prelude::*;

block! {
    /// Takes a command each clock, and keeps only the bits of a word that hold samples.
    pub struct OnChipMemory(depth: usize) {
        pub clock: Signal<In, Clock>,
        pub request: Signal<In, Request>,
        pub response: Signal<Out, Response>,
        half_bits: Number = number(HALF_BITS),
        half: Wire<Local> = Wire::new(HALF_BITS),
        wide: Signal<Local, Bits<128>>,
        held: Delay<Request>,
        is_read: Delay<Bit> = Delay::by(Ram::LATENCY),
        ram: TwoClockRam = TwoClockRam::new(RamKind::Block, depth, &[HALF_BITS; 2]),
    }
}

impl Logic for OnChipMemory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held, is_read);
        self.held.d.next = self.request.val();
        self.is_read.d.next = self.held.q.val().valid & !self.held.q.val().write;
        self.ram.write_clock.next = self.clock.val();
        self.ram.write.next = self.held.q.val().valid & self.held.q.val().write;
        self.ram.write_address.next = bit_cast::<64, 20>(self.held.q.val().address);
        self.wide.next = self.held.q.val().data;
        self.ram.write_data[0].next = bit_cast::<64, 128>(self.wide.val());
        self.wide.next = self.wide.val() >> self.half_bits.val();
        self.ram.write_data[1].next = bit_cast::<64, 128>(self.wide.val());
        self.ram.read_clock.next = self.clock.val();
        self.ram.read_address.next = bit_cast::<64, 20>(self.held.q.val().address);
        self.ram.fetch.next = true;
        self.ram.deliver.next = true;

        self.half.next = self.ram.read_data[1].val();
        self.wide.next = bit_cast::<128, 64>(self.half.val()) << self.half_bits.val();
        self.half.next = self.ram.read_data[0].val();
        self.response.next.ready = true;
        self.response.next.taken = self.request.val().valid & self.request.val().write;
        self.response.next.valid = self.is_read.q.val();
        self.response.next.data = self.wide.val() | bit_cast::<128, 64>(self.half.val());
    }
}

//! Ethernet's checksum.

use crate::prelude::*;

block! {
    /// The CRC-32 of IEEE 802.3, a byte each clock, before its final inversion.
    pub struct Crc() {
        pub clock: Signal<In, Clock>,
        pub clear: Signal<In, Bit>,
        pub take: Signal<In, Bit>,
        pub data: Wire<In> = Wire::new(8),
        pub remainder: Wire<Out> = Wire::new(32),
        polynomial: Number = number(0xedb8_8320_u32),
        all_ones: Number = number(u32::MAX),
        divided: Wire<Local> = Wire::new(32),
        held: Delay = Delay::register(32),
    }
}

impl Crc {
    /// What a frame with a right checksum leaves.
    pub const RESIDUE: u32 = 0xdebb_20e3;
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.divided.next = self.held.q.val() ^ self.data.val();
        for _bit in 0..8 {
            if self.divided.val().get_bit(0) {
                self.divided.next = (self.divided.val() >> 1) ^ self.polynomial.val();
            } else {
                self.divided.next = self.divided.val() >> 1;
            }
        }
        if self.take.val() {
            self.held.d.next = self.divided.val();
        }
        if self.clear.val() {
            self.held.d.next = self.all_ones.val();
        }
        self.remainder.next = self.held.q.val();
    }
}

//! Keeps the Ethernet PHY from linking at a speed that the camera cannot use.

use hdrcam_hdl::prelude::*;

/// Registers of IEEE 802.3 clause 22, which every gigabit PHY has: offer neither 10 nor 100 Mb/s,
/// offer a gigabit at full duplex, and negotiate again.
const WRITES: [(u64, u64); 3] = [(4, 0x0001), (9, 0x0200), (0, 0x1340)];
/// A frame's preamble, start, write code and turnaround.
const WRITE_FRAME: u64 = 0xffff_ffff_5002_0000;
const REGISTER_AT: usize = 18;

/// A slot is 2.1 ms, and the slower PHY wants 5 ms between its reset and MDIO.
const FIRST_SLOT: usize = 3;
const LAST_SLOT: usize = FIRST_SLOT + WRITES.len();

block! {
    /// Sends each write to all 32 addresses, since the straps choose the PHY's and no board has
    /// a second one. It never reads, so it drives MDIO all the time.
    pub struct GigabitOnly() {
        pub clock: Signal<In, Clock>,
        /// The PHY is out of reset.
        pub run: Signal<In, Bit>,
        /// Just under 1 MHz.
        pub mdc: Signal<Out, Bit>,
        /// Changes a clock or two after MDC falls.
        pub mdio: Signal<Out, Bit>,
        frames: Vec<Number> =
            WRITES.map(|(register, value)| number(WRITE_FRAME | register << REGISTER_AT | value)).into(),
        slots: Vec<Number> = (FIRST_SLOT..LAST_SLOT).map(number).collect(),
        last_slot: Number = number(LAST_SLOT),
        bit_number: Wire<Local> = Wire::new(6),
        address: Wire<Local> = Wire::new(5),
        slot: Wire<Local> = Wire::new(3),
        /// From the lowest: 7 bits of MDC's phase, then the bit, the address and the slot.
        count: Delay = Delay::register(21),
        frame: Delay = Delay::holding(64, u64::MAX),
        place: Delay = Delay::register(6),
        level: Delay = Delay::holding(1, 1),
    }
}

impl Logic for GigabitOnly {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, frame, place, level);
        self.bit_number.next = self.count.q.val() >> 7;
        self.address.next = self.count.q.val() >> 13;
        self.slot.next = self.count.q.val() >> 18;
        if self.slot.val() != self.last_slot.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        if !self.run.val() {
            self.count.d.next = 0.into();
        }

        self.frame.d.next = !bits::<64>(0);
        for i in 0..self.frames.len() {
            if self.slot.val() == self.slots[i].val() {
                self.frame.d.next = self.frames[i].val() | (self.address.val() << 23);
            }
        }
        // The highest bit goes first.
        self.place.d.next = !self.bit_number.val();
        self.level.d.next = self.frame.q.val() >> self.place.q.val();
        self.mdc.next = (self.count.q.val() & 0x40).any();
        self.mdio.next = self.level.q.val().any();
    }
}

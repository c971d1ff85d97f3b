//! The CH7301C DVI transmitter.

use hdrcam_bsp_xilinx::{ClockOutput, DdrOutput};
use hdrcam_hdl::prelude::*;

use crate::boards::i2c::SetUp;

/// No test pattern; format 0 with positive syncs; the PLL for above 65 MHz; and then DVI on.
pub const CH7301C: SetUp = SetUp {
    address: 0x76,
    groups: &[&[
        (0x48, 0x18),
        (0x1f, 0x98),
        (0x56, 0x00),
        (0x33, 0x06),
        (0x34, 0x26),
        (0x36, 0xa0),
        (0x49, 0xc0),
    ]],
};

block! {
    /// Sends each pixel as two words of 12 bits. The chip delays the clock by itself.
    pub struct Dvi() {
        pub clock: Signal<In, Clock>,
        pub red: Wire<In> = Wire::new(8),
        pub green: Wire<In> = Wire::new(8),
        pub blue: Wire<In> = Wire::new(8),
        pub enable: Signal<In, Bit>,
        pub hsync: Signal<In, Bit>,
        pub vsync: Signal<In, Bit>,
        pub true_pin: Signal<Out, Bit>,
        pub complement_pin: Signal<Out, Bit>,
        /// The data, and above it `enable`, `hsync` and `vsync`.
        pub pins: Wire<Out> = Wire::new(15),
        timing: Wire<Local> = Wire::new(15),
        true_clock: ClockOutput = ClockOutput::new(false),
        complement: ClockOutput = ClockOutput::new(true),
        words: DdrOutput = DdrOutput::new(15),
    }
}

impl Logic for Dvi {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, true_clock, complement, words);
        self.timing.next = ((bits::<64>(0) + self.enable.val()) << 12)
            | ((bits::<64>(0) + self.hsync.val()) << 13)
            | ((bits::<64>(0) + self.vsync.val()) << 14);
        self.words.first.next =
            self.timing.val() | ((self.green.val() & 0xf) << 8) | self.blue.val();
        self.words.second.next =
            self.timing.val() | (self.red.val() << 4) | (self.green.val() >> 4);
        self.true_pin.next = self.true_clock.pin.val();
        self.complement_pin.next = self.complement.pin.val();
        self.pins.next = self.words.pins.val();
    }
}

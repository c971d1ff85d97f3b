//! Between the camera's GMII and the PHY's RGMII, at a gigabit only.

use hdrcam_bsp_ecp5::{ClockOutput, DdrInput, InputDelay, MatchedDdrOutput};
use hdrcam_hdl::prelude::*;

/// The PHY delays only the clock that it sends.
const TRANSMIT_DELAY_PICOSECONDS: u32 = 2000;

block! {
    /// Each pin word is the control line above four of data. The low half of a byte goes first.
    pub struct Rgmii() {
        pub clock: Signal<In, Clock>,
        pub txd: Wire<In> = Wire::new(8),
        pub tx_en: Signal<In, Bit>,
        pub tx_clock_pin: Signal<Out, Bit>,
        pub tx_pins: Wire<Out> = Wire::new(5),
        pub rx_clock: Signal<In, Clock>,
        pub rx_pins: Wire<In> = Wire::new(5),
        pub rxd: Wire<Out> = Wire::new(8),
        pub rx_dv: Signal<Out, Bit>,
        pub rx_er: Signal<Out, Bit>,
        control: Wire<Local> = Wire::new(5),
        tx_clock: ClockOutput = ClockOutput::new(false, TRANSMIT_DELAY_PICOSECONDS),
        first: Delay = Delay::register(5),
        second: Delay = Delay::register(5),
        sent: MatchedDdrOutput = MatchedDdrOutput::new(5),
        received: DdrInput = DdrInput::new(5, InputDelay::Least),
    }
}

impl Logic for Rgmii {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tx_clock, first, second, sent);
        self.control.next = (bits::<64>(0) + self.tx_en.val()) << 4;
        self.first.d.next = self.control.val() | (self.txd.val() & 0xf);
        self.second.d.next = self.control.val() | (self.txd.val() >> 4);
        self.sent.first.next = self.first.q.val();
        self.sent.second.next = self.second.q.val();
        self.tx_pins.next = self.sent.pins.val();
        self.tx_clock_pin.next = self.tx_clock.pin.val();

        clock!(self, rx_clock, received);
        self.received.pins.next = self.rx_pins.val();
        self.rxd.next = (self.received.first.val() & 0xf) | (self.received.second.val() << 4);
        self.rx_dv.next = (self.received.first.val() >> 4).any();
        self.rx_er.next = ((self.received.first.val() ^ self.received.second.val()) >> 4).any();
    }
}

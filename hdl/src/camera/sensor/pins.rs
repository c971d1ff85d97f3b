//! The sensor's reset and SPI pins.

use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::crossing::Synchroniser;
use crate::prelude::*;

block! {
    /// Lets the processor move each pin. The sensor is written to a few times a frame at most.
    pub struct Pins() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub reset_n: Signal<Out, Bit>,
        pub cs_n: Signal<Out, Bit>,
        pub sck: Signal<Out, Bit>,
        pub mosi: Signal<Out, Bit>,
        pub miso: Signal<In, Bit>,
        run: Setting = Setting::new(Output::SensorRun, 1),
        select: Setting = Setting::new(Output::SensorSelect, 1),
        strobe: Setting = Setting::new(Output::SensorClock, 1),
        sent: Setting = Setting::new(Output::SensorMosi, 1),
        settled: Synchroniser<Bit>,
        received: Readout = Readout::new(Input::SensorMiso),
    }
}

impl Logic for Pins {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, run, select, strobe, sent, settled, received);
        self.run.bus.next = self.bus.val();
        self.select.bus.next = self.bus.val();
        self.strobe.bus.next = self.bus.val();
        self.sent.bus.next = self.bus.val();
        self.received.bus.next = self.bus.val();
        self.reset_n.next = self.run.is_set.val();
        self.cs_n.next = !self.select.is_set.val();
        self.sck.next = self.strobe.is_set.val();
        self.mosi.next = self.sent.is_set.val();
        self.settled.d.next = self.miso.val();
        self.received.value.next = bits::<64>(0) + self.settled.q.val();
        self.reply.next = self.received.reply.val();
    }
}

//! What a block hangs on the bus.

use super::{Bus, Input, OutputPort, REPLY_BITS};
use crate::prelude::*;

block! {
    /// A register that the processor writes.
    pub struct Setting(port: impl Into<OutputPort>, width: usize) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub value: Wire<Out> = Wire::new(width),
        /// `value` is not 0.
        pub is_set: Signal<Out, Bit>,
        /// A pulse, with the new value.
        pub written: Signal<Out, Bit>,
        own: Number = number(port.into().0),
        addressed: Wire<Local> = Wire::new(OutputPort::BITS),
        hit: Delay<Bit>,
        done: Delay<Bit>,
        held: Delay = Delay::register(width),
    }
}

impl Logic for Setting {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, hit, done);
        dff_setup!(self, clock, held);
        self.addressed.next = bit_cast::<64, 14>(self.bus.val().address);
        self.hit.d.next = self.bus.val().set_port & (self.addressed.val() == self.own.val());
        self.done.d.next = self.hit.q.val();
        if self.hit.q.val() {
            self.held.d.next = bit_cast::<64, 32>(self.bus.val().data);
        }
        if self.bus.val().reset {
            self.held.d.next = 0.into();
        }
        self.value.next = self.held.q.val();
        self.is_set.next = self.held.q.val().any();
        self.written.next = self.done.q.val();
    }
}

block! {
    /// A value that the processor reads. Replies are ORed, so it is 0 unless addressed.
    pub struct Readout(port: Input) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub value: Wire<In> = Wire::new(REPLY_BITS),
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        own: Number = number(port as u32),
        addressed: Wire<Local> = Wire::new(Input::BITS),
        hit: Delay<Bit>,
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, hit);
        self.addressed.next = bit_cast::<64, 14>(self.bus.val().address);
        self.hit.d.next = self.addressed.val() == self.own.val();
        self.reply.next = 0.into();
        if self.hit.q.val() {
            self.reply.next = self.value.val();
        }
    }
}

block! {
    /// Counts events in a few bits, which the processor extends to 32.
    pub struct Tally(port: Input) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub happened: Signal<In, Bit>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pulse: Delay<Bit>,
        count: Delay = Delay::register(Self::BITS),
        readout: Readout = Readout::new(port),
    }
}

impl Tally {
    /// Enough for the shortest packets to arrive for 2 ms.
    pub const BITS: usize = 12;
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pulse, readout);
        dff_setup!(self, clock, count);
        self.pulse.d.next = self.happened.val();
        if self.pulse.q.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        if self.bus.val().reset {
            self.count.d.next = 0.into();
        }
        self.readout.bus.next = self.bus.val();
        self.readout.value.next = self.count.q.val();
        self.reply.next = self.readout.reply.val();
    }
}

//! The UART: 8 bits, no parity, one stop bit.

mod receiver;
mod transmitter;

use receiver::Receiver;
use transmitter::Transmitter;

use super::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting, Tally};
use crate::crossing::{Clocks, Fifo};
use crate::prelude::*;

const DIVISOR_BITS: usize = 14;
/// Each FIFO holds the longest packet, even if its every byte is escaped.
const DEPTH: usize = 2048;

block! {
    /// Both directions, each behind a FIFO.
    pub struct Uart() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub rx: Signal<In, Bit>,
        pub tx: Signal<Out, Bit>,
        divisor: Setting = Setting::new(Output::SerialDivisor, DIVISOR_BITS),
        receiver: Receiver = Receiver::new(),
        received: Fifo = Fifo::new(&[8], DEPTH, DEPTH - 4, Clocks::Same),
        oldest: Readout = Readout::new(Input::SerialByte),
        oldest_read: Setting = Setting::new(Output::SerialRead, 1),
        errors: Tally = Tally::new(Input::SerialErrors),
        newest: Setting = Setting::new(Output::SerialByte, 8),
        unsent: Fifo = Fifo::new(&[8], DEPTH, 0, Clocks::Same),
        transmitter: Transmitter = Transmitter::new(),
        quiet: Readout = Readout::new(Input::SerialQuiet),
    }
}

impl Logic for Uart {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, divisor, receiver, oldest, oldest_read, errors);
        clock!(self, clock, newest, transmitter, quiet);
        self.divisor.bus.next = self.bus.val();
        self.receiver.reset.next = !self.divisor.is_set.val();
        self.receiver.divisor.next = self.divisor.value.val();
        self.receiver.rx.next = self.rx.val();
        self.received.write_clock.next = self.clock.val();
        self.received.read_clock.next = self.clock.val();
        self.received.push.next = self.receiver.valid.val() & self.received.room.val();
        self.received.in_data[0].next = self.receiver.data.val();
        self.oldest_read.bus.next = self.bus.val();
        self.received.pop.next = self.oldest_read.written.val() | self.bus.val().reset;
        self.oldest.bus.next = self.bus.val();
        self.oldest.value.next = 0.into();
        if self.received.valid.val() {
            self.oldest.value.next = self.received.out_data[0].val() | 0x100;
        }
        self.errors.bus.next = self.bus.val();
        self.errors.happened.next =
            self.receiver.noise.val() | (self.receiver.valid.val() & !self.received.room.val());

        self.newest.bus.next = self.bus.val();
        self.unsent.write_clock.next = self.clock.val();
        self.unsent.read_clock.next = self.clock.val();
        self.unsent.push.next = self.newest.written.val();
        self.unsent.in_data[0].next = self.newest.value.val();
        self.unsent.pop.next = self.transmitter.ready.val() | self.bus.val().reset;
        self.transmitter.reset.next = !self.divisor.is_set.val();
        self.transmitter.divisor.next = self.divisor.value.val();
        self.transmitter.valid.next = self.unsent.valid.val();
        self.transmitter.data.next = self.unsent.out_data[0].val();
        self.tx.next = self.transmitter.tx.val();
        self.quiet.bus.next = self.bus.val();
        self.quiet.value.next = 0.into();
        if self.transmitter.resting.val() & !self.unsent.valid.val() {
            self.quiet.value.next = 1.into();
        }
        self.reply.next =
            self.oldest.reply.val() | self.errors.reply.val() | self.quiet.reply.val();
    }
}

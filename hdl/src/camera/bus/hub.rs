//! The processor, and its way to each region.

use super::{Bus, CORE, PACKETS, PORTS, REPLY_BITS};
use crate::camera::RESET_CLOCKS;
use crate::camera::assembler::Image;
use crate::camera::processor::Processor;
use crate::crossing::Synchroniser;
use crate::prelude::*;

block! {
    /// Runs `image`, and turns its loads and stores into [`Bus`] and AXI4-Lite accesses.
    pub struct Hub(image: &Image) {
        pub clock: Signal<In, Clock>,
        /// From any clock.
        pub reset: Signal<In, Bit>,
        pub bus: Signal<Out, Bus>,
        /// The OR of every readout.
        pub port_reply: Wire<In> = Wire::new(REPLY_BITS),
        /// Two clocks after its address.
        pub packet_byte: Wire<In> = Wire::new(8),
        pub core_address: Signal<Out, Bits<16>>,
        pub core_write: Signal<Out, Bit>,
        pub core_read: Signal<Out, Bit>,
        /// The core took the request.
        pub core_taken: Signal<In, Bit>,
        pub core_answered: Signal<In, Bit>,
        /// Only the log-average is ever read.
        pub core_reply: Wire<In> = Wire::new(LOG_BITS),
        core: Number = number(CORE),
        packets: Number = number(PACKETS),
        ports: Number = number(PORTS),
        reset_clocks: Number = number(RESET_CLOCKS),
        region: Wire<Local> = Wire::new(16),
        asked_to_reset: Synchroniser<Bit>,
        since_reset: Delay = Delay::register(bits_for(RESET_CLOCKS)),
        awake: Delay<Bit>,
        held: Delay<Bus>,
        writing: Delay<Bit>,
        reading: Delay<Bit>,
        answered: Delay<Bit> = Delay::by(2),
        core_done: Delay<Bit>,
        from_ports: Delay = Delay::register(REPLY_BITS),
        reply: Delay = Delay::register(REPLY_BITS),
        processor: Processor = Processor::new(image),
    }
}

impl Logic for Hub {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, asked_to_reset, awake, answered, core_done, from_ports, processor);
        dff_setup!(self, clock, since_reset, held, writing, reading, reply);
        self.asked_to_reset.d.next = self.reset.val();
        self.awake.d.next = self.since_reset.q.val() == self.reset_clocks.val();
        if self.asked_to_reset.q.val() {
            self.since_reset.d.next = 0.into();
        } else if self.since_reset.q.val() != self.reset_clocks.val() {
            self.since_reset.d.next = self.since_reset.q.val() + 1;
        }
        self.processor.reset.next = !self.awake.q.val();

        self.region.next = self.processor.address.val() & self.ports.val();
        self.held.d.next.address = bit_cast::<14, 64>(self.processor.address.val());
        self.held.d.next.data = bit_cast::<32, 64>(self.processor.data.val());
        self.held.d.next.set_port =
            self.processor.store.val() & (self.region.val() == self.ports.val());
        self.held.d.next.set_byte =
            self.processor.store.val() & (self.region.val() == self.packets.val());
        self.held.d.next.reset = !self.awake.q.val();
        self.bus.next = self.held.q.val();

        if self.core_taken.val() | !self.awake.q.val() {
            self.writing.d.next = false;
            self.reading.d.next = false;
        } else if self.region.val() == self.core.val() {
            self.writing.d.next = self.writing.q.val() | self.processor.store.val();
            self.reading.d.next = self.reading.q.val() | self.processor.load.val();
        }
        self.core_address.next = bit_cast::<16, 14>(self.held.q.val().address) << 2;
        self.core_write.next = self.writing.q.val();
        self.core_read.next = self.reading.q.val();
        self.core_done.d.next = self.core_answered.val();

        self.answered.d.next = (self.processor.store.val() | self.processor.load.val())
            & (self.region.val() != self.core.val());
        self.processor.done.next = self.answered.q.val() | self.core_done.q.val();
        self.from_ports.d.next = self.port_reply.val();
        if self.region.val() == self.ports.val() {
            self.reply.d.next = self.from_ports.q.val();
        } else if self.region.val() == self.packets.val() {
            self.reply.d.next = self.packet_byte.val();
        } else if self.core_answered.val() {
            self.reply.d.next = self.core_reply.val();
        }
        self.processor.reply.next = self.reply.q.val();
    }
}

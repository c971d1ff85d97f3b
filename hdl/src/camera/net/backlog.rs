//! The stream's bytes on their way to a packet.

use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::crossing::{Clocks, Fifo};
use crate::prelude::*;

/// One packet can fill while another is sent.
const DEPTH: usize = 4096;

block! {
    /// A FIFO that knows when it holds a packet's worth.
    pub struct Backlog() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub push: Signal<In, Bit>,
        pub in_byte: Wire<In> = Wire::new(8),
        /// For [`ROOM`](Self::ROOM) more.
        pub room: Signal<Out, Bit>,
        pub is_open: Signal<Out, Bit>,
        pub length: Wire<Out> = Wire::new(11),
        /// A packet of `length` may start.
        pub enough: Signal<Out, Bit>,
        /// No packet is being sent.
        pub between_packets: Signal<In, Bit>,
        pub pop: Signal<In, Bit>,
        pub out_byte: Wire<Out> = Wire::new(8),
        limit: Number = number(DEPTH - 2 * Self::ROOM),
        change: Wire<Local> = Wire::new(clog2(DEPTH)),
        pops: Signal<Local, Bit>,
        open: Setting = Setting::new(Output::StreamOpen, 1),
        packet_length: Setting = Setting::new(Output::StreamLength, 11),
        discarding: Delay<Bit>,
        popped: Delay<Bit>,
        count: Delay = Delay::register(clog2(DEPTH)),
        has_room: Delay<Bit>,
        has_enough: Delay<Bit>,
        fifo: Fifo = Fifo::new(&[8], DEPTH, 0, Clocks::Same),
        count_out: Readout = Readout::new(Input::StreamBacklog),
        room_out: Readout = Readout::new(Input::StreamRoom),
        idle_out: Readout = Readout::new(Input::StreamIdle),
    }
}

impl Backlog {
    /// The bytes that may follow the fall of `room`.
    pub const ROOM: usize = 256;
}

impl Logic for Backlog {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, open, packet_length, discarding, popped, count, has_room, has_enough);
        clock!(self, clock, count_out, room_out, idle_out);
        self.open.bus.next = self.bus.val();
        self.packet_length.bus.next = self.bus.val();
        self.discarding.d.next = !self.open.is_set.val() & self.between_packets.val();
        self.pops.next = self.pop.val() | self.discarding.q.val();
        self.fifo.write_clock.next = self.clock.val();
        self.fifo.read_clock.next = self.clock.val();
        self.fifo.push.next = self.push.val();
        self.fifo.in_data[0].next = self.in_byte.val();
        self.fifo.pop.next = self.pops.val();
        self.out_byte.next = self.fifo.out_data[0].val();

        self.popped.d.next = self.pops.val() & self.fifo.valid.val();
        self.change.next = 0.into();
        if self.popped.q.val() {
            self.change.next = !self.change.val();
        }
        self.count.d.next = self.count.q.val() + self.change.val() + self.push.val();
        self.has_room.d.next = self.count.q.val() < self.limit.val();
        self.has_enough.d.next = self.count.q.val() >= self.packet_length.value.val();
        self.room.next = self.has_room.q.val();
        self.is_open.next = self.open.is_set.val();
        self.length.next = self.packet_length.value.val();
        self.enough.next = self.has_enough.q.val() & self.open.is_set.val();

        self.count_out.bus.next = self.bus.val();
        self.count_out.value.next = self.count.q.val();
        self.room_out.bus.next = self.bus.val();
        self.room_out.value.next = bits::<64>(0) + self.has_room.q.val();
        self.idle_out.bus.next = self.bus.val();
        self.idle_out.value.next = 0.into();
        if self.between_packets.val() & !self.enough.val() {
            self.idle_out.value.next = 1.into();
        }
        self.reply.next =
            self.count_out.reply.val() | self.room_out.reply.val() | self.idle_out.reply.val();
    }
}

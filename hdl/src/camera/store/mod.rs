//! The frame store.
//!
//! ```text
//! samples ► writer ──► port ──► lanes ► scanner ► one pixel of every exposure
//!              └► arbiter ┘◄───────┘
//! ```

mod arbiter;
mod lane;
pub mod layout;
mod on_chip;
mod port;
mod scanner;
mod writer;

pub use arbiter::Arbiter;
use hdrcam_protocol::camera::sensor::BITS;
use lane::Lane;
pub use on_chip::OnChipMemory;
use port::Port;
pub use port::{ADDRESS_BITS, Request, Response};
use scanner::Scanner;
use writer::Writer;

use super::bus::{Bus, Input, REPLY_BITS, Readout};
use crate::prelude::*;

block! {
    /// Keeps sensor frames in slots, and reads one for each lane. The processor chooses the
    /// slots. A lane that reads the frame being written follows the writer.
    pub struct Store(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub can_store: Signal<Out, Bit>,
        pub overflowed: Signal<Out, Bit>,
        pub storing: Signal<In, Bit>,
        pub has_sample: Signal<In, Bit>,
        pub sample: Wire<In> = Wire::new(BITS),
        pub valid: Signal<Out, Bit>,
        pub ready: Signal<In, Bit>,
        pub user: Signal<Out, Bit>,
        pub last: Signal<Out, Bit>,
        pub beat: Wire<Out> = Wire::new(lanes * BITS),
        pub memory_clock: Signal<In, Clock>,
        pub request: Signal<Out, Request>,
        pub response: Signal<In, Response>,
        all_ready: Signal<Local, Bit>,
        any_busy: Signal<Local, Bit>,
        writer: Writer = Writer::new(),
        arbiter: Arbiter = Arbiter::new(lanes),
        port: Port = Port::new(lanes),
        lane: Vec<Lane> = (0..lanes).map(Lane::new).collect(),
        scanner: Scanner = Scanner::new(lanes),
        is_busy: Delay<Bit>,
        busy: Readout = Readout::new(Input::ReaderBusy),
    }
}

impl Logic for Store {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, writer, arbiter, port, scanner, is_busy, busy);
        self.writer.bus.next = self.bus.val();
        self.writer.storing.next = self.storing.val();
        self.writer.has_sample.next = self.has_sample.val();
        self.writer.sample.next = self.sample.val();
        self.writer.room.next = self.port.write_room.val();
        self.writer.granted.next = self.arbiter.write_granted.val();
        self.can_store.next = self.writer.can_store.val();
        self.overflowed.next = self.writer.overflowed.val();

        self.arbiter.write_wanted.next = self.writer.wants.val();
        self.arbiter.write_burst.next = self.writer.burst.val();
        self.arbiter.write_slot.next = self.writer.slot.val();
        self.arbiter.writing.next = self.writer.busy.val();
        self.arbiter.room.next = self.port.read_room.val();

        self.port.reset.next = self.bus.val().reset;
        self.port.command.next = self.arbiter.push.val();
        self.port.is_write.next = self.arbiter.write_granted.val();
        self.port.lane.next = self.arbiter.lane.val();
        self.port.burst.next = self.arbiter.burst.val();
        self.port.push.next = self.writer.push.val();
        self.port.in_half[0].next = self.writer.half[0].val();
        self.port.in_half[1].next = self.writer.half[1].val();
        self.port.memory_clock.next = self.memory_clock.val();
        self.port.response.next = self.response.val();
        self.request.next = self.port.request.val();

        self.all_ready.next = true;
        self.any_busy.next = self.scanner.running.val();
        for k in 0..self.lane.len() {
            clock!(self, clock, lane[k]);
            self.lane[k].bus.next = self.bus.val();
            self.lane[k].running.next = self.scanner.running.val();
            self.lane[k].step.next = self.scanner.step.val();
            self.lane[k].granted.next = self.arbiter.read_granted[k].val();
            self.lane[k].memory_clock.next = self.memory_clock.val();
            self.lane[k].push.next = self.port.arrived_for[k].val();
            self.lane[k].low.next = self.port.out_half[0].val();
            self.lane[k].high.next = self.port.out_half[1].val();
            self.arbiter.read_wanted[k].next = self.lane[k].wants.val();
            self.arbiter.read_burst[k].next = self.lane[k].burst.val();
            self.arbiter.read_slot[k].next = self.lane[k].slot.val();
            self.scanner.sample[k].next = self.lane[k].sample.val();
            self.scanner.columns[k].next = self.lane[k].columns.val();
            self.scanner.rows[k].next = self.lane[k].rows.val();
            self.all_ready.next = self.all_ready.val() & self.lane[k].ready.val();
            self.any_busy.next = self.any_busy.val() | self.lane[k].busy.val();
        }
        self.scanner.bus.next = self.bus.val();
        self.scanner.lanes_ready.next = self.all_ready.val();
        self.scanner.ready.next = self.ready.val();
        self.valid.next = self.scanner.valid.val();
        self.user.next = self.scanner.user.val();
        self.last.next = self.scanner.last.val();
        self.beat.next = self.scanner.beat.val();

        self.is_busy.d.next = self.any_busy.val();
        self.busy.bus.next = self.bus.val();
        self.busy.value.next = bits::<64>(0) + self.is_busy.q.val();
        self.reply.next = self.busy.reply.val();
    }
}

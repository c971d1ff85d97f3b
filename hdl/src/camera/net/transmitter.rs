//! From the processor's packets and the stream's bytes to GMII.

use super::crc::Crc;
use super::{BUFFER_BYTES, Backlog, CHECK_BYTES, PREAMBLE, START_OF_FRAME};
use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::prelude::*;

const GAP_BITS: usize = 17;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Idle,
    Preamble,
    Head,
    Numbering,
    Body,
    Check,
    Gap,
}

block! {
    /// Sends the control packet, which starts the buffer, when told to. Otherwise it sends stream
    /// packets by itself: the headers at [`TEMPLATE`](Self::TEMPLATE), a 16-bit number that
    /// counts up, and bytes from the stream.
    pub struct Transmitter() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub push: Signal<In, Bit>,
        pub stream_byte: Wire<In> = Wire::new(8),
        pub room: Signal<Out, Bit>,
        pub txd: Wire<Out> = Wire::new(8),
        pub tx_en: Signal<Out, Bit>,
        preamble: Number = number(PREAMBLE),
        start_of_frame: Number = number(START_OF_FRAME),
        template: Number = number(Self::TEMPLATE),
        template_bytes: Number = number(Self::TEMPLATE_BYTES),
        check_bytes: Number = number(CHECK_BYTES),
        following: Signal<Local, Part>,
        is_checking: Signal<Local, Bit>,
        control_length: Setting = Setting::new(Output::ControlLength, clog2(BUFFER_BYTES)),
        gap: Setting = Setting::new(Output::PacketGap, GAP_BITS),
        control_waits: Delay<Bit>,
        is_control: Delay<Bit>,
        part: Delay<Part>,
        following_length: Delay = Delay::register(GAP_BITS),
        clocks: Countdown = Countdown::new((1 << GAP_BITS) - 1),
        address: Delay = Delay::register(clog2(BUFFER_BYTES)),
        packets: Delay = Delay::register(16),
        buffer: Ram = Ram::new(RamKind::Block, BUFFER_BYTES, &[8]),
        backlog: Backlog = Backlog::new(),
        // When the buffer's byte comes.
        fetched_part: Delay<Part> = Delay::by(Ram::LATENCY),
        fetched_last: Delay<Bit> = Delay::by(Ram::LATENCY),
        // A clock later.
        chosen_part: Delay<Part>,
        chosen: Delay = Delay::register(8),
        crc: Crc = Crc::new(),
        data_pins: Delay = Delay::register(8),
        enable_pin: Delay<Bit>,
        control_busy: Readout = Readout::new(Input::ControlBusy),
    }
}

impl Transmitter {
    /// Where the stream's headers are in the buffer.
    pub const TEMPLATE: u32 = BUFFER_BYTES as u32 - 64;
    /// Their length, up to the packet's number.
    pub const TEMPLATE_BYTES: u32 = 48;
    /// With the idle clock that follows it, Ethernet's twelve.
    pub const LEAST_GAP: u32 = 11;
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, control_length, gap, following_length, clocks, buffer, backlog);
        clock!(self, clock, fetched_part, fetched_last, chosen_part, chosen, crc, data_pins);
        clock!(self, clock, enable_pin, control_busy);
        dff_setup!(self, clock, control_waits, is_control, part, address, packets);
        self.control_length.bus.next = self.bus.val();
        self.gap.bus.next = self.bus.val();
        self.backlog.bus.next = self.bus.val();
        self.backlog.push.next = self.push.val();
        self.backlog.in_byte.next = self.stream_byte.val();
        self.backlog.between_packets.next = self.part.q.val() == Part::Idle;
        self.room.next = self.backlog.room.val();

        // Every part is at least two clocks long, which is time to work out the next one's length.
        self.following.next = Part::Idle;
        self.following_length.d.next = 8.into();
        match self.part.q.val() {
            Part::Preamble => {
                self.following.next = Part::Head;
                self.following_length.d.next = self.template_bytes.val();
                self.address.d.next = self.template.val();
                if self.is_control.q.val() {
                    self.following_length.d.next = self.control_length.value.val();
                    self.address.d.next = 0.into();
                }
            }
            Part::Head => {
                self.address.d.next = self.address.q.val() + 1;
                self.following.next = Part::Numbering;
                self.following_length.d.next = 2.into();
                if self.is_control.q.val() {
                    self.following.next = Part::Check;
                    self.following_length.d.next = self.check_bytes.val();
                }
            }
            Part::Numbering => {
                self.following.next = Part::Body;
                self.following_length.d.next = self.backlog.length.val();
            }
            Part::Body => {
                self.following.next = Part::Check;
                self.following_length.d.next = self.check_bytes.val();
            }
            Part::Check => {
                self.following.next = Part::Gap;
                self.following_length.d.next = self.gap.value.val();
                if self.is_control.q.val() {
                    self.control_waits.d.next = false;
                } else if self.clocks.last.val() {
                    self.packets.d.next = self.packets.q.val() + 1;
                }
            }
            _ => {}
        }
        self.clocks.length.next = self.following_length.q.val();
        self.clocks.restart.next = self.part.q.val() == Part::Idle;
        self.clocks.step.next = self.part.q.val() != Part::Idle;
        if self.part.q.val() == Part::Idle {
            self.is_control.d.next = self.control_waits.q.val();
            if self.control_waits.q.val() | self.backlog.enough.val() {
                self.part.d.next = Part::Preamble;
            }
            if !self.backlog.is_open.val() {
                self.packets.d.next = 0.into();
            }
        } else if self.clocks.last.val() {
            self.part.d.next = self.following.val();
        }
        if self.control_length.written.val() {
            self.control_waits.d.next = true;
        }
        if self.bus.val().reset {
            self.part.d.next = Part::Idle;
            self.control_waits.d.next = false;
        }

        self.buffer.write.next = self.bus.val().set_byte;
        self.buffer.write_address.next = bit_cast::<64, 14>(self.bus.val().address);
        self.buffer.write_data[0].next = bit_cast::<64, 32>(self.bus.val().data);
        self.buffer.read.next = true;
        self.buffer.read_address.next = self.address.q.val();
        self.fetched_part.d.next = self.part.q.val();
        self.fetched_last.d.next = self.clocks.last.val();

        self.backlog.pop.next = self.fetched_part.q.val() == Part::Body;
        self.chosen_part.d.next = self.fetched_part.q.val();
        match self.fetched_part.q.val() {
            Part::Preamble => {
                self.chosen.d.next = self.preamble.val();
                if self.fetched_last.q.val() {
                    self.chosen.d.next = self.start_of_frame.val();
                }
            }
            Part::Numbering => {
                self.chosen.d.next = self.packets.q.val() >> 8;
                if self.fetched_last.q.val() {
                    self.chosen.d.next = self.packets.q.val();
                }
            }
            Part::Body => {
                self.chosen.d.next = self.backlog.out_byte.val();
            }
            _ => {
                self.chosen.d.next = self.buffer.read_data[0].val();
            }
        }

        // A remainder that is fed its own low byte only shifts.
        self.is_checking.next = self.chosen_part.q.val() == Part::Check;
        self.crc.clear.next = self.chosen_part.q.val() == Part::Preamble;
        self.crc.take.next = true;
        self.crc.data.next = self.chosen.q.val();
        self.data_pins.d.next = self.chosen.q.val();
        if self.is_checking.val() {
            self.crc.data.next = self.crc.remainder.val();
            self.data_pins.d.next = !self.crc.remainder.val();
        }
        self.enable_pin.d.next =
            (self.chosen_part.q.val() != Part::Idle) & (self.chosen_part.q.val() != Part::Gap);
        self.txd.next = self.data_pins.q.val();
        self.tx_en.next = self.enable_pin.q.val();

        self.control_busy.bus.next = self.bus.val();
        self.control_busy.value.next = bits::<64>(0) + self.control_waits.q.val();
        self.reply.next = self.control_busy.reply.val() | self.backlog.reply.val();
    }
}

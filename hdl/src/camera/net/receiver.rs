//! From GMII to frames that the processor can read.

use super::crc::Crc;
use super::{BUFFER_BYTES, CHECK_BYTES, SHORTEST_FRAME, START_OF_FRAME};
use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting, Tally};
use crate::crossing::{Clocks, Fifo};
use crate::prelude::*;

const BUFFERS: usize = 4;
const LENGTH_BITS: usize = clog2(BUFFER_BYTES);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Hunting,
    Storing,
    Losing,
    Judging,
}

block! {
    /// Keeps up to four sound frames, and counts the others.
    pub struct Receiver() {
        pub rx_clock: Signal<In, Clock>,
        pub rxd: Wire<In> = Wire::new(8),
        pub rx_dv: Signal<In, Bit>,
        pub rx_er: Signal<In, Bit>,
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        /// Of the oldest frame, two clocks after its address.
        pub packet_byte: Wire<Out> = Wire::new(8),
        start_of_frame: Number = number(START_OF_FRAME),
        residue: Number = number(Crc::RESIDUE),
        shortest: Number = number(SHORTEST_FRAME + CHECK_BYTES),
        longest: Number = number(BUFFER_BYTES - 1),
        length_bits: Number = number(LENGTH_BITS),
        buffers: Number = number(BUFFERS),
        offset: Wire<Local> = Wire::new(LENGTH_BITS),
        has_byte: Signal<Local, Bit>,
        ended: Signal<Local, Bit>,
        stores: Signal<Local, Bit>,
        is_judging: Signal<Local, Bit>,
        data_pins: Delay = Delay::register(8),
        valid_pin: Delay<Bit>,
        error_pin: Delay<Bit>,
        was_valid: Delay<Bit>,
        crossing: Fifo = Fifo::new(&[8, 1, 1], 32, 0, Clocks::Unrelated),
        phase: Delay<Phase>,
        length: Delay = Delay::register(LENGTH_BITS),
        flawed: Delay<Bit>,
        sound: Delay<Bit>,
        /// These two count frames, with a bit more than numbers a buffer.
        kept: Delay = Delay::register(bits_for(BUFFERS)),
        dropped: Delay = Delay::register(bits_for(BUFFERS)),
        crc: Crc = Crc::new(),
        frames: Ram = Ram::new(RamKind::Block, BUFFERS * BUFFER_BYTES, &[8]),
        lengths: Fifo = Fifo::new(&[LENGTH_BITS], 2 * BUFFERS, 0, Clocks::Same),
        packet_read: Setting = Setting::new(Output::PacketRead, 1),
        oldest_length: Readout = Readout::new(Input::PacketLength),
        damaged: Tally = Tally::new(Input::PacketsDamaged),
        lost: Tally = Tally::new(Input::PacketsLost),
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, rx_clock, data_pins, valid_pin, error_pin, was_valid);
        self.data_pins.d.next = self.rxd.val();
        self.valid_pin.d.next = self.rx_dv.val();
        self.error_pin.d.next = self.rx_er.val();
        self.was_valid.d.next = self.valid_pin.q.val();
        self.crossing.write_clock.next = self.rx_clock.val();
        self.crossing.push.next = self.valid_pin.q.val() | self.was_valid.q.val();
        self.crossing.in_data[0].next = self.data_pins.q.val();
        self.crossing.in_data[1].next = bits::<64>(0) + self.valid_pin.q.val();
        self.crossing.in_data[2].next = bits::<64>(0) + self.error_pin.q.val();

        clock!(self, clock, sound, crc, frames, packet_read, oldest_length, damaged, lost);
        dff_setup!(self, clock, phase, length, flawed, kept, dropped);
        self.crossing.read_clock.next = self.clock.val();
        self.crossing.pop.next = true;
        self.has_byte.next = self.crossing.valid.val() & self.crossing.out_data[1].val().any();
        self.ended.next = self.crossing.valid.val() & !self.crossing.out_data[1].val().any();
        self.stores.next = self.has_byte.val() & (self.phase.q.val() == Phase::Storing);
        self.is_judging.next = self.phase.q.val() == Phase::Judging;
        self.crc.clear.next = self.phase.q.val() == Phase::Hunting;
        self.crc.take.next = self.stores.val();
        self.crc.data.next = self.crossing.out_data[0].val();
        self.sound.d.next = (self.crc.remainder.val() == self.residue.val())
            & (self.length.q.val() >= self.shortest.val())
            & !self.flawed.q.val();
        if self.stores.val() {
            self.length.d.next = self.length.q.val() + 1;
        }
        if self.has_byte.val()
            & (self.crossing.out_data[2].val().any() | (self.length.q.val() == self.longest.val()))
        {
            self.flawed.d.next = true;
        }

        self.lost.happened.next = false;
        match self.phase.q.val() {
            Phase::Hunting => {
                if self.ended.val() {
                    self.phase.d.next = Phase::Judging;
                } else if self.has_byte.val()
                    & (self.crossing.out_data[0].val() == self.start_of_frame.val())
                {
                    self.phase.d.next = Phase::Storing;
                    if (self.kept.q.val() ^ self.dropped.q.val()) == self.buffers.val() {
                        self.phase.d.next = Phase::Losing;
                    }
                }
            }
            Phase::Storing => {
                if self.ended.val() {
                    self.phase.d.next = Phase::Judging;
                }
            }
            Phase::Losing => {
                self.flawed.d.next = false;
                if self.ended.val() {
                    self.lost.happened.next = true;
                    self.phase.d.next = Phase::Hunting;
                }
            }
            Phase::Judging => {
                self.kept.d.next = self.kept.q.val() + self.sound.q.val();
                self.length.d.next = 0.into();
                self.flawed.d.next = false;
                self.phase.d.next = Phase::Hunting;
            }
        }
        self.damaged.happened.next = self.is_judging.val() & !self.sound.q.val();

        self.frames.write.next = self.stores.val();
        self.frames.write_address.next =
            (self.kept.q.val() << self.length_bits.val()) | self.length.q.val();
        self.frames.write_data[0].next = self.crossing.out_data[0].val();
        self.offset.next = bit_cast::<64, 14>(self.bus.val().address);
        self.frames.read.next = true;
        self.frames.read_address.next =
            (self.dropped.q.val() << self.length_bits.val()) | self.offset.val();
        self.packet_byte.next = self.frames.read_data[0].val();

        self.packet_read.bus.next = self.bus.val();
        self.lengths.write_clock.next = self.clock.val();
        self.lengths.read_clock.next = self.clock.val();
        self.lengths.push.next = self.is_judging.val() & self.sound.q.val();
        self.lengths.in_data[0].next = self.length.q.val();
        self.lengths.pop.next = self.packet_read.written.val() | self.bus.val().reset;
        if self.lengths.valid.val() & (self.packet_read.written.val() | self.bus.val().reset) {
            self.dropped.d.next = self.dropped.q.val() + 1;
        }
        self.oldest_length.bus.next = self.bus.val();
        self.oldest_length.value.next = 0.into();
        if self.lengths.valid.val() {
            self.oldest_length.value.next = self.lengths.out_data[0].val();
        }
        self.damaged.bus.next = self.bus.val();
        self.lost.bus.next = self.bus.val();
        self.reply.next =
            self.oldest_length.reply.val() | self.damaged.reply.val() | self.lost.reply.val();
    }
}

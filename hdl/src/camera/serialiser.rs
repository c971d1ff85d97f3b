//! From pixels and statistics to the stream's bytes.

use hdrcam_protocol::camera::sensor::{BITS, WIDTH};
use hdrcam_protocol::layout::{DISPLAY_CHANNELS, HDR_CHANNELS, STATISTICS_WORD_BITS};

use super::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::prelude::*;
use crate::stream::{Parity, idle};

/// What the serialiser can take beats from.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Display,
    Hdr,
    /// The frame store's first lane, which then does not feed the core.
    Raw,
    Statistics,
}

/// Where each kind of beat starts among all the bytes that can be chosen.
pub mod first_byte {
    pub const MOSAIC: u32 = 0;
    pub const RGB: u32 = 1;
    pub const LOG: u32 = 4;
    pub const RAW: u32 = 8;
    pub const STATISTICS: u32 = 10;
}

/// The bits of red, green and blue in LogRGB32.
const LOG_FIELDS: [usize; 3] = [11, 11, 10];

block! {
    /// Takes a number of lines from one [`Source`], and gives a run of each beat's bytes. The
    /// core's other pixels are thrown away meanwhile; its statistics wait for their turn.
    pub struct Serialiser(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        /// These three are in the order of [`Source`].
        pub valid: Vec<Signal<In, Bit>> = many(4, Signal::default),
        pub last: Vec<Signal<In, Bit>> = many(4, Signal::default),
        pub ready: Vec<Signal<Out, Bit>> = many(4, Signal::default),
        pub display: Wire<In> = Wire::new(24),
        pub hdr: Wire<In> = Wire::new(64),
        pub raw: Wire<In> = Wire::new(BITS),
        pub statistics: Wire<In, Wide> = Wire::new(lanes * STATISTICS_WORD_BITS),
        pub takes_raw: Signal<Out, Bit>,
        pub room: Signal<In, Bit>,
        pub push: Signal<Out, Bit>,
        pub stream_byte: Wire<Out> = Wire::new(8),
        pub monitor_room: Signal<In, Bit>,
        /// Of `shown`.
        pub marks: Signal<Out, Marks>,
        pub shown: Wire<Out> = Wire::new(24),
        idle: Constant<Marks> = idle(),
        own_source: Vec<Number> = (0..4).map(number).collect(),
        display_at: Vec<Number> = DISPLAY_CHANNELS.map(|field| number(field.offset)).into(),
        log_from: Vec<Number> =
            (0..3).map(|c| number(HDR_CHANNELS[c].offset + LOG_BITS - LOG_FIELDS[c])).collect(),
        log_to: Vec<Number> = (0..3).map(|c| number(LOG_FIELDS[..c].iter().sum::<usize>())).collect(),
        log_mask: Vec<Number> = LOG_FIELDS.map(|bits| number((1 << bits) - 1)).into(),
        byte_at: Vec<Number> = (0..4 * lanes).map(|i| number(8 * i)).collect(),
        log: Wire<Local> = Wire::new(32),
        from_byte: Wire<Local, Wide> = Wire::new(8),
        is_valid: Signal<Local, Bit>,
        is_last: Signal<Local, Bit>,
        steps: Signal<Local, Bit>,
        takes: Signal<Local, Bit>,
        taken: Signal<Local, Marks>,
        source: Setting = Setting::new(Output::Source, 2),
        first: Setting = Setting::new(Output::FirstByte, 5),
        beat_bytes: Setting = Setting::new(Output::BeatBytes, 5),
        keep: Setting = Setting::new(Output::KeepBytes, 1),
        show: Setting = Setting::new(Output::ShowPixels, 1),
        line_count: Setting = Setting::new(Output::Lines, bits_for(WIDTH)),
        own_byte: Setting = Setting::new(Output::StreamByte, 8),
        chosen: Vec<Delay<Bit>> = many(4, Delay::default),
        active: Delay<Bit>,
        may_step: Delay<Bit>,
        fresh: Delay<Bit>,
        position: Delay = Delay::register(5),
        bytes_left: Countdown = Countdown::new(4 * 4),
        lines: Countdown = Countdown::new(WIDTH),
        parity: Parity = Parity::new(1),
        mosaic: Mux = Mux::new(4, 8),
        bytes: Mux = Mux::new(first_byte::STATISTICS as usize + 4 * lanes, 8),
        picked: Delay = Delay::register(8),
        has_picked: Delay<Bit>,
        late_marks: Delay<Marks>,
        late_display: Delay = Delay::register(24),
        busy: Readout = Readout::new(Input::SerialiserBusy),
    }
}

impl Logic for Serialiser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, source, first, beat_bytes, keep, show, line_count, own_byte, active);
        clock!(self, clock, may_step, fresh, bytes_left, lines, parity, picked, has_picked);
        clock!(self, clock, late_marks, late_display, busy);
        dff_setup!(self, clock, position);
        self.source.bus.next = self.bus.val();
        self.first.bus.next = self.bus.val();
        self.beat_bytes.bus.next = self.bus.val();
        self.keep.bus.next = self.bus.val();
        self.show.bus.next = self.bus.val();
        self.line_count.bus.next = self.bus.val();
        self.own_byte.bus.next = self.bus.val();

        self.is_valid.next = false;
        self.is_last.next = false;
        for i in 0..self.chosen.len() {
            clock!(self, clock, chosen[i]);
            self.chosen[i].d.next = self.source.value.val() == self.own_source[i].val();
            self.is_valid.next =
                self.is_valid.val() | (self.chosen[i].q.val() & self.valid[i].val());
            self.is_last.next = self.is_last.val() | (self.chosen[i].q.val() & self.last[i].val());
            self.ready[i].next =
                self.chosen[i].q.val() & self.may_step.q.val() & self.bytes_left.last.val();
        }
        for i in 0..2 {
            self.ready[i].next = self.ready[i].val() | !self.chosen[i].q.val();
        }
        self.takes_raw.next = self.chosen[2].q.val();
        self.steps.next = self.may_step.q.val() & self.is_valid.val();
        self.takes.next = self.steps.val() & self.bytes_left.last.val();
        self.taken.next.valid = self.takes.val();
        self.taken.next.frame_start = self.takes.val() & self.fresh.q.val();
        self.taken.next.line_end = self.takes.val() & self.is_last.val();
        self.taken.next.frame_end = self.takes.val() & self.is_last.val() & self.lines.last.val();

        self.active.d.next = (self.active.q.val() | self.line_count.written.val())
            & !(self.taken.val().frame_end | self.bus.val().reset);
        self.may_step.d.next = self.active.q.val()
            & self.room.val()
            & (self.monitor_room.val() | !self.show.is_set.val());
        self.fresh.d.next = !self.active.q.val() | (self.fresh.q.val() & !self.takes.val());
        self.bytes_left.length.next = self.beat_bytes.value.val();
        self.bytes_left.restart.next = self.line_count.written.val();
        self.bytes_left.step.next = self.steps.val();
        self.lines.length.next = self.line_count.value.val();
        self.lines.restart.next = self.line_count.written.val();
        self.lines.step.next = self.taken.val().line_end;
        if self.takes.val() | self.line_count.written.val() {
            self.position.d.next = self.first.value.val();
        } else if self.steps.val() {
            self.position.d.next = self.position.q.val() + 1;
        }

        self.parity.reset.next = self.line_count.written.val();
        self.parity.marks.next = self.taken.val();
        self.mosaic.select.next = bits::<64>(0) + self.parity.odd_column[0].val();
        if self.parity.odd_row.val() {
            self.mosaic.select.next = self.mosaic.select.val() | 2;
        }
        self.log.next = 0.into();
        for c in 0..3 {
            self.log.next = self.log.val()
                | (((self.hdr.val() >> self.log_from[c].val()) & self.log_mask[c].val())
                    << self.log_to[c].val());
        }
        // In the order of `first_byte`.
        self.bytes.select.next = self.position.q.val();
        self.bytes.choice[0].next = self.mosaic.chosen.val();
        for c in 0..3 {
            self.bytes.choice[1 + c].next = self.display.val() >> self.display_at[c].val();
        }
        for i in 0..4 {
            self.mosaic.choice[i].next = self.display.val() >> self.display_at[(i + 1) / 2].val();
            self.bytes.choice[4 + i].next = self.log.val() >> self.byte_at[i].val();
        }
        self.bytes.choice[8].next = self.raw.val();
        self.bytes.choice[9].next = self.raw.val() >> 8;
        for i in 0..self.byte_at.len() {
            self.from_byte.next = self.statistics.val() >> self.byte_at[i].val();
            self.bytes.choice[10 + i].next = bit_cast::<64, 576>(self.from_byte.val());
        }
        self.picked.d.next = self.bytes.chosen.val();
        self.has_picked.d.next = self.steps.val() & self.keep.is_set.val();
        self.push.next = self.has_picked.q.val() | self.own_byte.written.val();
        self.stream_byte.next = self.picked.q.val();
        if self.own_byte.written.val() {
            self.stream_byte.next = self.own_byte.value.val();
        }

        self.late_marks.d.next = self.idle.val();
        if self.show.is_set.val() {
            self.late_marks.d.next = self.taken.val();
        }
        self.late_display.d.next = self.display.val();
        self.marks.next = self.late_marks.q.val();
        self.shown.next = self.late_display.q.val();

        self.busy.bus.next = self.bus.val();
        self.busy.value.next = bits::<64>(0) + self.active.q.val();
        self.reply.next = self.busy.reply.val();
    }
}

//! From the sensor's video to samples for the frame store and notes for the processor.

use hdrcam_protocol::camera::Capacity;
use hdrcam_protocol::camera::sensor::{BITS, WIDTH};

use super::header;
use super::sampler::Sampler;
use super::scene::{Events, Scene};
use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting, Tally};
use crate::crossing::{Clocks, Fifo};
use crate::prelude::*;

/// What the processor is told of each frame: its header's bytes, its start unless it was cut
/// before that, and its end.
pub mod note {
    /// With a byte in the low bits.
    pub const HEADER: u32 = 0x100;
    /// With [`STORED`] or not.
    pub const START: u32 = 0x200;
    /// With [`DAMAGED`] and [`OVERFLOWED`] or not, and the sensor's own flags from [`FLAGS_AT`].
    pub const END: u32 = 0x400;
    pub const BITS: usize = 11;

    /// The frame took the slot on offer.
    pub const STORED: u32 = 1;
    pub const DAMAGED: u32 = 1;
    /// Memory fell behind.
    pub const OVERFLOWED: u32 = 2;
    pub const FLAGS_AT: u32 = 2;
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Between,
    Header,
    Picture,
    Footer,
    Complete,
    Aborted,
}

block! {
    /// Holds each frame to the size in its own header.
    pub struct Capture(capacity: Capacity, has_scene: bool) {
        pub sensor_clock: Signal<In, Clock>,
        pub data: Wire<In> = Wire::new(BITS),
        pub fen: Signal<In, Bit>,
        pub len: Signal<In, Bit>,
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        /// The frame store can take a frame.
        pub can_store: Signal<In, Bit>,
        /// It gave up on the last one that it took.
        pub overflowed: Signal<In, Bit>,
        /// Set from before a stored frame's first sample until its last.
        pub storing: Signal<Out, Bit>,
        pub has_sample: Signal<Out, Bit>,
        pub sample: Wire<Out> = Wire::new(BITS),
        most_width: Number = number(capacity.width),
        most_height: Number = number(capacity.height),
        header_bytes: Number = number(header::BYTES),
        flags_byte: Number = number(header::FLAGS),
        flags_at: Number = number(note::FLAGS_AT),
        size_end: Number = number(header::SIZE + 4),
        header_note: Number = number(note::HEADER),
        start_note: Number = number(note::START),
        end_note: Number = number(note::END),
        overflow_flag: Number = number(note::OVERFLOWED),
        events: Signal<Local, Events>,
        arriving: Wire<Local> = Wire::new(BITS),
        height: Wire<Local> = Wire::new(16),
        header_byte: Wire<Local> = Wire::new(8),
        in_header: Signal<Local, Bit>,
        in_picture: Signal<Local, Bit>,
        takes_slot: Signal<Local, Bit>,
        is_damaged: Signal<Local, Bit>,
        aborts: Signal<Local, Bit>,
        ending: Wire<Local> = Wire::new(note::BITS),
        part: Delay<Part>,
        bytes: Delay = Delay::register(bits_for(header::FLAGS as usize + 1)),
        flags: Delay = Delay::register(header::flag::BITS),
        in_footer: Delay<Bit>,
        /// The width, then the height.
        size: Delay = Delay::register(32),
        fits: Delay<Bit>,
        line_full: Delay<Bit>,
        flawed: Delay<Bit>,
        stored: Delay<Bit>,
        is_storing: Delay<Bit>,
        out_valid: Delay<Bit>,
        out_sample: Delay = Delay::register(BITS),
        note: Delay = Delay::register(note::BITS),
        columns: Countdown = Countdown::new(WIDTH),
        rows: Countdown = Countdown::new(WIDTH),
        sampler: Sampler = Sampler::new(),
        scene: Optional<Scene> = Optional(has_scene.then(Scene::new)),
        notes: Fifo = Fifo::new(&[note::BITS], 1024, 1016, Clocks::Same),
        abort: Setting = Setting::new(Output::AbortCapture, 1),
        note_read: Setting = Setting::new(Output::NoteRead, 1),
        oldest_note: Readout = Readout::new(Input::Note),
        overflows: Tally = Tally::new(Input::CaptureOverflows),
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fits, is_storing, out_valid, out_sample, note, columns, rows, sampler);
        clock!(self, clock, abort, note_read, oldest_note, overflows);
        dff_setup!(self, clock, part, bytes, size, line_full, flawed, stored, flags, in_footer);
        self.sampler.sensor_clock.next = self.sensor_clock.val();
        self.sampler.data.next = self.data.val();
        self.sampler.fen.next = self.fen.val();
        self.sampler.len.next = self.len.val();
        self.events.next.has_sample = self.sampler.has_sample.val();
        self.events.next.line_end = self.sampler.line_end.val();
        self.events.next.frame_end = self.sampler.frame_end.val();
        self.arriving.next = self.sampler.sample.val();
        self.reply.next = self.oldest_note.reply.val() | self.overflows.reply.val();
        for _present in 0..self.scene.count() {
            clock!(self, clock, scene);
            self.scene.bus.next = self.bus.val();
            self.scene.sensor_events.next = self.events.val();
            self.scene.sensor_sample.next = self.arriving.val();
            self.events.next = self.scene.events.val();
            self.arriving.next = self.scene.sample.val();
            self.reply.next = self.reply.val() | self.scene.reply.val();
        }
        self.abort.bus.next = self.bus.val();
        self.note.d.next = 0.into();

        self.in_header.next =
            (self.part.q.val() == Part::Between) | (self.part.q.val() == Part::Header);
        self.header_byte.next = self.arriving.val() >> 2;
        if self.in_header.val() & self.events.val().has_sample {
            self.part.d.next = Part::Header;
            if self.bytes.q.val() <= self.flags_byte.val() {
                self.bytes.d.next = self.bytes.q.val() + 1;
            }
            if self.bytes.q.val() == self.flags_byte.val() {
                self.flags.d.next = self.header_byte.val();
            }
            if self.bytes.q.val() < self.header_bytes.val() {
                self.note.d.next = self.header_note.val() | self.header_byte.val();
            }
            if self.bytes.q.val() < self.size_end.val() {
                self.size.d.next = (self.size.q.val() << 8) | self.header_byte.val();
            }
        }
        self.height.next = self.size.q.val();
        self.fits.d.next = (self.bytes.q.val() >= self.header_bytes.val())
            & ((self.size.q.val() >> 16) <= self.most_width.val())
            & (self.height.val() <= self.most_height.val())
            & (self.size.q.val() >> 16).any()
            & self.height.val().any();
        self.takes_slot.next = self.fits.q.val() & self.can_store.val();
        if self.in_header.val() & self.events.val().line_end {
            self.part.d.next = Part::Picture;
            self.flawed.d.next = !self.fits.q.val();
            self.stored.d.next = self.takes_slot.val();
            self.note.d.next = self.start_note.val() + self.takes_slot.val();
        }

        self.in_picture.next = self.part.q.val() == Part::Picture;
        self.columns.length.next = self.size.q.val() >> 16;
        self.columns.restart.next = self.events.val().line_end;
        self.columns.step.next = self.in_picture.val() & self.events.val().has_sample;
        self.rows.length.next = self.height.val();
        self.rows.restart.next = self.in_header.val();
        self.rows.step.next = self.in_picture.val() & self.events.val().line_end;
        if self.in_picture.val() & self.events.val().has_sample {
            self.line_full.d.next = self.line_full.q.val() | self.columns.last.val();
            self.flawed.d.next = self.flawed.q.val() | self.line_full.q.val();
        }
        if (self.part.q.val() == Part::Footer) & self.events.val().has_sample {
            self.in_footer.d.next = true;
            if !self.in_footer.q.val() {
                self.flags.d.next = self.flags.q.val() | self.header_byte.val();
            }
        }
        if self.events.val().line_end {
            self.line_full.d.next = false;
            if self.in_picture.val() {
                self.flawed.d.next = self.flawed.q.val() | !self.line_full.q.val();
                if self.rows.last.val() {
                    self.part.d.next = Part::Footer;
                }
            } else if self.part.q.val() == Part::Footer {
                self.part.d.next = Part::Complete;
            } else if self.part.q.val() == Part::Complete {
                self.flawed.d.next = true;
            }
        }
        self.is_storing.d.next = self.in_picture.val() & self.stored.q.val();
        self.out_valid.d.next = self.events.val().has_sample & !self.line_full.q.val();
        self.out_sample.d.next = self.arriving.val();
        self.storing.next = self.is_storing.q.val();
        self.has_sample.next = self.out_valid.q.val();
        self.sample.next = self.out_sample.q.val();

        // The rest of an aborted frame may still come, whenever the sensor's clock runs again.
        self.aborts.next = (self.abort.written.val() | self.bus.val().reset)
            & (self.part.q.val() != Part::Between);
        self.is_damaged.next = self.flawed.q.val() | (self.part.q.val() != Part::Complete);
        self.ending.next = self.end_note.val() | (self.flags.q.val() << self.flags_at.val());
        if self.events.val().frame_end | self.aborts.val() {
            self.part.d.next = Part::Aborted;
            if self.events.val().frame_end {
                self.part.d.next = Part::Between;
            }
            self.bytes.d.next = 0.into();
            self.stored.d.next = false;
            self.flags.d.next = 0.into();
            self.in_footer.d.next = false;
            if self.part.q.val() != Part::Aborted {
                self.note.d.next = self.ending.val() + self.is_damaged.val();
                if self.stored.q.val() & self.overflowed.val() {
                    self.note.d.next =
                        (self.ending.val() | self.overflow_flag.val()) + self.is_damaged.val();
                }
            }
        }

        self.notes.write_clock.next = self.clock.val();
        self.notes.read_clock.next = self.clock.val();
        self.notes.push.next =
            (self.note.q.val() >> 8).any() & self.notes.room.val() & !self.bus.val().reset;
        self.notes.in_data[0].next = self.note.q.val();
        self.note_read.bus.next = self.bus.val();
        self.notes.pop.next = self.note_read.written.val() | self.bus.val().reset;
        self.oldest_note.bus.next = self.bus.val();
        self.oldest_note.value.next = 0.into();
        if self.notes.valid.val() {
            self.oldest_note.value.next = self.notes.out_data[0].val();
        }
        self.overflows.bus.next = self.bus.val();
        self.overflows.happened.next = self.sampler.overflow.val();
    }
}

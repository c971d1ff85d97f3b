//! The picture on a monitor.

mod raster;

use hdrcam_protocol::camera::DisplayMode;
use hdrcam_protocol::layout::DISPLAY_CHANNELS;
pub use raster::REFRESH_CLOCKS;
use raster::Raster;

use super::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting, Tally};
use crate::crossing::{Clocks, Fifo, Synchroniser};
use crate::prelude::*;

const DEPTH: usize = 2048;

block! {
    /// Shows each frame at the top left of the next refresh. Until then `room` stays low, so the
    /// monitor paces the merge and needs no frame buffer of its own.
    pub struct Monitor() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        /// From any clock. While it is low, `display_clock` may stop.
        pub attached: Signal<In, Bit>,
        pub room: Signal<Out, Bit>,
        pub marks: Signal<In, Marks>,
        /// A beat of the core's display stream.
        pub pixel: Wire<In> = Wire::new(24),
        /// The clock of the rest.
        pub display_clock: Signal<In, Clock>,
        /// Red, green and blue.
        pub colour: Vec<Wire<Out>> = wires(3, 8),
        pub enable: Signal<Out, Bit>,
        pub hsync: Signal<Out, Bit>,
        pub vsync: Signal<Out, Bit>,
        video: Number = number(DisplayMode::Video as u32),
        test_pattern: Number = number(DisplayMode::TestPattern as u32),
        colour_at: Vec<Number> = DISPLAY_CHANNELS.map(|field| number(field.offset)).into(),
        is_video: Signal<Local, Bit>,
        frame_waits: Signal<Local, Bit>,
        draws: Signal<Local, Bit>,
        mode: Setting = Setting::new(Output::DisplayMode, 2),
        is_attached: Synchroniser<Bit>,
        attached_out: Readout = Readout::new(Input::MonitorAttached),
        fifo: Fifo = Fifo::new(&[24, 1, 1, 1], DEPTH, DEPTH - 16, Clocks::Unrelated),
        seen_mode: Synchroniser = Synchroniser::new(2),
        raster: Raster = Raster::new(),
        in_frame: Delay<Bit>,
        in_line: Delay<Bit>,
        showed_last: Delay<Bit>,
        /// Flips for each frame that came late.
        late: Delay<Bit>,
        seen_late: Synchroniser<Bit>,
        was_late: Delay<Bit>,
        underflows: Tally = Tally::new(Input::DisplayUnderflows),
        colour_pins: Vec<Delay> = many(3, || Delay::register(8)),
        enable_pin: Delay<Bit>,
        hsync_pin: Delay<Bit>,
        vsync_pin: Delay<Bit>,
    }
}

impl Logic for Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, is_attached, attached_out, seen_late, was_late, underflows);
        self.mode.bus.next = self.bus.val();
        self.is_attached.d.next = self.attached.val();
        self.fifo.write_clock.next = self.clock.val();
        self.fifo.push.next = self.marks.val().valid & self.is_attached.q.val();
        self.fifo.in_data[0].next = self.pixel.val();
        self.fifo.in_data[1].next = bits::<64>(0) + self.marks.val().frame_start;
        self.fifo.in_data[2].next = bits::<64>(0) + self.marks.val().line_end;
        self.fifo.in_data[3].next = bits::<64>(0) + self.marks.val().frame_end;
        self.room.next = self.fifo.room.val() | !self.is_attached.q.val();
        self.seen_late.d.next = self.late.q.val();
        self.was_late.d.next = self.seen_late.q.val();
        self.underflows.bus.next = self.bus.val();
        self.underflows.happened.next = self.seen_late.q.val() != self.was_late.q.val();
        self.attached_out.bus.next = self.bus.val();
        self.attached_out.value.next = bits::<64>(0) + self.is_attached.q.val();
        self.reply.next = self.attached_out.reply.val() | self.underflows.reply.val();

        clock!(self, display_clock, seen_mode, raster, enable_pin, hsync_pin, vsync_pin);
        dff_setup!(self, display_clock, in_frame, in_line, showed_last, late);
        self.seen_mode.d.next = self.mode.value.val();
        self.is_video.next = self.seen_mode.q.val() == self.video.val();
        self.frame_waits.next = self.fifo.valid.val() & self.fifo.out_data[1].val().any();
        self.draws.next = (self.raster.frame_start.val() & self.frame_waits.val())
            | (self.in_frame.q.val() & (self.in_line.q.val() | self.raster.line_start.val()));
        // What is left of a late frame is thrown away, up to the start of the next.
        self.fifo.read_clock.next = self.display_clock.val();
        self.fifo.pop.next = self.draws.val()
            | !self.is_video.val()
            | !(self.in_frame.q.val() | self.frame_waits.val());
        if self.draws.val() {
            self.in_frame.d.next = self.fifo.valid.val() & !self.fifo.out_data[3].val().any();
            self.in_line.d.next = self.fifo.valid.val() & !self.fifo.out_data[2].val().any();
            if !self.fifo.valid.val() {
                self.late.d.next = !self.late.q.val();
                self.showed_last.d.next = false;
            }
        }
        if self.raster.frame_start.val() {
            self.showed_last.d.next = self.frame_waits.val();
            if self.showed_last.q.val() & !self.frame_waits.val() {
                self.late.d.next = !self.late.q.val();
            }
        }
        if !self.is_video.val() {
            self.in_frame.d.next = false;
            self.showed_last.d.next = false;
        }

        for c in 0..3 {
            clock!(self, display_clock, colour_pins[c]);
            self.colour_pins[c].d.next = self.fifo.out_data[0].val() >> self.colour_at[c].val();
            if self.seen_mode.q.val() == self.test_pattern.val() {
                self.colour_pins[c].d.next = self.raster.pattern[c].val();
            }
            if !self.raster.active.val()
                | !((self.seen_mode.q.val() == self.test_pattern.val())
                    | (self.is_video.val() & self.draws.val() & self.fifo.valid.val()))
            {
                self.colour_pins[c].d.next = 0.into();
            }
            self.colour[c].next = self.colour_pins[c].q.val();
        }
        self.enable_pin.d.next = self.raster.active.val();
        self.hsync_pin.d.next = self.raster.hsync.val();
        self.vsync_pin.d.next = self.raster.vsync.val();
        self.enable.next = self.enable_pin.q.val();
        self.hsync.next = self.hsync_pin.q.val();
        self.vsync.next = self.vsync_pin.q.val();
    }
}

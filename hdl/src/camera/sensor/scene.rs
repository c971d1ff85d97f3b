//! The test scene, which stands in for a sensor that never answered.

use hdrcam_protocol::camera::sensor::{BITS, TICKS_PER_LINE, TICKS_PER_SECOND, WIDTH};
use hdrcam_protocol::camera::{CLOCK_HZ, Feature};

use super::header;
use super::painter::{Painter, TIME_BITS};
use super::set_up::Orders;
use crate::camera::assembler::{Assembler, Routine, Task, Value};
use crate::camera::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::camera::program::arithmetic::Arithmetic;
use crate::camera::program::clock::Clock as Time;
use crate::camera::program::features::Features;
use crate::camera::program::frames::Frames;
use crate::prelude::*;

/// The sensor's line, in the camera's clocks.
const SENSOR_LINE: u32 = (CLOCK_HZ as u64 * TICKS_PER_LINE as u64 / TICKS_PER_SECOND as u64) as u32;
/// The scene's is a little shorter, which leaves the program time between frames.
const LINE: usize = 1900;
const COUNT_BITS: usize = 11;

/// At most one of these is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Events {
    pub has_sample: Bit,
    pub line_end: Bit,
    pub frame_end: Bit,
}

block! {
    /// Passes the sensor's video on, or a frame that the program has asked for.
    pub struct Scene() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub sensor_events: Signal<In, Events>,
        pub sensor_sample: Wire<In> = Wire::new(BITS),
        pub events: Signal<Out, Events>,
        pub sample: Wire<Out> = Wire::new(BITS),
        /// A line begins with its blanking, at columns that have wrapped round.
        first_column: Number = number((1 << COUNT_BITS) + WIDTH - LINE),
        last_column: Number = number(WIDTH),
        own_events: Signal<Local, Events>,
        shown: Setting = Setting::new(Output::SceneShown, 1),
        header_byte: Setting = Setting::new(Output::SceneHeader, 8),
        frame: Setting = Setting::new(Output::SceneFrame, 8),
        ticks: Setting = Setting::new(Output::SceneTime, TIME_BITS),
        width: Setting = Setting::new(Output::SceneWidth, COUNT_BITS),
        height: Setting = Setting::new(Output::SceneHeight, COUNT_BITS),
        busy: Readout = Readout::new(Input::SceneBusy),
        in_picture: Delay<Bit>,
        running: Delay<Bit>,
        x: Delay = Delay::register(COUNT_BITS),
        y: Delay = Delay::register(COUNT_BITS),
        line_ends: Delay<Bit>,
        footer_next: Delay<Bit>,
        frame_ends: Delay<Bit>,
        painter: Painter = Painter::new(),
        painted: Delay<Events> = Delay::by(Painter::LATENCY),
        out_events: Delay<Events>,
        out_sample: Delay = Delay::register(BITS),
    }
}

impl Logic for Scene {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, shown, header_byte, frame, ticks, width, height, busy, x, line_ends);
        clock!(self, clock, footer_next, frame_ends, painter, painted, out_events, out_sample);
        dff_setup!(self, clock, in_picture, running, y);
        self.shown.bus.next = self.bus.val();
        self.header_byte.bus.next = self.bus.val();
        self.frame.bus.next = self.bus.val();
        self.ticks.bus.next = self.bus.val();
        self.width.bus.next = self.bus.val();
        self.height.bus.next = self.bus.val();
        self.busy.bus.next = self.bus.val();
        self.busy.value.next = bits::<64>(0) + self.running.q.val();
        self.reply.next = self.busy.reply.val();

        self.x.d.next = self.x.q.val() + 1;
        self.line_ends.d.next = self.running.q.val() & (self.x.q.val() == self.last_column.val());
        self.footer_next.d.next = (self.y.q.val() + 1) == self.height.value.val();
        self.frame_ends.d.next = self.line_ends.q.val() & !self.in_picture.q.val();
        if self.line_ends.q.val() {
            self.x.d.next = self.first_column.val();
            self.y.d.next = self.y.q.val() + 1;
            self.in_picture.d.next = self.in_picture.q.val() & !self.footer_next.q.val();
            self.running.d.next = self.in_picture.q.val();
        }
        if self.height.written.val() | self.bus.val().reset {
            self.x.d.next = self.first_column.val();
            self.y.d.next = 0.into();
            self.in_picture.d.next = !self.bus.val().reset;
            self.running.d.next = !self.bus.val().reset;
        }
        self.painter.x.next = self.x.q.val();
        self.painter.y.next = self.y.q.val();
        self.painter.frame.next = self.frame.value.val();
        self.painter.ticks.next = self.ticks.value.val();
        self.own_events.next.has_sample =
            self.in_picture.q.val() & (self.x.q.val() < self.width.value.val());
        self.own_events.next.line_end = self.line_ends.q.val() | self.height.written.val();
        self.own_events.next.frame_end = self.frame_ends.q.val();
        self.painted.d.next = self.own_events.val();

        self.out_events.d.next = self.painted.q.val();
        self.out_sample.d.next = self.painter.sample.val();
        if !self.shown.is_set.val() {
            self.out_events.d.next = self.sensor_events.val();
            self.out_sample.d.next = self.sensor_sample.val();
        } else if self.header_byte.written.val() {
            self.out_events.d.next.has_sample = true;
            self.out_sample.d.next = self.header_byte.value.val() << 2;
        }
        self.events.next = self.out_events.q.val();
        self.sample.next = self.out_sample.q.val();
    }
}

/// A routine that plays the sequence's next frame when it is due, and waits for its end.
pub fn play_frame(
    p: &mut Assembler,
    task: Task,
    (features, math, clock): (&Features, &Arithmetic, &Time),
    frames: &Frames,
    orders: &Orders,
) -> Routine {
    let [set, began, period] = p.memory.cells();
    let [least_lines, sets, times, width, height] =
        [Feature::FrameRate, Feature::Count, Feature::Time, Feature::Width, Feature::Height]
            .map(|feature| features.in_use(feature));
    let send_pair = p.routine(|p, _| header::send_pair(p, Output::SceneHeader));
    p.routine(|p, _| {
        p.set(features.get(Feature::TestScene), 1);
        p.set(Output::SceneShown, 1);
        p.pause_until(task, (clock.now - began).at_least(period));
        // A late turn must not slow the frame rate.
        p.set(began, began + period);
        p.when((clock.now - began).at_least(Time::MILLISECOND), |p| p.set(began, clock.now));

        p.when(set.at_least(sets), |p| p.set(set, 0));
        let time = math.divide(p, times.at(set), TICKS_PER_LINE);
        for pair in header::pairs(set, orders.corner, [width, height], time) {
            p.call_with(send_pair, pair);
        }
        p.set(Output::SceneFrame, frames.ended);
        p.set(Output::SceneTime, times.at(set));
        p.set(Output::SceneWidth, width);
        p.set(Output::SceneHeight, height);
        p.increment(set);
        p.set(period, time[0] + 1);
        p.raise(period, least_lines);
        let clocks = math.multiply(p, period, SENSOR_LINE);
        p.set(period, clocks);
        p.pause_until(task, Input::SceneBusy.is_zero());
    })
}

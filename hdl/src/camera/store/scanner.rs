//! From the lanes to one stream of pixels.

use hdrcam_protocol::camera::sensor::{BITS, WIDTH};

use crate::camera::bus::{Bus, Output, Setting};
use crate::prelude::*;
use crate::stream::{Coverage, Outlet, idle};

/// Clocks from deciding on a step to storing its pixel.
const IN_FLIGHT: usize = 4;

block! {
    /// Steps all lanes through a frame together, and zeroes what lies outside each one's frame.
    pub struct Scanner(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub running: Signal<Out, Bit>,
        pub lanes_ready: Signal<In, Bit>,
        pub step: Signal<Out, Bit>,
        pub sample: Vec<Wire<In>> = wires(lanes, BITS),
        pub columns: Vec<Wire<In>> = wires(lanes, Coverage::SPAN_BITS),
        pub rows: Vec<Wire<In>> = wires(lanes, Coverage::SPAN_BITS),
        pub valid: Signal<Out, Bit>,
        pub ready: Signal<In, Bit>,
        pub user: Signal<Out, Bit>,
        pub last: Signal<Out, Bit>,
        /// Every lane's sample, the first lowest.
        pub beat: Wire<Out> = Wire::new(lanes * BITS),
        idle: Constant<Marks> = idle(),
        sample_at: Vec<Number> = (0..lanes).map(|k| number(k * BITS)).collect(),
        steps: Signal<Local, Bit>,
        ends_frame: Signal<Local, Bit>,
        width: Setting = Setting::new(Output::Width, bits_for(WIDTH)),
        height: Setting = Setting::new(Output::Height, bits_for(WIDTH)),
        is_running: Delay<Bit>,
        may_step: Delay<Bit>,
        fresh: Delay<Bit>,
        across: Countdown = Countdown::new(WIDTH),
        down: Countdown = Countdown::new(WIDTH),
        marks: Delay<Marks>,
        late_marks: Delay<Marks> = Delay::by(2),
        coverage: Coverage = Coverage::new(lanes, 1),
        late_sample: Vec<Delay> = many(lanes, || Delay::register(BITS)),
        masked: Vec<Delay> = many(lanes, || Delay::register(BITS)),
        outlet: Outlet = Outlet::new(&vec![BITS; lanes], IN_FLIGHT),
    }
}

impl Logic for Scanner {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, width, height, is_running, may_step, fresh, across, down, marks);
        clock!(self, clock, late_marks, coverage, outlet);
        self.width.bus.next = self.bus.val();
        self.height.bus.next = self.bus.val();
        self.steps.next = self.may_step.q.val() & self.lanes_ready.val();
        self.ends_frame.next = self.steps.val() & self.across.last.val() & self.down.last.val();
        self.is_running.d.next = (self.is_running.q.val() | self.height.written.val())
            & !(self.ends_frame.val() | self.bus.val().reset);
        self.may_step.d.next =
            self.is_running.q.val() & self.outlet.room.val() & !self.ends_frame.val();
        self.fresh.d.next = !self.is_running.q.val() | (self.fresh.q.val() & !self.steps.val());
        self.running.next = self.is_running.q.val();
        self.step.next = self.steps.val();

        self.across.length.next = self.width.value.val();
        self.across.restart.next = self.height.written.val();
        self.across.step.next = self.steps.val();
        self.down.length.next = self.height.value.val();
        self.down.restart.next = self.height.written.val();
        self.down.step.next = self.steps.val() & self.across.last.val();
        self.marks.d.next = self.idle.val();
        if self.steps.val() {
            self.marks.d.next.valid = true;
            self.marks.d.next.frame_start = self.fresh.q.val();
            self.marks.d.next.line_end = self.across.last.val();
            self.marks.d.next.frame_end = self.ends_frame.val();
        }
        self.late_marks.d.next = self.marks.q.val();

        self.coverage.reset.next = self.bus.val().reset;
        self.coverage.marks.next = self.marks.q.val();
        self.outlet.reset.next = self.bus.val().reset;
        self.outlet.marks.next = self.late_marks.q.val();
        self.outlet.ready.next = self.ready.val();
        self.valid.next = self.outlet.valid.val();
        self.user.next = self.outlet.user.val();
        self.last.next = self.outlet.last.val();
        self.beat.next = 0.into();
        for k in 0..self.masked.len() {
            clock!(self, clock, late_sample[k], masked[k]);
            self.coverage.columns[k].next = self.columns[k].val();
            self.coverage.rows[k].next = self.rows[k].val();
            self.late_sample[k].d.next = self.sample[k].val();
            self.masked[k].d.next = self.late_sample[k].q.val();
            if self.coverage.outside[k].val() {
                self.masked[k].d.next = 0.into();
            }
            self.outlet.in_data[k].next = self.masked[k].q.val();
            self.beat.next =
                self.beat.val() | (self.outlet.out_data[k].val() << self.sample_at[k].val());
        }
    }
}

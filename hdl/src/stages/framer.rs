//! The way in.

use crate::prelude::*;
use crate::stream::{SkidBuffer, idle};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Between,
    Settling,
    Passing,
    Draining,
}

/// Makes whole frames of an AXI4-Stream, one at a time. What a line or frame lacks becomes
/// zero; what it has too much of, or what lies between frames, is dropped.
///
/// Latency: 2 clocks.
#[derive(LogicBlock)]
pub struct Framer {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Abandons the frame.
    pub reset: Signal<In, Bit>,
    /// Beats in a line.
    pub width: Wire<In>,
    /// Lines in a frame.
    pub height: Wire<In>,
    /// Starts no new frame.
    pub pause: Signal<In, Bit>,
    /// `tvalid`.
    pub valid: Signal<In, Bit>,
    /// `tready`.
    pub ready: Signal<Out, Bit>,
    /// `tuser`: start of frame.
    pub user: Signal<In, Bit>,
    /// `tlast`: end of line.
    pub last: Signal<In, Bit>,
    /// The beat's samples.
    pub samples_in: Vec<Wire<In>>,
    /// The pipeline can take a pixel.
    pub room: Signal<In, Bit>,
    /// Of `samples_out`.
    pub marks_out: Signal<Out, Marks>,
    /// A pixel's samples.
    pub samples_out: Vec<Wire<Out>>,
    /// A pulse [`SETTLE`](Self::SETTLE) clocks before each frame: the moment to change settings.
    pub starting: Signal<Out, Bit>,
    /// A pulse that says the frame has left the pipeline.
    pub finished: Signal<In, Bit>,
    /// From `starting` to `finished`.
    pub busy: Signal<Out, Bit>,
    /// The latest frame was padded or cut, or stray beats followed it.
    pub damaged: Signal<Out, Bit>,
    idle: Constant<Marks>,
    at_start: Signal<Local, Bit>,
    at_end: Signal<Local, Bit>,
    next_frame_waits: Signal<Local, Bit>,
    emit: Signal<Local, Bit>,
    genuine: Signal<Local, Bit>,
    inlet: SkidBuffer,
    phase: Delay<Phase>,
    start: Delay<Bit>,
    settled: Delay<Bit>,
    beat: Delay,
    may_emit: Delay<Bit>,
    fresh: Delay<Bit>,
    padding: Delay<Bit>,
    skipping: Delay<Bit>,
    flawed: Delay<Bit>,
    columns: Countdown,
    rows: Countdown,
    marks: Delay<Marks>,
    samples: Vec<Delay>,
}

impl Framer {
    /// Clocks from a beat to its pixel.
    pub const LATENCY: usize = 2;
    /// Clocks for new settings to reach every stage.
    pub const SETTLE: usize = 8;

    /// For the input of a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let samples = shape.samples();
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.beats())),
            height: Wire::new(bits_for(shape.height)),
            pause: Signal::default(),
            valid: Signal::default(),
            ready: Signal::default(),
            user: Signal::default(),
            last: Signal::default(),
            samples_in: wires(samples, shape.bits),
            room: Signal::default(),
            marks_out: Signal::default(),
            samples_out: wires(samples, shape.bits),
            starting: Signal::default(),
            finished: Signal::default(),
            busy: Signal::default(),
            damaged: Signal::default(),
            idle: idle(),
            at_start: Signal::default(),
            at_end: Signal::default(),
            next_frame_waits: Signal::default(),
            emit: Signal::default(),
            genuine: Signal::default(),
            inlet: SkidBuffer::new(&[vec![1, 1], vec![shape.bits; samples]].concat()),
            phase: Delay::default(),
            start: Delay::default(),
            settled: Delay::by(Self::SETTLE),
            beat: Delay::register(2),
            may_emit: Delay::default(),
            fresh: Delay::default(),
            padding: Delay::default(),
            skipping: Delay::default(),
            flawed: Delay::default(),
            columns: Countdown::new(shape.beats()),
            rows: Countdown::new(shape.height),
            marks: Delay::default(),
            samples: many(samples, || Delay::register(shape.bits)),
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inlet, start, settled, beat, may_emit, columns, rows, marks);
        dff_setup!(self, clock, phase, fresh, padding, skipping, flawed);
        self.inlet.reset.next = self.reset.val();
        self.inlet.in_valid.next = self.valid.val();
        self.ready.next = self.inlet.in_ready.val();
        self.inlet.in_data[0].next = bits::<64>(0) + self.user.val();
        self.inlet.in_data[1].next = bits::<64>(0) + self.last.val();
        self.at_start.next = self.inlet.out_valid.val() & self.inlet.out_data[0].val().any();
        self.at_end.next = self.inlet.out_data[1].val().any();

        // A column's count takes four clocks to update, so narrower lines are slowed.
        self.beat.d.next = self.beat.q.val() + 1;
        self.may_emit.d.next =
            self.room.val() & ((self.width.val() > 3) | (self.beat.q.val() == 0));

        // An early start of frame stays in the inlet, and the rest of this frame is padded.
        self.next_frame_waits.next = self.at_start.val() & !self.fresh.q.val();
        self.emit.next = (self.phase.q.val() == Phase::Passing)
            & self.may_emit.q.val()
            & !self.skipping.q.val()
            & (self.padding.q.val() | self.inlet.out_valid.val());
        self.genuine.next = !self.padding.q.val() & !self.next_frame_waits.val();
        self.inlet.out_ready.next = self.emit.val() & self.genuine.val();
        if (self.skipping.q.val() | (self.phase.q.val() == Phase::Between)) & !self.at_start.val() {
            self.inlet.out_ready.next = true;
            if self.inlet.out_valid.val() {
                self.flawed.d.next = true;
            }
        }
        if self.inlet.out_valid.val() & (self.at_start.val() | self.at_end.val()) {
            self.skipping.d.next = false;
        }

        self.columns.length.next = self.width.val();
        self.columns.restart.next = self.settled.q.val();
        self.columns.step.next = self.emit.val();
        self.rows.length.next = self.height.val();
        self.rows.restart.next = self.settled.q.val();
        self.rows.step.next = self.emit.val() & self.columns.last.val();
        self.marks.d.next = self.idle.val();
        if self.emit.val() {
            self.marks.d.next.valid = true;
            self.marks.d.next.frame_start = self.fresh.q.val();
            self.marks.d.next.line_end = self.columns.last.val();
            self.marks.d.next.frame_end = self.columns.last.val() & self.rows.last.val();
            self.fresh.d.next = false;
            self.padding.d.next = !self.columns.last.val()
                & (self.padding.q.val() | (self.genuine.val() & self.at_end.val()));
            self.skipping.d.next =
                self.columns.last.val() & self.genuine.val() & !self.at_end.val();
            if !self.genuine.val() | (self.at_end.val() != self.columns.last.val()) {
                self.flawed.d.next = true;
            }
        }

        self.start.d.next = false;
        self.settled.d.next = self.start.q.val();
        match self.phase.q.val() {
            Phase::Between => {
                if self.at_start.val() & !self.pause.val() {
                    self.start.d.next = true;
                    self.phase.d.next = Phase::Settling;
                }
            }
            Phase::Settling => {
                self.fresh.d.next = true;
                self.padding.d.next = false;
                self.flawed.d.next = false;
                if self.settled.q.val() {
                    self.phase.d.next = Phase::Passing;
                }
            }
            Phase::Passing => {
                if self.emit.val() & self.columns.last.val() & self.rows.last.val() {
                    self.phase.d.next = Phase::Draining;
                }
            }
            Phase::Draining => {
                if self.finished.val() {
                    self.phase.d.next = Phase::Between;
                }
            }
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Between;
            self.flawed.d.next = false;
        }

        for i in 0..self.samples.len() {
            clock!(self, clock, samples[i]);
            self.inlet.in_data[i + 2].next = self.samples_in[i].val();
            self.samples[i].d.next = 0.into();
            if self.genuine.val() {
                self.samples[i].d.next = self.inlet.out_data[i + 2].val();
            }
            self.samples_out[i].next = self.samples[i].q.val();
        }
        self.marks_out.next = self.marks.q.val();
        self.starting.next = self.start.q.val();
        self.busy.next = self.phase.q.val() != Phase::Between;
        self.damaged.next = self.flawed.q.val();
    }
}

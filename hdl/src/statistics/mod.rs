//! What the core counts in each frame, and the packet that reports it.

mod extremes;
mod greens;
mod histogram;
mod projections;
mod reporter;
mod summary;

pub use histogram::Histogram;
pub use projections::Projections;
pub use summary::Summary;

use hdrcam_protocol::layout::{HIGH_HALF, STATISTICS_WORD_BITS};

use crate::prelude::*;
use crate::stream::idle;
use greens::Greens;
use reporter::{Reporter, Steps};

/// Counts each exposure's green samples and the merge's luminance, then sends a packet with one
/// word for each exposure in every beat:
///
/// | Beats | Word `k` |
/// |---|---|
/// | 256 | exposure `k`'s brightness histogram |
/// | height | its rows: black samples in the low half, white in the high |
/// | width | its columns, likewise |
/// | 256 | word 0: the log-radiance histogram |
/// | 1 | word 0: the log-average; word 1: darkest in the low half, brightest in the high |
///
/// The next frame must wait for `finished`. Lines must take at least four clocks.
#[derive(LogicBlock)]
pub struct Statistics {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Clears the counts, if held for 260 clocks after the last pixel.
    pub reset: Signal<In, Bit>,
    /// Pixels in a line.
    pub width: Wire<In>,
    /// Lines in a frame.
    pub height: Wire<In>,
    /// Each exposure's `BayerPattern`.
    pub pattern: Vec<Wire<In>>,
    /// Each exposure's codes below this are black.
    pub low: Vec<Wire<In>>,
    /// Those above this are white.
    pub high: Vec<Wire<In>>,
    /// Of `sample`.
    pub marks_in: Signal<In, Marks>,
    /// Each exposure's mosaic, green or grey sample, above black.
    pub sample: Vec<Wire<In>>,
    /// Of `luminance`.
    pub luminance_marks: Signal<In, Marks>,
    /// Each lane's log luminance.
    pub luminance: Vec<Wire<In>>,
    /// The packet may go on.
    pub room: Signal<In, Bit>,
    /// Of `word`: `frame_start` on the packet's first beat, and both ends on its last.
    pub marks_out: Signal<Out, Marks>,
    /// The beat.
    pub word: Vec<Wire<Out>>,
    /// The latest frame's mean log luminance.
    pub log_average: Wire<Out>,
    /// A pulse after the packet.
    pub finished: Signal<Out, Bit>,
    idle: Constant<Marks>,
    brightness_shift: Number,
    radiance_shift: Number,
    high_half: Number,
    source: Vec<Wire<Local>>,
    taken: Wire<Local>,
    greens: Greens,
    reporter: Reporter,
    late_steps: Delay<Steps>,
    held_marks: Delay<Marks>,
    brightness: Vec<Histogram>,
    projections: Projections,
    radiance: Vec<Histogram>,
    summary: Summary,
    marks: Delay<Marks>,
    held_word: Vec<Delay>,
}

impl Statistics {
    /// Beats that may follow the fall of `room`.
    pub const IN_FLIGHT: usize = 2 + Histogram::LATENCY;

    /// For a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let (count, pixels) = (shape.exposures, shape.width * shape.height);
        let beats = pixels / shape.lanes;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.width)),
            height: Wire::new(bits_for(shape.height)),
            pattern: wires(count, 2),
            low: wires(count, shape.bits),
            high: wires(count, shape.bits),
            marks_in: Signal::default(),
            sample: wires(count * shape.lanes, shape.bits),
            luminance_marks: Signal::default(),
            luminance: wires(shape.lanes, LOG_BITS),
            room: Signal::default(),
            marks_out: Signal::default(),
            word: wires(count, Self::word_bits(shape)),
            log_average: Wire::new(LOG_BITS),
            finished: Signal::default(),
            idle: idle(),
            brightness_shift: number(shape.bits - BIN_BITS),
            radiance_shift: number(LOG_BITS - BIN_BITS),
            high_half: number(HIGH_HALF.offset),
            source: wires(count, Self::word_bits(shape)),
            taken: Wire::new(bits_for(pixels)),
            greens: Greens::new(shape, count * shape.lanes),
            reporter: Reporter::new(shape),
            late_steps: Delay::by(Histogram::LATENCY),
            held_marks: Delay::default(),
            brightness: many(Greens::histograms(shape), || Histogram::new(beats)),
            projections: Projections::new(shape, 2 * count),
            radiance: many(shape.lanes, || Histogram::new(beats)),
            summary: Summary::new(pixels, shape.lanes),
            marks: Delay::default(),
            held_word: many(count, || Delay::register(Self::word_bits(shape))),
        }
    }

    /// The bits of a word that can be set.
    pub fn word_bits(shape: Shape) -> usize {
        let half = LOG_BITS.max(bits_for(shape.width.max(shape.height)));
        STATISTICS_WORD_BITS.min(HIGH_HALF.offset + half)
    }
}

const _: () = assert!(Histogram::LATENCY == Projections::LATENCY);

impl Logic for Statistics {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, greens, reporter, late_steps, held_marks, projections);
        clock!(self, clock, summary, marks);
        self.greens.reset.next = self.reset.val();
        self.greens.marks.next = self.marks_in.val();
        self.held_marks.d.next = self.marks_in.val();

        self.reporter.reset.next = self.reset.val();
        self.reporter.width.next = self.width.val();
        self.reporter.height.next = self.height.val();
        self.reporter.room.next = self.room.val();
        self.reporter.samples_ended.next = self.marks_in.val().frame_end;
        self.reporter.luminance_ended.next = self.luminance_marks.val().frame_end;
        self.late_steps.d.next = self.reporter.steps.val();

        self.projections.restart.next = self.reset.val() | self.marks.q.val().frame_end;
        self.projections.marks.next = self.held_marks.q.val();
        self.projections.read_row.next = self.reporter.steps.val().row;
        self.projections.read_column.next = self.reporter.steps.val().column;

        self.summary.reset.next = self.reset.val();
        self.summary.restart.next = self.marks.q.val().frame_end;
        self.summary.marks.next = self.luminance_marks.val();

        for j in 0..self.sample.len() {
            self.greens.sample[j].next = self.sample[j].val();
            self.projections.hit[2 * j].next = self.greens.hit[2 * j].val();
            self.projections.hit[2 * j + 1].next = self.greens.hit[2 * j + 1].val();
        }
        for h in 0..self.brightness.len() {
            clock!(self, clock, brightness[h]);
            self.brightness[h].add.next = self.greens.counts[h].val();
            self.brightness[h].bin.next = self.greens.green[h].val() >> self.brightness_shift.val();
            self.brightness[h].take.next = self.reporter.steps.val().brightness | self.reset.val();
            self.brightness[h].taken_bin.next = self.reporter.bin.val();
        }
        for k in 0..self.word.len() {
            clock!(self, clock, held_word[k]);
            self.greens.pattern[k].next = self.pattern[k].val();
            self.greens.low[k].next = self.low[k].val();
            self.greens.high[k].next = self.high[k].val();
            self.taken.next = 0.into();
            for n in self.word.len()..(self.word.len() + 1) {
                for part in 0..(self.brightness.len() / self.word.len()) {
                    self.taken.next = self.taken.val() + self.brightness[part * n + k].taken.val();
                }
            }

            // Each source is zero unless it was just read.
            self.source[k].next = self.taken.val()
                | self.projections.count[2 * k].val()
                | (self.projections.count[2 * k + 1].val() << self.high_half.val());
            self.held_word[k].d.next = self.source[k].val();
            self.word[k].next = self.held_word[k].q.val();
        }
        self.taken.next = 0.into();
        for lane in 0..self.luminance.len() {
            clock!(self, clock, radiance[lane]);
            self.summary.luminance[lane].next = self.luminance[lane].val();
            self.radiance[lane].add.next = self.luminance_marks.val().valid;
            self.radiance[lane].bin.next = self.luminance[lane].val() >> self.radiance_shift.val();
            self.radiance[lane].take.next = self.reporter.steps.val().radiance | self.reset.val();
            self.radiance[lane].taken_bin.next = self.reporter.bin.val();
            self.taken.next = self.taken.val() + self.radiance[lane].taken.val();
        }
        self.held_word[0].d.next = self.source[0].val() | self.taken.val();
        if self.late_steps.q.val().summary {
            self.held_word[0].d.next = self.summary.log_average.val();
            self.held_word[1].d.next =
                self.summary.darkest.val() | (self.summary.brightest.val() << self.high_half.val());
        }

        self.marks.d.next = self.idle.val();
        self.marks.d.next.valid = self.late_steps.q.val().any;
        self.marks.d.next.frame_start = self.late_steps.q.val().first;
        self.marks.d.next.line_end = self.late_steps.q.val().summary;
        self.marks.d.next.frame_end = self.late_steps.q.val().summary;
        self.marks_out.next = self.marks.q.val();
        self.finished.next = self.marks.q.val().frame_end;
        self.log_average.next = self.summary.log_average.val();
    }
}

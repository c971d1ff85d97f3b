//! The order of the statistics packet.

use crate::prelude::*;

/// Clocks after a frame's last sample until every count is in its RAM.
const SETTLE: usize = 8;

/// Which source gives the packet's next beat.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Steps {
    pub brightness: Bit,
    pub row: Bit,
    pub column: Bit,
    pub radiance: Bit,
    pub summary: Bit,
    /// One of the five above.
    pub any: Bit,
    /// The packet's first beat.
    pub first: Bit,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Section {
    Counting,
    Brightness,
    Rows,
    Columns,
    Radiance,
    Summary,
}

/// Steps through the packet while there is room. The exposures' part goes out while the last
/// lines are still being merged.
#[derive(LogicBlock)]
pub struct Reporter {
    pub clock: Signal<In, Clock>,
    /// While set, `bin` sweeps round and round, so that the histograms can clear themselves.
    pub reset: Signal<In, Bit>,
    pub width: Wire<In>,
    pub height: Wire<In>,
    pub room: Signal<In, Bit>,
    pub samples_ended: Signal<In, Bit>,
    pub luminance_ended: Signal<In, Bit>,
    pub steps: Signal<Out, Steps>,
    /// The bin of a histogram's step.
    pub bin: Wire<Out>,
    bin_count: Number,
    step: Signal<Local, Bit>,
    samples_settled: Delay<Bit>,
    luminance_settled: Delay<Bit>,
    merged: Delay<Bit>,
    section: Delay<Section>,
    beats: Countdown,
    fresh: Delay<Bit>,
    held: Delay<Steps>,
    index: Delay,
    was_reset: Delay<Bit>,
}

impl Reporter {
    pub fn new(shape: Shape) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.width)),
            height: Wire::new(bits_for(shape.height)),
            room: Signal::default(),
            samples_ended: Signal::default(),
            luminance_ended: Signal::default(),
            steps: Signal::default(),
            bin: Wire::new(BIN_BITS),
            bin_count: number(BINS),
            step: Signal::default(),
            samples_settled: Delay::by(SETTLE),
            luminance_settled: Delay::by(SETTLE),
            merged: Delay::default(),
            section: Delay::default(),
            beats: Countdown::new(BINS.max(shape.width).max(shape.height)),
            fresh: Delay::default(),
            held: Delay::default(),
            index: Delay::register(BIN_BITS),
            was_reset: Delay::default(),
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, samples_settled, luminance_settled, beats, held, index, was_reset);
        dff_setup!(self, clock, merged, section, fresh);
        self.samples_settled.d.next = self.samples_ended.val();
        self.luminance_settled.d.next = self.luminance_ended.val();
        if self.luminance_settled.q.val() {
            self.merged.d.next = true;
        }

        self.step.next = self.room.val()
            & (self.section.q.val() != Section::Counting)
            & ((self.section.q.val() != Section::Radiance) | self.merged.q.val());
        self.beats.restart.next = self.section.q.val() == Section::Counting;
        self.beats.step.next = self.step.val();
        self.beats.length.next = self.bin_count.val();
        match self.section.q.val() {
            Section::Counting => {
                self.fresh.d.next = true;
                if self.samples_settled.q.val() {
                    self.section.d.next = Section::Brightness;
                }
            }
            Section::Brightness => {
                self.beats.length.next = self.height.val();
                if self.step.val() & self.beats.last.val() {
                    self.section.d.next = Section::Rows;
                }
            }
            Section::Rows => {
                self.beats.length.next = self.width.val();
                if self.step.val() & self.beats.last.val() {
                    self.section.d.next = Section::Columns;
                }
            }
            Section::Columns => {
                if self.step.val() & self.beats.last.val() {
                    self.section.d.next = Section::Radiance;
                }
            }
            Section::Radiance => {
                if self.step.val() & self.beats.last.val() {
                    self.section.d.next = Section::Summary;
                }
            }
            _ => {
                if self.step.val() {
                    self.merged.d.next = false;
                    self.section.d.next = Section::Counting;
                }
            }
        }
        if self.step.val() {
            self.fresh.d.next = false;
        }
        if self.reset.val() {
            self.merged.d.next = false;
            self.section.d.next = Section::Counting;
        }

        self.held.d.next.brightness =
            self.step.val() & (self.section.q.val() == Section::Brightness);
        self.held.d.next.row = self.step.val() & (self.section.q.val() == Section::Rows);
        self.held.d.next.column = self.step.val() & (self.section.q.val() == Section::Columns);
        self.held.d.next.radiance = self.step.val() & (self.section.q.val() == Section::Radiance);
        self.held.d.next.summary = self.step.val() & (self.section.q.val() == Section::Summary);
        self.held.d.next.any = self.step.val();
        self.held.d.next.first = self.step.val() & self.fresh.q.val();
        self.steps.next = self.held.q.val();

        self.was_reset.d.next = self.reset.val();
        self.index.d.next = self.index.q.val()
            + (self.held.q.val().brightness | self.held.q.val().radiance | self.reset.val());
        if self.was_reset.q.val() & !self.reset.val() {
            self.index.d.next = 0.into();
        }
        self.bin.next = self.index.q.val();
    }
}

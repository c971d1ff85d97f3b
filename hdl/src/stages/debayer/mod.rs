//! Malvar-He-Cutler interpolation of every exposure.

mod filters;
mod fold;
mod lines;
mod neighbourhood;

use crate::prelude::*;
use crate::stream::{LineWindow, Parity};
use filters::Filters;
use fold::Fold;
use lines::Lines;
use neighbourhood::Neighbourhood;

/// The window's reach from its centre, and its width.
const REACH: usize = 2;
const SPAN: usize = 2 * REACH + 1;

/// Turns each exposure's mosaic into red, green and blue with 5×5 filters, mirroring the frame
/// about its outer samples. Frames are at least 3×3 beats. After a frame's last pixel it makes the
/// last two lines by itself, and must be given no pixel until they are out.
///
/// Latency: 2 lines and at most [`LATENCY`](Self::LATENCY) clocks. Worst error: half a code.
#[derive(LogicBlock)]
pub struct Debayer {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Abandons the frame.
    pub reset: Signal<In, Bit>,
    /// Beats in a line.
    pub width: Wire<In>,
    /// Each exposure's `BayerPattern`.
    pub pattern: Vec<Wire<In>>,
    /// The pipeline can take a pixel.
    pub room: Signal<In, Bit>,
    /// Of `sample` and `clipped`.
    pub marks_in: Signal<In, Marks>,
    /// Each exposure's code above black.
    pub sample: Vec<Wire<In>>,
    /// Whether it reached white.
    pub clipped: Vec<Signal<In, Bit>>,
    /// Of `code` and `touched`.
    pub marks_out: Signal<Out, Marks>,
    /// Each channel of each exposure.
    pub code: Vec<Wire<Out>>,
    /// Whether a clipped sample went into each exposure's pixel.
    pub touched: Vec<Signal<Out, Bit>>,
    lines: Lines,
    folded: Delay<Marks>,
    window: LineWindow,
    gathered: Delay<Marks>,
    parity: Parity,
    filtered: Delay<Marks>,
    around: Neighbourhood,
    filters: Vec<Filters>,
    flag: Vec<Delay<Bit>>,
}

impl Debayer {
    /// Clocks from input to output, besides two lines.
    pub const LATENCY: usize =
        Lines::LATENCY + 2 * Fold::LATENCY - 1 + LineWindow::latency(REACH, 1) + Filters::LATENCY;

    /// For a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let (count, bits) = (shape.samples(), shape.bits);
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.beats())),
            pattern: wires(shape.exposures, 2),
            room: Signal::default(),
            marks_in: Signal::default(),
            sample: wires(count, bits),
            clipped: many(count, Signal::default),
            marks_out: Signal::default(),
            code: wires(3 * count, bits),
            touched: many(count, Signal::default),
            lines: Lines::new(shape),
            folded: Delay::by(Fold::LATENCY - 1),
            window: LineWindow::new(REACH, shape.lanes),
            gathered: Delay::by(Fold::LATENCY),
            parity: Parity::new(shape.lanes),
            filtered: Delay::by(Filters::LATENCY),
            around: Neighbourhood::new(shape, count),
            filters: many(count, || Filters::new(bits)),
            flag: many(count, || Delay::by(Filters::LATENCY)),
        }
    }
}

impl Logic for Debayer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lines, folded, window, gathered, parity, filtered, around);
        self.lines.reset.next = self.reset.val();
        self.lines.width.next = self.width.val();
        self.lines.room.next = self.room.val();
        self.lines.marks_in.next = self.marks_in.val();
        self.folded.d.next = self.lines.marks_out.val();
        self.window.reset.next = self.reset.val();
        self.window.marks_in.next = self.folded.q.val();
        self.gathered.d.next = self.window.marks_out.val();
        self.parity.reset.next = self.reset.val();
        self.parity.marks.next = self.gathered.q.val();
        self.filtered.d.next = self.gathered.q.val();
        self.marks_out.next = self.filtered.q.val();

        self.around.shift.next = self.window.shift.val();
        self.around.row_exists.next = self.lines.row_exists.val();
        for i in 0..self.around.column.len() {
            self.around.column[i].next = self.lines.column[i].val();
        }
        for n in self.pattern.len()..(self.pattern.len() + 1) {
            for j in 0..self.sample.len() {
                clock!(self, clock, filters[j], flag[j]);
                self.lines.sample[j].next = self.sample[j].val();
                self.lines.clipped[j].next = self.clipped[j].val();
                self.around.column_exists[j].next = self.window.in_line[j / n].val();
                self.around.column_clipped[j].next = self.lines.column_clipped[j].val();

                self.filters[j].blue_column.next =
                    self.parity.odd_column[j / n].val() ^ self.pattern[j % n].val().get_bit(0);
                self.filters[j].blue_row.next =
                    self.parity.odd_row.val() ^ self.pattern[j % n].val().get_bit(1);
                self.filters[j].centre.next = self.around.centre[j].val();
                self.filters[j].across.next = self.around.across[j].val();
                self.filters[j].down.next = self.around.down[j].val();
                self.filters[j].far_across.next = self.around.far_across[j].val();
                self.filters[j].far_down.next = self.around.far_down[j].val();
                self.filters[j].corners.next = self.around.corners[j].val();
                self.flag[j].d.next = self.around.touched[j].val();

                self.code[3 * j].next = self.filters[j].red.val();
                self.code[3 * j + 1].next = self.filters[j].green.val();
                self.code[3 * j + 2].next = self.filters[j].blue.val();
                self.touched[j].next = self.flag[j].q.val();
            }
        }
    }
}

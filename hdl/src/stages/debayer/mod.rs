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
/// about its outer samples. Frames are at least 3×3. After a frame's last pixel it makes the
/// last two lines by itself, and must be given no pixel until they are out.
///
/// Latency: 2 lines and [`LATENCY`](Self::LATENCY) clocks. Worst error: half a code.
#[derive(LogicBlock)]
pub struct Debayer {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Abandons the frame.
    pub reset: Signal<In, Bit>,
    /// Pixels in a line.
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
    around: Vec<Neighbourhood>,
    filters: Vec<Filters>,
    flag: Vec<Delay<Bit>>,
}

impl Debayer {
    /// Clocks from input to output, besides two lines.
    pub const LATENCY: usize =
        Lines::LATENCY + 2 * Fold::LATENCY - 1 + LineWindow::latency(REACH) + Filters::LATENCY;

    /// For a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let (count, bits) = (shape.exposures, shape.bits);
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.width)),
            pattern: wires(count, 2),
            room: Signal::default(),
            marks_in: Signal::default(),
            sample: wires(count, bits),
            clipped: many(count, Signal::default),
            marks_out: Signal::default(),
            code: wires(3 * count, bits),
            touched: many(count, Signal::default),
            lines: Lines::new(shape),
            folded: Delay::by(Fold::LATENCY - 1),
            window: LineWindow::new(REACH),
            gathered: Delay::by(Fold::LATENCY),
            parity: Parity::default(),
            filtered: Delay::by(Filters::LATENCY),
            around: many(count, || Neighbourhood::new(bits)),
            filters: many(count, || Filters::new(bits)),
            flag: many(count, || Delay::by(Filters::LATENCY)),
        }
    }
}

impl Logic for Debayer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lines, folded, window, gathered, parity, filtered);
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

        for k in 0..self.sample.len() {
            clock!(self, clock, around[k], filters[k], flag[k]);
            self.lines.sample[k].next = self.sample[k].val();
            self.lines.clipped[k].next = self.clipped[k].val();
            self.around[k].shift.next = self.window.shift.val();
            self.around[k].row_exists.next = self.lines.row_exists.val();
            self.around[k].column_exists.next = self.window.in_line.val();
            self.around[k].column_clipped.next = self.lines.column_clipped[k].val();
            self.around[k].below_2.next = self.lines.column[5 * k].val();
            self.around[k].below_1.next = self.lines.column[5 * k + 1].val();
            self.around[k].level.next = self.lines.column[5 * k + 2].val();
            self.around[k].above_1.next = self.lines.column[5 * k + 3].val();
            self.around[k].above_2.next = self.lines.column[5 * k + 4].val();

            self.filters[k].blue_column.next =
                self.parity.odd_column.val() ^ self.pattern[k].val().get_bit(0);
            self.filters[k].blue_row.next =
                self.parity.odd_row.val() ^ self.pattern[k].val().get_bit(1);
            self.filters[k].centre.next = self.around[k].centre.val();
            self.filters[k].across.next = self.around[k].across.val();
            self.filters[k].down.next = self.around[k].down.val();
            self.filters[k].far_across.next = self.around[k].far_across.val();
            self.filters[k].far_down.next = self.around[k].far_down.val();
            self.filters[k].corners.next = self.around[k].corners.val();
            self.flag[k].d.next = self.around[k].touched.val();

            self.code[3 * k].next = self.filters[k].red.val();
            self.code[3 * k + 1].next = self.filters[k].green.val();
            self.code[3 * k + 2].next = self.filters[k].blue.val();
            self.touched[k].next = self.flag[k].q.val();
        }
    }
}

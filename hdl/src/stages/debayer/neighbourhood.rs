//! From columns of five samples to the six sums that the filters use.

use super::{Fold, REACH, SPAN};
use crate::prelude::*;
use crate::stream::Taps;

block! {
    /// Folds each column, slides the results along the line, and folds again. Arrays have an
    /// element for each sample of a beat.
    ///
    /// Latency: a fold, the window, and a fold.
    pub struct Neighbourhood(shape: Shape, samples: usize) {
        pub clock: Signal<In, Clock>,
        /// Five for each, newest line first.
        pub column: Vec<Wire<In>> = wires(SPAN * samples, shape.bits),
        pub column_clipped: Vec<Wire<In>> = wires(samples, SPAN),
        pub row_exists: Wire<In> = Wire::new(SPAN),
        /// From the line window.
        pub shift: Signal<In, Bit>,
        pub column_exists: Vec<Wire<In>> = wires(samples, SPAN),
        pub centre: Vec<Wire<Out>> = wires(samples, shape.bits),
        /// Left plus right.
        pub across: Vec<Wire<Out>> = wires(samples, shape.bits + 1),
        /// Above plus below.
        pub down: Vec<Wire<Out>> = wires(samples, shape.bits + 1),
        /// The same, two samples away.
        pub far_across: Vec<Wire<Out>> = wires(samples, shape.bits + 1),
        pub far_down: Vec<Wire<Out>> = wires(samples, shape.bits + 1),
        /// The four diagonal neighbours.
        pub corners: Vec<Wire<Out>> = wires(samples, shape.bits + 2),
        /// One of these 13 samples is clipped.
        pub touched: Vec<Signal<Out, Bit>> = many(samples, Signal::default),
        vertical: Fold = Fold::new(samples, shape.bits),
        centres: Taps = taps(shape, shape.bits),
        inners: Taps = taps(shape, shape.bits + 1),
        outers: Taps = taps(shape, shape.bits + 1),
        middle_row: Fold = Fold::new(samples, shape.bits),
        next_rows: Fold = Fold::new(samples, shape.bits + 1),
        far_rows: Vec<Delay> = many(samples, || Delay::new(shape.bits + 1, Fold::LATENCY)),
        clipped: Vec<Delay> = many(samples, || Delay::new(SPAN, Fold::LATENCY - 1)),
        /// Bit `r`: a sample within `r` lines of the middle is clipped.
        reach: Vec<Delay> = registers(samples, REACH + 1),
        reaches: Taps = taps(shape, REACH + 1),
        any_clipped: Vec<Delay<Bit>> = many(samples, || Delay::by(Fold::LATENCY)),
    }
}

fn taps(shape: Shape, bits: usize) -> Taps {
    Taps::new(REACH, shape.lanes, shape.exposures, bits)
}

impl Logic for Neighbourhood {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, vertical, centres, inners, outers, middle_row, next_rows, reaches);
        self.centres.shift.next = self.shift.val();
        self.inners.shift.next = self.shift.val();
        self.outers.shift.next = self.shift.val();
        self.reaches.shift.next = self.shift.val();
        for i in 0..self.column.len() {
            self.vertical.tap[i].next = self.column[i].val();
            self.middle_row.tap[i].next = self.centres.q[i].val();
            self.next_rows.tap[i].next = self.inners.q[i].val();
        }
        for j in 0..self.centre.len() {
            clock!(self, clock, far_rows[j], clipped[j], reach[j], any_clipped[j]);
            self.vertical.exists[j].next = self.row_exists.val();
            self.centres.d[j].next = self.vertical.centre[j].val();
            self.inners.d[j].next = self.vertical.inner[j].val();
            self.outers.d[j].next = self.vertical.outer[j].val();

            self.middle_row.exists[j].next = self.column_exists[j].val();
            self.next_rows.exists[j].next = self.column_exists[j].val();
            self.far_rows[j].d.next = self.outers.q[5 * j + 2].val();
            self.centre[j].next = self.middle_row.centre[j].val();
            self.across[j].next = self.middle_row.inner[j].val();
            self.far_across[j].next = self.middle_row.outer[j].val();
            self.down[j].next = self.next_rows.centre[j].val();
            self.corners[j].next = self.next_rows.inner[j].val();
            self.far_down[j].next = self.far_rows[j].q.val();

            // A mirrored sample is also in the window where it really is, so flags need no mirror.
            self.clipped[j].d.next = self.column_clipped[j].val() & self.row_exists.val();
            self.reach[j].d.next = 0.into();
            if (self.clipped[j].q.val() & 0b00100).any() {
                self.reach[j].d.next = 0b111.into();
            } else if (self.clipped[j].q.val() & 0b01010).any() {
                self.reach[j].d.next = 0b110.into();
            } else if self.clipped[j].q.val().any() {
                self.reach[j].d.next = 0b100.into();
            }
            self.reaches.d[j].next = self.reach[j].q.val();
            self.any_clipped[j].d.next = self.reaches.q[5 * j + 2].val().get_bit(2)
                | (self.reaches.q[5 * j + 1].val().get_bit(1)
                    & self.column_exists[j].val().get_bit(1))
                | (self.reaches.q[5 * j + 3].val().get_bit(1)
                    & self.column_exists[j].val().get_bit(3))
                | (self.reaches.q[5 * j].val().get_bit(0) & self.column_exists[j].val().get_bit(0))
                | (self.reaches.q[5 * j + 4].val().get_bit(0)
                    & self.column_exists[j].val().get_bit(4));
            self.touched[j].next = self.any_clipped[j].q.val();
        }
    }
}

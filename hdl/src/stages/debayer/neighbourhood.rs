//! From columns of five samples to the six sums that the filters use.

use super::{Fold, REACH, SPAN};
use crate::prelude::*;
use crate::stream::Taps;

/// Folds each column, slides the results along the line, and folds again.
///
/// Latency: a fold, the window, and a fold.
#[derive(LogicBlock)]
pub struct Neighbourhood {
    pub clock: Signal<In, Clock>,
    pub below_2: Wire<In>,
    pub below_1: Wire<In>,
    pub level: Wire<In>,
    pub above_1: Wire<In>,
    pub above_2: Wire<In>,
    pub column_clipped: Wire<In>,
    pub row_exists: Wire<In>,
    /// From the line window.
    pub shift: Signal<In, Bit>,
    pub column_exists: Wire<In>,
    pub centre: Wire<Out>,
    /// Left plus right.
    pub across: Wire<Out>,
    /// Above plus below.
    pub down: Wire<Out>,
    /// The same, two samples away.
    pub far_across: Wire<Out>,
    pub far_down: Wire<Out>,
    /// The four diagonal neighbours.
    pub corners: Wire<Out>,
    /// One of these 13 samples is clipped.
    pub touched: Signal<Out, Bit>,
    vertical: Fold,
    centres: Taps,
    inners: Taps,
    outers: Taps,
    middle_row: Fold,
    next_rows: Fold,
    far_rows: Delay,
    clipped: Delay,
    /// Bit `r`: a sample within `r` lines of the middle is clipped.
    reach: Delay,
    reaches: Taps,
    any_clipped: Delay<Bit>,
}

impl Neighbourhood {
    pub fn new(bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            below_2: Wire::new(bits),
            below_1: Wire::new(bits),
            level: Wire::new(bits),
            above_1: Wire::new(bits),
            above_2: Wire::new(bits),
            column_clipped: Wire::new(SPAN),
            row_exists: Wire::new(SPAN),
            shift: Signal::default(),
            column_exists: Wire::new(SPAN),
            centre: Wire::new(bits),
            across: Wire::new(bits + 1),
            down: Wire::new(bits + 1),
            far_across: Wire::new(bits + 1),
            far_down: Wire::new(bits + 1),
            corners: Wire::new(bits + 2),
            touched: Signal::default(),
            vertical: Fold::new(bits),
            centres: Taps::new(REACH, bits),
            inners: Taps::new(REACH, bits + 1),
            outers: Taps::new(REACH, bits + 1),
            middle_row: Fold::new(bits),
            next_rows: Fold::new(bits + 1),
            far_rows: Delay::new(bits + 1, Fold::LATENCY),
            clipped: Delay::new(SPAN, Fold::LATENCY - 1),
            reach: Delay::register(REACH + 1),
            reaches: Taps::new(REACH, REACH + 1),
            any_clipped: Delay::by(Fold::LATENCY),
        }
    }
}

impl Logic for Neighbourhood {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, vertical, centres, inners, outers, middle_row, next_rows, far_rows);
        clock!(self, clock, clipped, reach, reaches, any_clipped);
        self.vertical.exists.next = self.row_exists.val();
        self.vertical.tap[0].next = self.below_2.val();
        self.vertical.tap[1].next = self.below_1.val();
        self.vertical.tap[2].next = self.level.val();
        self.vertical.tap[3].next = self.above_1.val();
        self.vertical.tap[4].next = self.above_2.val();

        self.centres.shift.next = self.shift.val();
        self.centres.d.next = self.vertical.centre.val();
        self.inners.shift.next = self.shift.val();
        self.inners.d.next = self.vertical.inner.val();
        self.outers.shift.next = self.shift.val();
        self.outers.d.next = self.vertical.outer.val();

        self.middle_row.exists.next = self.column_exists.val();
        self.next_rows.exists.next = self.column_exists.val();
        for i in 0..SPAN {
            self.middle_row.tap[i].next = self.centres.q[i].val();
            self.next_rows.tap[i].next = self.inners.q[i].val();
        }
        self.far_rows.d.next = self.outers.q[2].val();
        self.centre.next = self.middle_row.centre.val();
        self.across.next = self.middle_row.inner.val();
        self.far_across.next = self.middle_row.outer.val();
        self.down.next = self.next_rows.centre.val();
        self.corners.next = self.next_rows.inner.val();
        self.far_down.next = self.far_rows.q.val();

        // A mirrored sample is also in the window where it really is, so flags need no mirror.
        self.clipped.d.next = self.column_clipped.val() & self.row_exists.val();
        self.reach.d.next = 0.into();
        if (self.clipped.q.val() & 0b00100).any() {
            self.reach.d.next = 0b111.into();
        } else if (self.clipped.q.val() & 0b01010).any() {
            self.reach.d.next = 0b110.into();
        } else if self.clipped.q.val().any() {
            self.reach.d.next = 0b100.into();
        }
        self.reaches.shift.next = self.shift.val();
        self.reaches.d.next = self.reach.q.val();
        self.any_clipped.d.next = self.reaches.q[2].val().get_bit(2)
            | (self.reaches.q[1].val().get_bit(1) & self.column_exists.val().get_bit(1))
            | (self.reaches.q[3].val().get_bit(1) & self.column_exists.val().get_bit(3))
            | (self.reaches.q[0].val().get_bit(0) & self.column_exists.val().get_bit(0))
            | (self.reaches.q[4].val().get_bit(0) & self.column_exists.val().get_bit(4));
        self.touched.next = self.any_clipped.q.val();
    }
}

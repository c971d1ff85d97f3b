//! Where a pixel stands in the mosaic.

use crate::prelude::*;

/// Follows a stream to tell whether the pixel now at `marks` is in an odd column and row.
#[derive(Default, LogicBlock)]
pub struct Parity {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Returns to the top left.
    pub reset: Signal<In, Bit>,
    /// The stream.
    pub marks: Signal<In, Marks>,
    /// The column is odd.
    pub odd_column: Signal<Out, Bit>,
    /// The row is odd.
    pub odd_row: Signal<Out, Bit>,
    column: Delay<Bit>,
    row: Delay<Bit>,
}

impl Logic for Parity {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, column, row);
        self.column.d.next = (self.column.q.val() ^ self.marks.val().valid)
            & !(self.marks.val().line_end | self.reset.val());
        self.row.d.next = (self.row.q.val() ^ self.marks.val().line_end)
            & !(self.marks.val().frame_end | self.reset.val());
        self.odd_column.next = self.column.q.val();
        self.odd_row.next = self.row.q.val();
    }
}

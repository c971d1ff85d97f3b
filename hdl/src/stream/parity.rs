//! Where a pixel stands in the mosaic.

use crate::prelude::*;

block! {
    /// Follows a stream to tell whether the pixels now at `marks` are in an odd column and row.
    pub struct Parity(lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Returns to the top left.
        pub reset: Signal<In, Bit>,
        /// The stream.
        pub marks: Signal<In, Marks>,
        /// Each lane's column is odd.
        pub odd_column: Vec<Signal<Out, Bit>> = many(lanes, Signal::default),
        /// The row is odd.
        pub odd_row: Signal<Out, Bit>,
        column: Delay<Bit>,
        row: Delay<Bit>,
        _pairs: usize = lanes / 2,
    }
}

impl Logic for Parity {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, column, row);
        self.column.d.next = (self.column.q.val() ^ self.marks.val().valid)
            & !(self.marks.val().line_end | self.reset.val());
        self.row.d.next = (self.row.q.val() ^ self.marks.val().line_end)
            & !(self.marks.val().frame_end | self.reset.val());
        self.odd_column[0].next = self.column.q.val();
        for pair in 0..self._pairs {
            self.odd_column[2 * pair].next = false;
            self.odd_column[2 * pair + 1].next = true;
        }
        self.odd_row.next = self.row.q.val();
    }
}

//! Which exposures have a pixel.

use crate::prelude::*;

const POSITION_BITS: usize = 11;

block! {
    /// Follows a stream, and tells `latency` clocks later which of `count` windows its pixel was
    /// outside. A shifted frame lacks one side of each axis, so an axis is one edge: the
    /// positions below it, or with [`FROM`](Self::FROM) added, the others.
    pub struct Coverage(count: usize, latency: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Returns to the top left.
        pub reset: Signal<In, Bit>,
        /// The stream.
        pub marks: Signal<In, Marks>,
        /// Each window's edge among the columns.
        pub columns: Vec<Wire<In>> = wires(count, Self::EDGE_BITS),
        /// And among the rows.
        pub rows: Vec<Wire<In>> = wires(count, Self::EDGE_BITS),
        /// For each window.
        pub outside: Vec<Signal<Out, Bit>> = many(count, Signal::default),
        from: Number = number(Self::FROM),
        column_edge: Wire<Local> = Wire::new(POSITION_BITS),
        row_edge: Wire<Local> = Wire::new(POSITION_BITS),
        column: Delay = Delay::register(POSITION_BITS),
        row: Delay = Delay::register(POSITION_BITS),
        missed: Vec<Delay<Bit>> = many(count, || Delay::by(latency)),
    }
}

impl Coverage {
    /// Turns an edge round.
    pub const FROM: u32 = 1 << POSITION_BITS;
    /// The width of an edge.
    pub const EDGE_BITS: usize = POSITION_BITS + 1;
}

impl Logic for Coverage {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, column, row);
        self.column.d.next = self.column.q.val() + self.marks.val().valid;
        self.row.d.next = self.row.q.val() + self.marks.val().line_end;
        if self.marks.val().line_end | self.reset.val() {
            self.column.d.next = 0.into();
        }
        if self.marks.val().frame_end | self.reset.val() {
            self.row.d.next = 0.into();
        }
        for k in 0..self.missed.len() {
            clock!(self, clock, missed[k]);
            self.column_edge.next = self.columns[k].val();
            self.row_edge.next = self.rows[k].val();
            self.missed[k].d.next = ((self.column.q.val() < self.column_edge.val())
                == (self.columns[k].val() & self.from.val()).any())
                | ((self.row.q.val() < self.row_edge.val())
                    == (self.rows[k].val() & self.from.val()).any());
            self.outside[k].next = self.missed[k].q.val();
        }
    }
}

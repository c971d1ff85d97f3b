//! Which exposures have a pixel.

use crate::prelude::*;

block! {
    /// Follows a stream, and tells `latency` clocks later which of `count` windows its pixel was
    /// outside. Along each axis a window is a span: its first position, and above that its end.
    pub struct Coverage(count: usize, latency: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Returns to the top left.
        pub reset: Signal<In, Bit>,
        /// The stream.
        pub marks: Signal<In, Marks>,
        /// Each window's span of columns.
        pub columns: Vec<Wire<In>> = wires(count, Self::SPAN_BITS),
        /// And of rows.
        pub rows: Vec<Wire<In>> = wires(count, Self::SPAN_BITS),
        /// For each window.
        pub outside: Vec<Signal<Out, Bit>> = many(count, Signal::default),
        end_at: Number = number(Self::POSITION_BITS),
        left: Wire<Local> = Wire::new(Self::POSITION_BITS),
        top: Wire<Local> = Wire::new(Self::POSITION_BITS),
        column: Delay = Delay::register(Self::POSITION_BITS),
        row: Delay = Delay::register(Self::POSITION_BITS),
        missed: Vec<Delay<Bit>> = many(count, || Delay::by(latency)),
    }
}

impl Coverage {
    /// The width of a position.
    pub const POSITION_BITS: usize = 11;
    /// The width of a span.
    pub const SPAN_BITS: usize = 2 * Self::POSITION_BITS;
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
            self.left.next = self.columns[k].val();
            self.top.next = self.rows[k].val();
            self.missed[k].d.next = (self.column.q.val() < self.left.val())
                | (self.column.q.val() >= (self.columns[k].val() >> self.end_at.val()))
                | (self.row.q.val() < self.top.val())
                | (self.row.q.val() >= (self.rows[k].val() >> self.end_at.val()));
            self.outside[k].next = self.missed[k].q.val();
        }
    }
}

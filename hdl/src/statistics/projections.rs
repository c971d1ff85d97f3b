//! Row and column histograms of bitmaps (Guthier et al.).

use crate::prelude::*;

/// Counts the set pixels in each row and column of two bitmaps for each exposure. After a
/// frame, each read gives the next row or column.
///
/// Latency: 4 clocks from a read to `count`.
#[derive(LogicBlock)]
pub struct Projections {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Makes ready for a frame.
    pub restart: Signal<In, Bit>,
    /// Of `hit`. A line takes at least four clocks.
    pub marks: Signal<In, Marks>,
    /// Each bitmap's pixel; clear on idle clocks.
    pub hit: Vec<Signal<In, Bit>>,
    /// Reads the next row.
    pub read_row: Signal<In, Bit>,
    /// Reads the next column.
    pub read_column: Signal<In, Bit>,
    /// Each bitmap's count there, and zero on other clocks.
    pub count: Vec<Wire<Out>>,
    held: Delay<Marks>,
    held_hit: Vec<Delay<Bit>>,
    reading_row: Delay<Bit>,
    reading_column: Delay<Bit>,
    x: Delay,
    y: Delay,
    // Rows.
    row_ended: Delay<Bit>,
    row_address: Delay,
    row_sum: Vec<Delay>,
    rows: Ram,
    // Columns.
    below_first_row: Delay<Bit>,
    continues: Delay<Bit>,
    late_hit: Vec<Delay<Bit>>,
    column_sum: Vec<Delay>,
    column_write: Delay<Bit>,
    column_address: Delay,
    columns: Ram,
    // Reading.
    row_is_read: Delay<Bit>,
    column_is_read: Delay<Bit>,
    result: Vec<Delay>,
}

impl Projections {
    /// Clocks from a read to `count`.
    pub const LATENCY: usize = Ram::LATENCY + 2;

    /// For a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let maps = 2 * shape.exposures;
        let (in_row, in_column) = (bits_for(shape.width), bits_for(shape.height));
        Self {
            clock: Signal::default(),
            restart: Signal::default(),
            marks: Signal::default(),
            hit: many(maps, Signal::default),
            read_row: Signal::default(),
            read_column: Signal::default(),
            count: wires(maps, in_row.max(in_column)),
            held: Delay::default(),
            held_hit: many(maps, Delay::default),
            reading_row: Delay::default(),
            reading_column: Delay::default(),
            x: Delay::register(clog2(shape.width)),
            y: Delay::register(clog2(shape.height)),
            row_ended: Delay::default(),
            row_address: Delay::register(clog2(shape.height)),
            row_sum: many(maps, || Delay::register(in_row)),
            rows: Ram::new(RamKind::Block, shape.height, &vec![in_row; maps]),
            below_first_row: Delay::default(),
            continues: Delay::by(Ram::LATENCY),
            late_hit: many(maps, || Delay::by(Ram::LATENCY)),
            column_sum: many(maps, || Delay::register(in_column)),
            column_write: Delay::by(Ram::LATENCY + 1),
            column_address: Delay::new(clog2(shape.width), Ram::LATENCY + 1),
            columns: Ram::new(RamKind::Block, shape.width, &vec![in_column; maps]),
            row_is_read: Delay::by(Ram::LATENCY),
            column_is_read: Delay::by(Ram::LATENCY),
            result: many(maps, || Delay::register(in_row.max(in_column))),
        }
    }
}

impl Logic for Projections {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held, reading_row, reading_column, x, y, row_ended, row_address, rows);
        clock!(self, clock, below_first_row, continues, column_write, column_address, columns);
        clock!(self, clock, row_is_read, column_is_read);
        self.held.d.next = self.marks.val();
        self.reading_row.d.next = self.read_row.val();
        self.reading_column.d.next = self.read_column.val();
        self.x.d.next = self.x.q.val() + (self.held.q.val().valid | self.reading_column.q.val());
        if self.held.q.val().line_end | self.restart.val() {
            self.x.d.next = 0.into();
        }
        self.y.d.next = self.y.q.val() + (self.held.q.val().line_end | self.reading_row.q.val());
        self.below_first_row.d.next = self.below_first_row.q.val() | self.held.q.val().line_end;
        if self.held.q.val().frame_end | self.restart.val() {
            self.y.d.next = 0.into();
            self.below_first_row.d.next = false;
        }

        self.row_ended.d.next = self.held.q.val().line_end | self.restart.val();
        self.row_address.d.next = self.y.q.val();
        self.rows.write.next = self.row_ended.q.val();
        self.rows.write_address.next = self.row_address.q.val();
        self.rows.read.next = true;
        self.rows.read_address.next = self.y.q.val();

        self.continues.d.next = self.below_first_row.q.val();
        self.column_write.d.next = self.held.q.val().valid;
        self.column_address.d.next = self.x.q.val();
        self.columns.write.next = self.column_write.q.val();
        self.columns.write_address.next = self.column_address.q.val();
        self.columns.read.next = true;
        self.columns.read_address.next = self.x.q.val();

        self.row_is_read.d.next = self.reading_row.q.val();
        self.column_is_read.d.next = self.reading_column.q.val();
        for i in 0..self.hit.len() {
            clock!(self, clock, held_hit[i], row_sum[i], late_hit[i], column_sum[i], result[i]);
            self.held_hit[i].d.next = self.hit[i].val();
            self.row_sum[i].d.next = self.row_sum[i].q.val() + self.held_hit[i].q.val();
            if self.row_ended.q.val() {
                self.row_sum[i].d.next = bits::<64>(0) + self.held_hit[i].q.val();
            }
            self.rows.write_data[i].next = self.row_sum[i].q.val();

            self.late_hit[i].d.next = self.held_hit[i].q.val();
            self.column_sum[i].d.next = bits::<64>(0) + self.late_hit[i].q.val();
            if self.continues.q.val() {
                self.column_sum[i].d.next =
                    self.columns.read_data[i].val() + self.late_hit[i].q.val();
            }
            self.columns.write_data[i].next = self.column_sum[i].q.val();

            self.result[i].d.next = 0.into();
            if self.row_is_read.q.val() {
                self.result[i].d.next = self.rows.read_data[i].val();
            } else if self.column_is_read.q.val() {
                self.result[i].d.next = self.columns.read_data[i].val();
            }
            self.count[i].next = self.result[i].q.val();
        }
    }
}

//! Row and column histograms of bitmaps (Guthier et al.).

use hdrcam_model::InputKind;

use crate::prelude::*;

/// The bits of a count along `pixels`, of which a mosaic has half green.
fn count_bits(shape: Shape, pixels: usize) -> usize {
    bits_for(if shape.input == InputKind::Bayer { pixels.div_ceil(2) } else { pixels })
}

block! {
    /// Counts the set pixels in each row and column of `maps` bitmaps. After a frame, each read
    /// gives the next row or column.
    ///
    /// Latency: 4 clocks from a read to `count`.
    pub struct Projections(shape: Shape, maps: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Makes ready for a frame.
        pub restart: Signal<In, Bit>,
        /// Of `hit`. A line takes at least four clocks.
        pub marks: Signal<In, Marks>,
        /// Each bitmap's pixel in each lane; clear on idle clocks.
        pub hit: Vec<Signal<In, Bit>> = many(maps * shape.lanes, Signal::default),
        /// Reads the next row.
        pub read_row: Signal<In, Bit>,
        /// Reads the next column.
        pub read_column: Signal<In, Bit>,
        /// Each bitmap's count there, and zero on other clocks.
        pub count: Vec<Wire<Out>> = wires(maps, count_bits(shape, shape.width.max(shape.height))),
        last_lane: Number = number(shape.lanes - 1),
        held: Delay<Marks>,
        hits: Wire<Local> = Wire::new(bits_for(shape.lanes)),
        reading_row: Delay<Bit>,
        reading_column: Delay<Bit>,
        x: Delay = Delay::register(clog2(shape.beats())),
        y: Delay = Delay::register(clog2(shape.height)),
        // Rows.
        row_hits: Vec<Delay> = registers(maps, bits_for(shape.lanes)),
        row_ended: Delay<Bit>,
        row_address: Delay = Delay::register(clog2(shape.height)),
        row_sum: Vec<Delay> = registers(maps, count_bits(shape, shape.width)),
        rows: Ram = Ram::new(RamKind::Block, shape.height, &vec![count_bits(shape, shape.width); maps]),
        // Columns.
        below_first_row: Delay<Bit>,
        continues: Delay<Bit> = Delay::by(Ram::LATENCY),
        late_hit: Vec<Delay<Bit>> = many(maps * shape.lanes, || Delay::by(1 + Ram::LATENCY)),
        column_sum: Vec<Delay> = registers(maps * shape.lanes, count_bits(shape, shape.height)),
        column_write: Delay<Bit> = Delay::by(Ram::LATENCY + 1),
        column_address: Delay = Delay::new(clog2(shape.beats()), Ram::LATENCY + 1),
        columns: Ram = Ram::new(
            RamKind::Block,
            shape.beats(),
            &vec![count_bits(shape, shape.height); maps * shape.lanes]
        ),
        // Reading.
        counted_lanes: Delay = Delay::register(2),
        lane: Wire<Local> = Wire::new(2),
        lane_read: Delay = Delay::new(2, Ram::LATENCY),
        row_is_read: Delay<Bit> = Delay::by(Ram::LATENCY),
        column_is_read: Delay<Bit> = Delay::by(Ram::LATENCY),
        result: Vec<Delay> = registers(maps, count_bits(shape, shape.width.max(shape.height))),
    }
}

impl Projections {
    /// Clocks from a read to `count`.
    pub const LATENCY: usize = Ram::LATENCY + 2;
}

impl Logic for Projections {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held, reading_row, reading_column, x, y, row_ended, row_address, rows);
        clock!(self, clock, below_first_row, continues, column_write, column_address, columns);
        clock!(self, clock, counted_lanes, lane_read, row_is_read, column_is_read);
        self.held.d.next = self.marks.val();
        self.reading_row.d.next = self.read_row.val();
        self.reading_column.d.next = self.read_column.val();
        self.counted_lanes.d.next = self.counted_lanes.q.val() + self.reading_column.q.val();
        self.lane.next = self.counted_lanes.q.val() & self.last_lane.val();
        self.x.d.next = self.x.q.val()
            + (self.held.q.val().valid
                | (self.reading_column.q.val() & (self.lane.val() == self.last_lane.val())));
        if self.held.q.val().line_end | self.restart.val() {
            self.x.d.next = 0.into();
            self.counted_lanes.d.next = 0.into();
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
        for j in 0..self.hit.len() {
            clock!(self, clock, late_hit[j], column_sum[j]);
            self.late_hit[j].d.next = self.hit[j].val();
            self.column_sum[j].d.next = bits::<64>(0) + self.late_hit[j].q.val();
            if self.continues.q.val() {
                self.column_sum[j].d.next =
                    self.columns.read_data[j].val() + self.late_hit[j].q.val();
            }
            self.columns.write_data[j].next = self.column_sum[j].q.val();
        }

        self.lane_read.d.next = self.lane.val();
        self.row_is_read.d.next = self.reading_row.q.val();
        self.column_is_read.d.next = self.reading_column.q.val();
        for n in self.count.len()..(self.count.len() + 1) {
            for i in 0..self.count.len() {
                clock!(self, clock, row_hits[i], row_sum[i], result[i]);
                self.hits.next = 0.into();
                self.result[i].d.next = self.columns.read_data[i].val();
                for lane in 0..(self.hit.len() / self.count.len()) {
                    self.hits.next = self.hits.val() + self.hit[lane * n + i].val();
                    if self.lane_read.q.val().index() == lane {
                        self.result[i].d.next = self.columns.read_data[lane * n + i].val();
                    }
                }
                self.row_hits[i].d.next = self.hits.val();
                self.row_sum[i].d.next = self.row_sum[i].q.val() + self.row_hits[i].q.val();
                if self.row_ended.q.val() {
                    self.row_sum[i].d.next = self.row_hits[i].q.val();
                }
                self.rows.write_data[i].next = self.row_sum[i].q.val();

                if self.row_is_read.q.val() {
                    self.result[i].d.next = self.rows.read_data[i].val();
                }
                if !(self.row_is_read.q.val() | self.column_is_read.q.val()) {
                    self.result[i].d.next = 0.into();
                }
                self.count[i].next = self.result[i].q.val();
            }
        }
    }
}

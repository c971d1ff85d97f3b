//! The line buffer.

use super::SPAN;
use crate::prelude::*;
use crate::stream::idle;

/// Gives each sample with the four above it, and runs two more lines after a frame's end.
///
/// Latency: 3 clocks.
#[derive(LogicBlock)]
pub struct Lines {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub width: Wire<In>,
    pub room: Signal<In, Bit>,
    pub marks_in: Signal<In, Marks>,
    pub sample: Vec<Wire<In>>,
    pub clipped: Vec<Signal<In, Bit>>,
    /// Of the column's middle sample.
    pub marks_out: Signal<Out, Marks>,
    /// Five samples for each of `sample`, newest line first.
    pub column: Vec<Wire<Out>>,
    /// Their clipped flags, newest in bit 0.
    pub column_clipped: Vec<Wire<Out>>,
    /// Which of the five lines are in the frame.
    pub row_exists: Wire<Out>,
    idle: Constant<Marks>,
    step: Signal<Local, Bit>,
    exists: Wire<Local>,
    columns: Countdown,
    active: Delay<Bit>,
    flushing: Delay<Bit>,
    line_start: Delay<Bit>,
    /// Which of the four stored lines are in the frame.
    stored: Delay,
    marks: Delay<Marks>,
    rows: Delay,
    stepped: Delay<Bit>,
    read_address: Delay,
    write_address: Delay,
    newest: Vec<Delay>,
    newest_clipped: Vec<Delay<Bit>>,
    /// For each of `sample`, four samples and then their flags.
    ram: Ram,
}

impl Lines {
    pub const LATENCY: usize = 1 + Ram::LATENCY;

    pub fn new(shape: Shape) -> Self {
        let (count, bits) = (shape.samples(), shape.bits);
        // Addresses count down from the width to 1, and a power of two wraps to 0.
        let depth = (shape.beats() + 1).min(shape.beats().next_power_of_two());
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.beats())),
            room: Signal::default(),
            marks_in: Signal::default(),
            sample: wires(count, bits),
            clipped: many(count, Signal::default),
            marks_out: Signal::default(),
            column: wires(SPAN * count, bits),
            column_clipped: wires(count, SPAN),
            row_exists: Wire::new(SPAN),
            idle: idle(),
            step: Signal::default(),
            exists: Wire::new(SPAN),
            columns: Countdown::new(shape.beats()),
            active: Delay::default(),
            flushing: Delay::default(),
            line_start: Delay::default(),
            stored: Delay::register(SPAN - 1),
            marks: Delay::by(Self::LATENCY),
            rows: Delay::new(SPAN, Self::LATENCY),
            stepped: Delay::by(Self::LATENCY),
            read_address: Delay::register(clog2(depth)),
            write_address: Delay::new(clog2(depth), Ram::LATENCY),
            newest: many(count, || Delay::new(bits, Self::LATENCY)),
            newest_clipped: many(count, || Delay::by(Self::LATENCY)),
            ram: Ram::new(RamKind::Block, depth, &[bits, bits, bits, bits, SPAN - 1].repeat(count)),
        }
    }
}

impl Logic for Lines {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, columns, marks, rows, stepped, read_address, write_address, ram);
        dff_setup!(self, clock, active, flushing, line_start, stored);
        self.step.next = self.marks_in.val().valid | (self.flushing.q.val() & self.room.val());
        self.columns.length.next = self.width.val();
        self.columns.restart.next = !self.active.q.val();
        self.columns.step.next = self.step.val();

        self.exists.next = (self.stored.q.val() << 1) | 1;
        if self.flushing.q.val() {
            self.exists.next = self.stored.q.val() << 1;
        }
        self.marks.d.next = self.idle.val();
        if self.step.val() & self.exists.val().get_bit(2) {
            self.marks.d.next.valid = true;
            self.marks.d.next.frame_start = self.line_start.q.val() & !self.exists.val().get_bit(3);
            self.marks.d.next.line_end = self.columns.last.val();
            self.marks.d.next.frame_end = self.columns.last.val() & !self.exists.val().get_bit(1);
        }
        if self.step.val() {
            self.active.d.next = true;
            self.line_start.d.next = self.columns.last.val();
            if self.columns.last.val() {
                self.stored.d.next = self.exists.val();
            }
        }
        if self.marks_in.val().frame_end {
            self.flushing.d.next = true;
        }
        if self.reset.val()
            | (self.step.val()
                & self.columns.last.val()
                & self.flushing.q.val()
                & !self.exists.val().get_bit(1))
        {
            self.active.d.next = false;
            self.flushing.d.next = false;
            self.stored.d.next = 0.into();
        }
        self.rows.d.next = self.exists.val();
        self.row_exists.next = self.rows.q.val();
        self.marks_out.next = self.marks.q.val();

        // Each column is read, and written back one line older.
        self.stepped.d.next = self.step.val();
        self.read_address.d.next = self.columns.remaining.val();
        self.write_address.d.next = self.read_address.q.val();
        self.ram.read.next = true;
        self.ram.read_address.next = self.read_address.q.val();
        self.ram.write.next = self.stepped.q.val();
        self.ram.write_address.next = self.write_address.q.val();
        for k in 0..self.sample.len() {
            clock!(self, clock, newest[k], newest_clipped[k]);
            self.newest[k].d.next = self.sample[k].val();
            self.newest_clipped[k].d.next = self.clipped[k].val();
            self.column[5 * k].next = self.newest[k].q.val();
            for line in 0..4 {
                self.column[5 * k + line + 1].next = self.ram.read_data[5 * k + line].val();
                self.ram.write_data[5 * k + line].next = self.column[5 * k + line].val();
            }
            self.column_clipped[k].next =
                (self.ram.read_data[5 * k + 4].val() << 1) + self.newest_clipped[k].q.val();
            self.ram.write_data[5 * k + 4].next = self.column_clipped[k].val();
        }
    }
}

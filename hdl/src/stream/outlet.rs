//! From the free-running pipeline to an AXI4-Stream master.

use crate::prelude::*;

/// A FIFO that asks for a pause when half full, and so can take half its depth after that.
///
/// Latency: 4 clocks.
#[derive(LogicBlock)]
pub struct Outlet {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Empties the FIFO.
    pub reset: Signal<In, Bit>,
    /// Of the beat to store.
    pub marks: Signal<In, Marks>,
    /// Its fields.
    pub in_data: Vec<Wire<In>>,
    /// More beats may be started.
    pub room: Signal<Out, Bit>,
    /// `tvalid`.
    pub valid: Signal<Out, Bit>,
    /// `tready`.
    pub ready: Signal<In, Bit>,
    /// `tuser`: the beat had `frame_start`.
    pub user: Signal<Out, Bit>,
    /// `tlast`: the beat had `line_end`.
    pub last: Signal<Out, Bit>,
    /// Its fields.
    pub out_data: Vec<Wire<Out>>,
    half_bit: Number,
    advance: Signal<Local, Bit>,
    stored: Signal<Local, Bit>,
    written: Delay,
    fetched: Delay,
    fill: Delay,
    has_room: Delay<Bit>,
    fetch_valid: Delay<Bit>,
    out_valid: Delay<Bit>,
    ram: Ram,
}

impl Outlet {
    /// Clocks from taking a beat to `room` showing it, and on to the beat that it stops.
    const SLACK: usize = 8;

    /// For beats with fields of the given widths, of which `in_flight` may follow the fall of
    /// `room`.
    pub fn new(fields: &[usize], in_flight: usize) -> Self {
        let depth = 2 * (in_flight + Self::SLACK).next_power_of_two();
        let kind = if depth <= 32 { RamKind::Distributed } else { RamKind::Block };
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            marks: Signal::default(),
            in_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            room: Signal::default(),
            valid: Signal::default(),
            ready: Signal::default(),
            user: Signal::default(),
            last: Signal::default(),
            out_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            half_bit: number(clog2(depth) - 1),
            advance: Signal::default(),
            stored: Signal::default(),
            written: Delay::register(clog2(depth)),
            fetched: Delay::register(clog2(depth)),
            fill: Delay::register(clog2(depth)),
            has_room: Delay::default(),
            fetch_valid: Delay::default(),
            out_valid: Delay::default(),
            ram: Ram::new(kind, depth, &[&[1, 1], fields].concat()),
        }
    }
}

impl Logic for Outlet {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fill, has_room, ram);
        dff_setup!(self, clock, written, fetched, fetch_valid, out_valid);
        self.ram.write.next = self.marks.val().valid;
        self.ram.write_address.next = self.written.q.val();
        self.ram.write_data[0].next = bits::<64>(0) + self.marks.val().frame_start;
        self.ram.write_data[1].next = bits::<64>(0) + self.marks.val().line_end;
        if self.marks.val().valid {
            self.written.d.next = self.written.q.val() + 1;
        }

        self.advance.next = self.ready.val() | !self.out_valid.q.val();
        self.stored.next = self.written.q.val() != self.fetched.q.val();
        self.ram.read.next = self.advance.val();
        self.ram.read_address.next = self.fetched.q.val();
        if self.advance.val() {
            self.fetch_valid.d.next = self.stored.val();
            self.out_valid.d.next = self.fetch_valid.q.val();
            if self.stored.val() {
                self.fetched.d.next = self.fetched.q.val() + 1;
            }
        }
        if self.reset.val() {
            self.written.d.next = 0.into();
            self.fetched.d.next = 0.into();
            self.fetch_valid.d.next = false;
            self.out_valid.d.next = false;
        }

        self.fill.d.next = self.written.q.val() - self.fetched.q.val();
        self.has_room.d.next = !self.fill.q.val().get_bit(self.half_bit.val().index());
        self.room.next = self.has_room.q.val();
        self.valid.next = self.out_valid.q.val();
        self.user.next = self.ram.read_data[0].val().any();
        self.last.next = self.ram.read_data[1].val().any();
        for i in 0..self.in_data.len() {
            self.ram.write_data[i + 2].next = self.in_data[i].val();
            self.out_data[i].next = self.ram.read_data[i + 2].val();
        }
    }
}

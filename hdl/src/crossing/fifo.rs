//! A queue between two clocks, or within one.

use super::count::CountCrossing;
use crate::prelude::*;

/// Whether a [`Fifo`]'s two sides share a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clocks {
    /// They do, which is smaller.
    Same,
    /// They are unrelated.
    Unrelated,
}

/// The deepest FIFO that is made of LUTs.
const MOST_IN_LUTS: usize = 64;

block! {
    /// Holds fewer than `depth` beats, a power of two, with fields of the given `widths`. Either
    /// side can move a beat each clock. `room` falls three clocks after it holds `limit`, and
    /// nothing else stops a push.
    ///
    /// It has no reset, which would need both clocks to run: pop until it is empty.
    pub struct Fifo(widths: &[usize], depth: usize, limit: usize, clocks: Clocks) {
        /// The clock of the next three.
        pub write_clock: Signal<In, Clock>,
        /// Stores `in_data`.
        pub push: Signal<In, Bit>,
        /// One wire for each field.
        pub in_data: Vec<Wire<In>> = fields(widths),
        /// More may be pushed.
        pub room: Signal<Out, Bit>,
        /// The clock of the rest.
        pub read_clock: Signal<In, Clock>,
        /// `out_data` is the oldest beat.
        pub valid: Signal<Out, Bit>,
        /// Takes it, if there is one.
        pub pop: Signal<In, Bit>,
        /// One wire for each field.
        pub out_data: Vec<Wire<Out>> = fields(widths),
        limit: Number = number(limit),
        seen_written: Wire<Local> = Wire::new(clog2(depth)),
        seen_fetched: Wire<Local> = Wire::new(clog2(depth)),
        stored: Signal<Local, Bit>,
        deliver: Signal<Local, Bit>,
        fetch: Signal<Local, Bit>,
        written: Delay = Delay::register(clog2(depth)),
        fill: Delay = Delay::register(clog2(depth)),
        has_room: Delay<Bit>,
        fetched: Delay = Delay::register(clog2(depth)),
        fetch_valid: Delay<Bit>,
        out_valid: Delay<Bit>,
        forward: Optional<CountCrossing> = crossing(depth, clocks),
        backward: Optional<CountCrossing> = crossing(depth, clocks),
        ram: TwoClockRam = TwoClockRam::new(kind(depth), depth, widths),
    }
}

fn crossing(depth: usize, clocks: Clocks) -> Optional<CountCrossing> {
    assert!(depth.is_power_of_two(), "a FIFO of {depth} beats");
    Optional((clocks == Clocks::Unrelated).then(|| CountCrossing::new(clog2(depth))))
}

fn kind(depth: usize) -> RamKind {
    if depth <= MOST_IN_LUTS { RamKind::Distributed } else { RamKind::Block }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, write_clock, written, fill, has_room);
        dff_setup!(self, read_clock, fetched, fetch_valid, out_valid);
        self.seen_written.next = self.written.q.val();
        self.seen_fetched.next = self.fetched.q.val();
        for _present in 0..self.forward.count() {
            self.forward.from_clock.next = self.write_clock.val();
            self.forward.to_clock.next = self.read_clock.val();
            self.forward.count.next = self.written.q.val();
            self.seen_written.next = self.forward.seen.val();
            self.backward.from_clock.next = self.read_clock.val();
            self.backward.to_clock.next = self.write_clock.val();
            self.backward.count.next = self.fetched.q.val();
            self.seen_fetched.next = self.backward.seen.val();
        }

        self.ram.write_clock.next = self.write_clock.val();
        self.ram.write.next = self.push.val();
        self.ram.write_address.next = self.written.q.val();
        self.written.d.next = self.written.q.val();
        if self.push.val() {
            self.written.d.next = self.written.q.val() + 1;
        }
        self.fill.d.next = self.written.q.val() - self.seen_fetched.val();
        self.has_room.d.next = self.fill.q.val() < self.limit.val();
        self.room.next = self.has_room.q.val();

        // Each stage fills on its own, so that waiting beats come out with no gap between them.
        self.stored.next = self.seen_written.val() != self.fetched.q.val();
        self.deliver.next = self.pop.val() | !self.out_valid.q.val();
        self.fetch.next = self.deliver.val() | !self.fetch_valid.q.val();
        self.ram.read_clock.next = self.read_clock.val();
        self.ram.read_address.next = self.fetched.q.val();
        self.ram.fetch.next = self.fetch.val();
        self.ram.deliver.next = self.deliver.val();
        if self.fetch.val() {
            self.fetch_valid.d.next = self.stored.val();
            if self.stored.val() {
                self.fetched.d.next = self.fetched.q.val() + 1;
            }
        }
        if self.deliver.val() {
            self.out_valid.d.next = self.fetch_valid.q.val();
        }
        self.valid.next = self.out_valid.q.val();
        for i in 0..self.in_data.len() {
            self.ram.write_data[i].next = self.in_data[i].val();
            self.out_data[i].next = self.ram.read_data[i].val();
        }
    }
}

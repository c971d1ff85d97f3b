//! Whose burst is next.

use super::layout::{BURST_BITS, SLOT_BITS};
use crate::prelude::*;
use crate::stages::INDEX_BITS;

block! {
    /// Queues a burst every fourth clock at most: the writer's first, else the next lane's.
    /// Commands keep their order, so a lane may read a burst as soon as its write is queued.
    #[allow(missing_docs, reason = "it is public for its proof")]
    pub struct Arbiter(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub write_wanted: Signal<In, Bit>,
        pub write_granted: Signal<Out, Bit>,
        pub write_burst: Wire<In> = Wire::new(BURST_BITS),
        pub write_slot: Wire<In> = Wire::new(SLOT_BITS),
        pub writing: Signal<In, Bit>,
        pub read_wanted: Vec<Signal<In, Bit>> = many(lanes, Signal::default),
        pub read_granted: Vec<Signal<Out, Bit>> = many(lanes, Signal::default),
        pub read_burst: Vec<Wire<In>> = wires(lanes, BURST_BITS),
        pub read_slot: Vec<Wire<In>> = wires(lanes, SLOT_BITS),
        /// So few commands wait that a write would not be held up for long.
        pub room: Signal<In, Bit>,
        pub push: Signal<Out, Bit>,
        pub lane: Wire<Out> = Wire::new(INDEX_BITS),
        pub burst: Wire<Out> = Wire::new(BURST_BITS),
        own_turn: Vec<Number> = (0..lanes).map(number).collect(),
        sign: Number = number(1 << (BURST_BITS - 1)),
        lead: Wire<Local> = Wire::new(BURST_BITS),
        decides: Signal<Local, Bit>,
        beat: Delay = Delay::register(2),
        turn: Delay = Delay::register(INDEX_BITS),
        bursts: Mux = Mux::new(lanes, BURST_BITS),
        slots: Mux = Mux::new(lanes, SLOT_BITS),
        candidate: Delay = Delay::register(BURST_BITS),
        follows: Delay<Bit>,
        blocked: Delay<Bit>,
        writes: Delay<Bit>,
        reads: Vec<Delay<Bit>> = many(lanes, Delay::default),
        granted_lane: Delay = Delay::register(INDEX_BITS),
    }
}

impl Logic for Arbiter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beat, candidate, follows, blocked, writes, granted_lane);
        dff_setup!(self, clock, turn);
        self.beat.d.next = self.beat.q.val() + 1;
        self.decides.next = self.beat.q.val() == 3;
        self.writes.d.next = self.decides.val() & self.write_wanted.val();
        if self.decides.val() & !self.write_wanted.val() & self.room.val() {
            self.turn.d.next = self.turn.q.val() + 1;
        }
        self.bursts.select.next = self.turn.q.val();
        self.slots.select.next = self.turn.q.val();
        self.candidate.d.next = self.bursts.chosen.val();
        self.follows.d.next =
            self.writing.val() & (self.slots.chosen.val() == self.write_slot.val());
        self.lead.next = self.candidate.q.val() - self.write_burst.val();
        self.blocked.d.next = self.follows.q.val() & !(self.lead.val() & self.sign.val()).any();
        self.granted_lane.d.next = self.turn.q.val();

        self.write_granted.next = self.writes.q.val();
        self.push.next = self.writes.q.val();
        for k in 0..self.reads.len() {
            clock!(self, clock, reads[k]);
            self.bursts.choice[k].next = self.read_burst[k].val();
            self.slots.choice[k].next = self.read_slot[k].val();
            self.reads[k].d.next = self.decides.val()
                & (self.turn.q.val() == self.own_turn[k].val())
                & self.read_wanted[k].val()
                & self.room.val()
                & !(self.write_wanted.val() | self.blocked.q.val());
            self.read_granted[k].next = self.reads[k].q.val();
            self.push.next = self.push.val() | self.reads[k].q.val();
        }
        self.lane.next = self.granted_lane.q.val();
        self.burst.next = self.candidate.q.val();
        if self.writes.q.val() {
            self.burst.next = self.write_burst.val();
        }
    }
}

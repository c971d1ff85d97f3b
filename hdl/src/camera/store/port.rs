//! The part of the frame store that runs on the memory's clock.

use super::layout::*;
use crate::crossing::{Clocks, Fifo, Synchroniser};
use crate::prelude::*;
use crate::stages::INDEX_BITS;

/// The bits of a word's address in memory.
pub const ADDRESS_BITS: usize = BURST_BITS + WORD_BITS;

/// To a memory controller, as LiteDRAM's native port takes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    pub valid: Bit,
    pub write: Bit,
    pub address: Bits<ADDRESS_BITS>,
    /// Of the oldest write that has not taken its data.
    pub data: Bits<128>,
}

/// From it. Neither `taken` nor `valid` can be stalled.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Response {
    pub ready: Bit,
    pub taken: Bit,
    pub valid: Bit,
    pub data: Bits<128>,
}

block! {
    /// Turns each burst into commands, and tells which lane each word read is for.
    pub struct Port(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub reset: Signal<In, Bit>,
        pub command: Signal<In, Bit>,
        pub is_write: Signal<In, Bit>,
        pub lane: Wire<In> = Wire::new(INDEX_BITS),
        pub burst: Wire<In> = Wire::new(BURST_BITS),
        pub read_room: Signal<Out, Bit>,
        pub push: Signal<In, Bit>,
        pub in_half: Vec<Wire<In>> = wires(2, HALF_BITS),
        pub write_room: Signal<Out, Bit>,
        /// The clock of the rest.
        pub memory_clock: Signal<In, Clock>,
        pub request: Signal<Out, Request>,
        pub response: Signal<In, Response>,
        pub arrived_for: Vec<Signal<Out, Bit>> = many(lanes, Signal::default),
        pub out_half: Vec<Wire<Out>> = wires(2, HALF_BITS),
        own_lane: Vec<Number> = (0..lanes).map(number).collect(),
        half_bits: Number = number(HALF_BITS),
        word_bits: Number = number(WORD_BITS),
        last_word: Number = number(BURST_WORDS - 1),
        address: Wire<Local> = Wire::new(ADDRESS_BITS),
        half: Wire<Local> = Wire::new(HALF_BITS),
        wide: Signal<Local, Bits<128>>,
        asks: Signal<Local, Bit>,
        accepted: Signal<Local, Bit>,
        writes_word: Signal<Local, Bit>,
        resetting: Synchroniser<Bit>,
        commands: Fifo = Fifo::new(&[1, INDEX_BITS, BURST_BITS], 16, 1, Clocks::Unrelated),
        writes: Fifo =
            Fifo::new(&[HALF_BITS; 2], FIFO_WORDS, FIFO_WORDS - BURST_WORDS - 8, Clocks::Unrelated),
        /// The lane of each burst on its way back.
        readers: Fifo = Fifo::new(&[INDEX_BITS], 4 * FIFO_BURSTS, 0, Clocks::Same),
        asked: Delay = Delay::register(WORD_BITS),
        asks_last: Delay<Bit>,
        returned: Delay = Delay::register(WORD_BITS),
        arrived: Delay<Bit>,
        low: Delay = Delay::register(HALF_BITS),
        high: Delay = Delay::register(HALF_BITS),
    }
}

impl Logic for Port {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, memory_clock, resetting, arrived, low, high);
        dff_setup!(self, memory_clock, asked, asks_last, returned);
        self.resetting.d.next = self.reset.val();
        self.commands.write_clock.next = self.clock.val();
        self.commands.read_clock.next = self.memory_clock.val();
        self.commands.push.next = self.command.val();
        self.commands.in_data[0].next = bits::<64>(0) + self.is_write.val();
        self.commands.in_data[1].next = self.lane.val();
        self.commands.in_data[2].next = self.burst.val();
        self.read_room.next = self.commands.room.val();
        self.writes.write_clock.next = self.clock.val();
        self.writes.read_clock.next = self.memory_clock.val();
        self.writes.push.next = self.push.val();
        self.writes.in_data[0].next = self.in_half[0].val();
        self.writes.in_data[1].next = self.in_half[1].val();
        self.write_room.next = self.writes.room.val();

        self.asks.next = self.commands.valid.val() & !self.resetting.q.val();
        self.accepted.next = self.asks.val() & self.response.val().ready;
        self.writes_word.next = self.commands.out_data[0].val().any();
        self.address.next =
            (self.commands.out_data[2].val() << self.word_bits.val()) | self.asked.q.val();
        self.half.next = self.writes.out_data[1].val();
        self.wide.next = bit_cast::<128, 64>(self.half.val()) << self.half_bits.val();
        self.half.next = self.writes.out_data[0].val();
        self.request.next.valid = self.asks.val();
        self.request.next.write = self.writes_word.val();
        self.request.next.address = bit_cast::<20, 64>(self.address.val());
        self.request.next.data = self.wide.val() | bit_cast::<128, 64>(self.half.val());
        if self.accepted.val() {
            self.asked.d.next = self.asked.q.val() + 1;
            self.asks_last.d.next = self.asked.q.val() == (self.last_word.val() - 1);
        }
        self.commands.pop.next =
            (self.accepted.val() & self.asks_last.q.val()) | self.resetting.q.val();
        self.writes.pop.next = self.response.val().taken | self.resetting.q.val();

        self.readers.write_clock.next = self.memory_clock.val();
        self.readers.read_clock.next = self.memory_clock.val();
        self.readers.push.next =
            self.accepted.val() & !self.writes_word.val() & (self.asked.q.val() == 0);
        self.readers.in_data[0].next = self.commands.out_data[1].val();
        self.readers.pop.next = self.resetting.q.val()
            | (self.arrived.q.val() & (self.returned.q.val() == self.last_word.val()));
        self.arrived.d.next = self.response.val().valid & !self.resetting.q.val();
        self.wide.next = self.response.val().data;
        self.low.d.next = bit_cast::<64, 128>(self.wide.val());
        self.wide.next = self.wide.val() >> self.half_bits.val();
        self.high.d.next = bit_cast::<64, 128>(self.wide.val());
        if self.arrived.q.val() {
            self.returned.d.next = self.returned.q.val() + 1;
        }
        if self.resetting.q.val() {
            self.asked.d.next = 0.into();
            self.asks_last.d.next = false;
            self.returned.d.next = 0.into();
        }
        self.out_half[0].next = self.low.q.val();
        self.out_half[1].next = self.high.q.val();
        for k in 0..self.own_lane.len() {
            self.arrived_for[k].next =
                self.arrived.q.val() & (self.readers.out_data[0].val() == self.own_lane[k].val());
        }
    }
}

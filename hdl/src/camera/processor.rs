//! The camera's sequencer of everything that happens once a frame or once a packet.

use super::assembler::Image;
use super::bus::{ADDRESS_BITS, REGION_BITS, REPLY_BITS};
use crate::prelude::*;

/// The bits of an instruction above its address.
pub mod bit {
    use super::ADDRESS_BITS;

    /// Adds the index to the address.
    pub const INDEXED: usize = ADDRESS_BITS;
    /// Turns a sum into a difference, and notes whether the accumulator was below the operand.
    pub const SUBTRACT: usize = INDEXED + 1;
    pub const STORE: usize = SUBTRACT + 1;
    /// Stores the instruction's own address, not the accumulator.
    pub const LINK: usize = STORE + 1;
    pub const SET_INDEX: usize = LINK + 1;
    pub const IF_ZERO: usize = SET_INDEX + 1;
    pub const IF_NOT_ZERO: usize = IF_ZERO + 1;
    pub const IF_BELOW: usize = IF_NOT_ZERO + 1;
    pub const IF_NOT_BELOW: usize = IF_BELOW + 1;
    /// The lowest of the three that hold an [`Outcome`](super::Outcome).
    pub const OUTCOME: usize = IF_NOT_BELOW + 1;
}

const INSTRUCTION_BITS: usize = bit::OUTCOME + 3;

/// What the accumulator becomes. With 0 it stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Sum = 1,
    ByteLeft,
    BitRight,
    Operand,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Decode,
    Address,
    Access,
    Execute,
}

block! {
    /// A 32-bit accumulator machine with one index register. An instruction takes four clocks,
    /// and waits for `done` if its address is past the processor's own memory.
    pub struct Processor(image: &Image) {
        pub clock: Signal<In, Clock>,
        /// For at least three clocks.
        pub reset: Signal<In, Bit>,
        pub address: Wire<Out> = Wire::new(ADDRESS_BITS),
        pub data: Wire<Out> = Wire::new(32),
        /// A pulse, a clock after `address`.
        pub store: Signal<Out, Bit>,
        /// Likewise.
        pub load: Signal<Out, Bit>,
        pub done: Signal<In, Bit>,
        /// A clock after `done`.
        pub reply: Wire<In> = Wire::new(REPLY_BITS),
        indexed: Number = number(1 << bit::INDEXED),
        subtract: Number = number(1 << bit::SUBTRACT),
        stores: Number = number(1 << bit::STORE),
        link: Number = number(1 << bit::LINK),
        set_index: Number = number(1 << bit::SET_INDEX),
        if_zero: Number = number(1 << bit::IF_ZERO),
        if_not_zero: Number = number(1 << bit::IF_NOT_ZERO),
        if_below: Number = number(1 << bit::IF_BELOW),
        if_not_below: Number = number(1 << bit::IF_NOT_BELOW),
        outcome_at: Number = number(bit::OUTCOME),
        region_at: Number = number(REGION_BITS),
        base: Wire<Local> = Wire::new(ADDRESS_BITS),
        jumps_on: Wire<Local> = Wire::new(INSTRUCTION_BITS),
        is_outside: Signal<Local, Bit>,
        is_store: Signal<Local, Bit>,
        subtracts: Signal<Local, Bit>,
        operand: Wire<Local> = Wire::new(32),
        addend: Wire<Local> = Wire::new(32),
        sum: Wire<Local> = Wire::new(33),
        step: Delay<Step>,
        counter: Delay = Delay::register(clog2(image.program.len())),
        instruction: Delay = Delay::register(INSTRUCTION_BITS),
        target: Delay = Delay::register(ADDRESS_BITS),
        stored: Delay = Delay::register(32),
        accumulator: Delay = Delay::register(32),
        index: Delay = Delay::register(ADDRESS_BITS),
        zero: Delay<Bit>,
        below: Delay<Bit>,
        outside: Delay<Bit>,
        asking: Delay<Bit>,
        outcome: Mux = Mux::new(8, 32),
        instructions: DualPortRam = DualPortRam::new(&image.program, INSTRUCTION_BITS),
        memory: DualPortRam = DualPortRam::new(&image.memory, 32),
    }
}

impl Logic for Processor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, zero, outside, asking, instructions, memory);
        dff_setup!(self, clock, step, counter, instruction, target, stored);
        dff_setup!(self, clock, accumulator, index, below);
        self.instructions.write.next = false;
        self.instructions.write_data.next = 0.into();
        self.instructions.address_a.next = self.counter.q.val();
        self.instructions.address_b.next = 0.into();
        self.base.next = 0.into();
        if (self.instructions.data_a.val() & self.indexed.val()).any() {
            self.base.next = self.index.q.val();
        }

        self.is_outside.next = (self.target.q.val() >> self.region_at.val()).any();
        self.is_store.next = (self.instruction.q.val() & self.stores.val()).any();
        self.outside.d.next = self.is_outside.val();
        self.asking.d.next = (self.step.q.val() == Step::Address) & self.is_outside.val();
        self.memory.write.next =
            (self.step.q.val() == Step::Address) & self.is_store.val() & !self.is_outside.val();
        self.memory.write_data.next = self.stored.q.val();
        self.memory.address_a.next = self.target.q.val();
        self.memory.address_b.next = 0.into();
        self.address.next = self.target.q.val();
        self.data.next = self.stored.q.val();
        self.store.next = self.asking.q.val() & self.is_store.val();
        self.load.next = self.asking.q.val() & !self.is_store.val();

        self.zero.d.next = !self.accumulator.q.val().any();
        self.jumps_on.next = self.if_not_zero.val();
        if self.zero.q.val() {
            self.jumps_on.next = self.if_zero.val();
        }
        if self.below.q.val() {
            self.jumps_on.next = self.jumps_on.val() | self.if_below.val();
        } else {
            self.jumps_on.next = self.jumps_on.val() | self.if_not_below.val();
        }

        self.operand.next = self.memory.data_a.val();
        if self.outside.q.val() {
            self.operand.next = self.reply.val();
        }
        self.subtracts.next = (self.instruction.q.val() & self.subtract.val()).any();
        self.addend.next = self.operand.val();
        if self.subtracts.val() {
            self.addend.next = !self.operand.val();
        }
        self.sum.next = self.accumulator.q.val() + self.addend.val() + self.subtracts.val();
        // In the order of `Outcome`.
        self.outcome.select.next = self.instruction.q.val() >> self.outcome_at.val();
        self.outcome.choice[0].next = self.accumulator.q.val();
        self.outcome.choice[1].next = self.sum.val();
        self.outcome.choice[2].next =
            (self.accumulator.q.val() << 8) | (self.accumulator.q.val() >> 24);
        self.outcome.choice[3].next =
            (self.accumulator.q.val() << 31) | (self.accumulator.q.val() >> 1);
        self.outcome.choice[4].next = self.addend.val();
        self.outcome.choice[5].next = self.accumulator.q.val() & self.addend.val();
        self.outcome.choice[6].next = self.accumulator.q.val() | self.addend.val();
        self.outcome.choice[7].next = self.accumulator.q.val() ^ self.addend.val();

        match self.step.q.val() {
            Step::Decode => {
                self.instruction.d.next = self.instructions.data_a.val();
                self.target.d.next = self.instructions.data_a.val() + self.base.val();
                self.stored.d.next = self.accumulator.q.val();
                if (self.instructions.data_a.val() & self.link.val()).any() {
                    self.stored.d.next = self.counter.q.val();
                }
                self.step.d.next = Step::Address;
            }
            Step::Address => {
                self.counter.d.next = self.counter.q.val() + 1;
                if (self.instruction.q.val() & self.jumps_on.val()).any() {
                    self.counter.d.next = self.target.q.val();
                }
                self.step.d.next = Step::Access;
            }
            Step::Access => {
                if self.done.val() | !self.outside.q.val() {
                    self.step.d.next = Step::Execute;
                }
            }
            Step::Execute => {
                self.accumulator.d.next = self.outcome.chosen.val();
                if self.subtracts.val() {
                    self.below.d.next = !self.sum.val().get_bit(32);
                }
                if (self.instruction.q.val() & self.set_index.val()).any() {
                    self.index.d.next = self.memory.data_a.val();
                }
                self.step.d.next = Step::Decode;
            }
        }
        if self.reset.val() {
            self.step.d.next = Step::Decode;
            self.counter.d.next = 0.into();
        }
    }
}

//! Read-only registers, and the tables' addresses.

use hdrcam_protocol::{ADDRESS_BITS, Register, Table};

use super::Request;
use super::lite_port::{ACCEPTS_BIT, READABLE_BIT, REPLY_BITS};
use crate::prelude::*;

fn address_of(address: u16) -> Constant<Bits<ADDRESS_BITS>> {
    Constant::new(address.to_bits())
}

/// A register that can only be read.
#[derive(LogicBlock)]
pub struct Readout {
    pub clock: Signal<In, Clock>,
    pub request: Signal<In, Request>,
    pub reply: Wire<Out>,
    pub value: Wire<In>,
    address: Constant<Bits<ADDRESS_BITS>>,
    readable: Number,
    addressed: Delay<Bit>,
    answer: Delay,
}

impl Readout {
    pub fn new(register: Register) -> Self {
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            value: Wire::new(32),
            address: address_of(register.address(0)),
            readable: number(1_u64 << READABLE_BIT),
            addressed: Delay::default(),
            answer: Delay::register(REPLY_BITS),
        }
    }
}

impl Logic for Readout {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addressed, answer);
        self.addressed.d.next = self.request.val().address == self.address.val();
        self.answer.d.next = 0.into();
        if self.addressed.q.val() {
            self.answer.d.next = self.value.val() | self.readable.val();
        }
        self.reply.next = self.answer.q.val();
    }
}

/// A table's addresses. It accepts writes only while no frame is in the core.
#[derive(LogicBlock)]
pub struct TableWindow {
    pub clock: Signal<In, Clock>,
    pub request: Signal<In, Request>,
    pub reply: Wire<Out>,
    pub busy: Signal<In, Bit>,
    /// A pulse: the request's data is an entry of this table.
    pub load: Signal<Out, Bit>,
    base: Constant<Bits<ADDRESS_BITS>>,
    base_mask: Constant<Bits<ADDRESS_BITS>>,
    accepts: Number,
    addressed: Delay<Bit>,
    answer: Delay,
    loading: Delay<Bit>,
}

impl TableWindow {
    pub fn new(table: Table, shape: Shape) -> Self {
        let code_mask = table.address(shape.top_code().into()) ^ table.address(0);
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            busy: Signal::default(),
            load: Signal::default(),
            base: address_of(table.address(0)),
            base_mask: address_of(!code_mask),
            accepts: number(1_u64 << ACCEPTS_BIT),
            addressed: Delay::default(),
            answer: Delay::register(REPLY_BITS),
            loading: Delay::default(),
        }
    }
}

impl Logic for TableWindow {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addressed, answer, loading);
        self.addressed.d.next =
            (self.request.val().address & self.base_mask.val()) == self.base.val();
        self.answer.d.next = 0.into();
        if self.addressed.q.val() & !self.busy.val() {
            self.answer.d.next = self.accepts.val();
        }
        self.reply.next = self.answer.q.val();
        self.loading.d.next = self.addressed.q.val() & self.request.val().store;
        self.load.next = self.loading.q.val();
    }
}

//! The three kinds of thing at an address.

use std::ops::RangeInclusive;

use hdrcam_protocol::{ADDRESS_BITS, Register, Table};

use super::Request;
use super::lite_port::{ACCEPTS_BIT, READABLE_BIT, REPLY_BITS};
use crate::prelude::*;

fn address_of(address: u16) -> Constant<Bits<ADDRESS_BITS>> {
    Constant::new(address.to_bits())
}

/// One word that can be written. It refuses values past its limits.
#[derive(LogicBlock)]
pub struct Setting {
    pub clock: Signal<In, Clock>,
    pub request: Signal<In, Request>,
    pub reply: Wire<Out>,
    /// Puts what was last written to use.
    pub commit: Signal<In, Bit>,
    /// What is in use.
    pub value: Wire<Out>,
    address: Constant<Bits<ADDRESS_BITS>>,
    width: Number,
    least: Number,
    most: Number,
    readable: Number,
    accepts: Number,
    whole_word: Wire<Local>,
    data: Wire<Local>,
    addressed: Delay<Bit>,
    fits: Delay<Bit>,
    written: Delay,
    in_use: Delay,
    answer: Delay,
}

impl Setting {
    pub fn new(address: u16, limits: RangeInclusive<u64>, power_up: u64) -> Self {
        let width = bits_for(*limits.end() as usize);
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            commit: Signal::default(),
            value: Wire::new(width),
            address: address_of(address),
            width: number(width),
            least: number(*limits.start()),
            most: number(*limits.end()),
            readable: number(1_u64 << READABLE_BIT),
            accepts: number(1_u64 << ACCEPTS_BIT),
            whole_word: Wire::new(32),
            data: Wire::new(width),
            addressed: Delay::default(),
            fits: Delay::default(),
            written: Delay::holding(width, power_up),
            in_use: Delay::holding(width, power_up),
            answer: Delay::register(REPLY_BITS),
        }
    }
}

impl Logic for Setting {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addressed, fits, answer);
        dff_setup!(self, clock, written, in_use);
        self.whole_word.next = bit_cast::<64, 32>(self.request.val().data);
        self.data.next = self.whole_word.val();
        self.addressed.d.next = self.request.val().address == self.address.val();
        self.fits.d.next = ((self.whole_word.val() >> self.width.val()) == 0)
            & (self.data.val() >= self.least.val())
            & (self.data.val() <= self.most.val());

        self.answer.d.next = self.written.q.val() | self.readable.val();
        if self.fits.q.val() {
            self.answer.d.next = self.written.q.val() | self.readable.val() | self.accepts.val();
        }
        if !self.addressed.q.val() {
            self.answer.d.next = 0.into();
        }
        self.reply.next = self.answer.q.val();

        if self.addressed.q.val() & self.request.val().store {
            self.written.d.next = self.data.val();
        }
        if self.commit.val() {
            self.in_use.d.next = self.written.q.val();
        }
        self.value.next = self.in_use.q.val();
    }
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

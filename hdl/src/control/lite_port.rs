//! An AXI4-Lite slave.

#![allow(missing_docs, reason = "LogicStruct derives public methods with none")]

use hdrcam_protocol::ADDRESS_BITS;

use super::bank::Bank;
use crate::prelude::*;

/// What every register sees. `address` and `data` hold for the whole access.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    /// In bytes.
    pub address: Bits<ADDRESS_BITS>,
    /// What would be stored.
    pub data: Bits<32>,
    /// A pulse: the register at `address` accepted `data`, and now stores it.
    pub store: Bit,
}

/// A register answers with its value, and above that these two bits; or with zero if the
/// address is not its own.
pub const READABLE_BIT: usize = 32;
/// `data` may be stored.
pub const ACCEPTS_BIT: usize = 33;
/// The width of an answer.
pub const REPLY_BITS: usize = 34;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Access {
    Free,
    Writing,
    Reading,
}

/// Serves one whole-word access at a time. One that no register answers gets SLVERR.
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "the ports are AXI4-Lite's")]
pub struct LitePort {
    pub clock: Signal<In, Clock>,
    pub resetn: Signal<In, Bit>,
    pub awaddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub awvalid: Signal<In, Bit>,
    pub wdata: Signal<In, Bits<32>>,
    pub wvalid: Signal<In, Bit>,
    /// Both `awready` and `wready`.
    pub wready: Signal<Out, Bit>,
    pub bvalid: Signal<Out, Bit>,
    pub bready: Signal<In, Bit>,
    pub araddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub arvalid: Signal<In, Bit>,
    pub arready: Signal<Out, Bit>,
    pub rdata: Signal<Out, Bits<32>>,
    pub rvalid: Signal<Out, Bit>,
    pub rready: Signal<In, Bit>,
    /// Both `bresp` and `rresp`.
    pub resp: Signal<Out, Bits<2>>,
    /// To the registers.
    pub request: Signal<Out, Request>,
    /// The OR of their answers.
    pub reply: Wire<In>,
    readable_bit: Number,
    accepts_bit: Number,
    access: Delay<Access>,
    held: Delay<Request>,
    write_taken: Delay<Bit>,
    read_taken: Delay<Bit>,
    /// Element `i` is set `i + 1` clocks after an access is taken.
    waiting: Vec<Delay<Bit>>,
    answered: Signal<Local, Bit>,
    answer: Delay,
    write_done: Delay<Bit>,
    read_done: Delay<Bit>,
    refused: Delay<Bit>,
}

impl Default for LitePort {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            resetn: Signal::default(),
            awaddr: Signal::default(),
            awvalid: Signal::default(),
            wdata: Signal::default(),
            wvalid: Signal::default(),
            wready: Signal::default(),
            bvalid: Signal::default(),
            bready: Signal::default(),
            araddr: Signal::default(),
            arvalid: Signal::default(),
            arready: Signal::default(),
            rdata: Signal::default(),
            rvalid: Signal::default(),
            rready: Signal::default(),
            resp: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            readable_bit: number(READABLE_BIT),
            accepts_bit: number(ACCEPTS_BIT),
            access: Delay::default(),
            held: Delay::default(),
            write_taken: Delay::default(),
            read_taken: Delay::default(),
            waiting: many(Bank::LATENCY + 1, Delay::default),
            answered: Signal::default(),
            answer: Delay::register(REPLY_BITS),
            write_done: Delay::default(),
            read_done: Delay::default(),
            refused: Delay::default(),
        }
    }
}

impl Logic for LitePort {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, write_taken, read_taken);
        dff_setup!(self, clock, access, held, answer, write_done, read_done, refused);
        self.write_taken.d.next = false;
        self.read_taken.d.next = false;
        if self.access.q.val() == Access::Free {
            self.held.d.next.data = self.wdata.val();
            self.held.d.next.address = self.araddr.val();
            if self.awvalid.val() & self.wvalid.val() {
                self.held.d.next.address = self.awaddr.val();
                self.write_taken.d.next = self.resetn.val();
                self.access.d.next = Access::Writing;
            } else if self.arvalid.val() {
                self.read_taken.d.next = self.resetn.val();
                self.access.d.next = Access::Reading;
            }
        }

        self.answered.next = self.write_taken.q.val() | self.read_taken.q.val();
        for i in 0..self.waiting.len() {
            clock!(self, clock, waiting[i]);
            self.waiting[i].d.next = self.answered.val() & self.resetn.val();
            self.answered.next = self.waiting[i].q.val();
        }
        if !self.read_done.q.val() & !self.answered.val() {
            self.answer.d.next = self.reply.val();
        }
        self.held.d.next.store = false;
        if self.answered.val() & (self.access.q.val() == Access::Writing) {
            self.held.d.next.store = self.answer.q.val().get_bit(self.accepts_bit.val().index());
            self.refused.d.next = !self.answer.q.val().get_bit(self.accepts_bit.val().index());
            self.write_done.d.next = true;
        } else if self.answered.val() {
            self.refused.d.next = !self.answer.q.val().get_bit(self.readable_bit.val().index());
            self.read_done.d.next = true;
        }
        if !self.resetn.val()
            | (self.write_done.q.val() & self.bready.val())
            | (self.read_done.q.val() & self.rready.val())
        {
            self.write_done.d.next = false;
            self.read_done.d.next = false;
            self.access.d.next = Access::Free;
        }

        self.request.next = self.held.q.val();
        self.wready.next = self.write_taken.q.val();
        self.arready.next = self.read_taken.q.val();
        self.bvalid.next = self.write_done.q.val();
        self.rvalid.next = self.read_done.q.val();
        self.rdata.next = bit_cast::<32, 64>(self.answer.q.val());
        self.resp.next = 0b00.into();
        if self.refused.q.val() {
            self.resp.next = 0b10.into();
        }
    }
}

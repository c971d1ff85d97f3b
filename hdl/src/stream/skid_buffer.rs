//! A register stage for a stream with back-pressure.

use crate::prelude::*;

/// Passes a beat each clock with every output registered, `in_ready` too.
///
/// Latency: 1 clock.
#[derive(LogicBlock)]
pub struct SkidBuffer {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Empties the buffer, and takes nothing while set.
    pub reset: Signal<In, Bit>,
    /// A beat is offered.
    pub in_valid: Signal<In, Bit>,
    /// It is taken.
    pub in_ready: Signal<Out, Bit>,
    /// Its fields.
    pub in_data: Vec<Wire<In>>,
    /// A beat is offered.
    pub out_valid: Signal<Out, Bit>,
    /// It is taken.
    pub out_ready: Signal<In, Bit>,
    /// Its fields.
    pub out_data: Vec<Wire<Out>>,
    advance: Signal<Local, Bit>,
    waiting: Signal<Local, Bit>,
    ready: Delay<Bit>,
    head_valid: Delay<Bit>,
    spare_valid: Delay<Bit>,
    head: Vec<Delay>,
    spare: Vec<Delay>,
}

impl SkidBuffer {
    /// For beats with fields of the given widths.
    pub fn new(fields: &[usize]) -> Self {
        let registers = || fields.iter().map(|&bits| Delay::register(bits)).collect();
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            in_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            out_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            advance: Signal::default(),
            waiting: Signal::default(),
            ready: Delay::default(),
            head_valid: Delay::default(),
            spare_valid: Delay::default(),
            head: registers(),
            spare: registers(),
        }
    }
}

impl Logic for SkidBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ready, head_valid, spare_valid);
        self.advance.next = self.out_ready.val() | !self.head_valid.q.val();
        self.waiting.next = self.spare_valid.q.val() | (self.in_valid.val() & self.ready.q.val());
        self.head_valid.d.next = !self.reset.val() & (self.waiting.val() | !self.advance.val());
        self.spare_valid.d.next = !self.reset.val() & self.waiting.val() & !self.advance.val();
        self.ready.d.next = !self.reset.val() & (self.advance.val() | !self.waiting.val());
        for i in 0..self.head.len() {
            dff_setup!(self, clock, head[i], spare[i]);
            if self.ready.q.val() {
                self.spare[i].d.next = self.in_data[i].val();
            }
            if self.advance.val() {
                self.head[i].d.next = self.in_data[i].val();
                if self.spare_valid.q.val() {
                    self.head[i].d.next = self.spare[i].q.val();
                }
            }
            self.out_data[i].next = self.head[i].q.val();
        }
        self.in_ready.next = self.ready.q.val();
        self.out_valid.next = self.head_valid.q.val();
    }
}

//! Holding values back while another path works on the same pixels.

use crate::prelude::*;

/// A small FIFO with no flags: the caller pops each beat at least a clock after pushing it.
/// It is cheaper than a delay line, and needs no fixed latency.
///
/// Latency: 2 clocks from `pop`.
#[derive(LogicBlock)]
pub struct Queue {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Empties the queue.
    pub reset: Signal<In, Bit>,
    /// Stores `in_data`.
    pub push: Signal<In, Bit>,
    /// One wire for each field.
    pub in_data: Vec<Wire<In>>,
    /// Fetches the oldest beat.
    pub pop: Signal<In, Bit>,
    /// One wire for each field.
    pub out_data: Vec<Wire<Out>>,
    pushed: Delay,
    popped: Delay,
    ram: Ram,
}

impl Queue {
    /// Clocks from `pop` to its data.
    pub const LATENCY: usize = Ram::LATENCY;

    /// For beats with fields of the given widths, each popped within `wait` beats of its push.
    pub fn new(fields: &[usize], wait: usize) -> Self {
        let depth = (wait + 1).next_power_of_two();
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            push: Signal::default(),
            in_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            pop: Signal::default(),
            out_data: fields.iter().map(|&bits| Wire::new(bits)).collect(),
            pushed: Delay::register(clog2(depth)),
            popped: Delay::register(clog2(depth)),
            ram: Ram::new(RamKind::Distributed, depth, fields),
        }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pushed, popped, ram);
        self.pushed.d.next = self.pushed.q.val() + self.push.val();
        self.popped.d.next = self.popped.q.val() + self.pop.val();
        if self.reset.val() {
            self.pushed.d.next = 0.into();
            self.popped.d.next = 0.into();
        }
        // Writing on idle clocks too is harmless, and spares a wide enable.
        self.ram.write.next = true;
        self.ram.write_address.next = self.pushed.q.val();
        self.ram.read.next = true;
        self.ram.read_address.next = self.popped.q.val();
        for i in 0..self.in_data.len() {
            self.ram.write_data[i].next = self.in_data[i].val();
            self.out_data[i].next = self.ram.read_data[i].val();
        }
    }
}

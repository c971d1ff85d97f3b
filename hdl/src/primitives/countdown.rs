//! Counting to the end of a line, a frame or a section.

use crate::prelude::*;

/// Counts steps in runs of `length`, and knows from a register when the next is a run's last.
#[derive(LogicBlock)]
pub struct Countdown {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The length of the next run, from 1.
    pub length: Wire<In>,
    /// Begins a run, unless `step` is set.
    pub restart: Signal<In, Bit>,
    /// Takes a step. The last of a run begins the next.
    pub step: Signal<In, Bit>,
    /// Steps left in the run, with this one.
    pub remaining: Wire<Out>,
    /// `remaining` is 1.
    pub last: Signal<Out, Bit>,
    count: Delay,
    ends: Delay<Bit>,
}

impl Countdown {
    /// For runs of up to `longest` steps.
    pub fn new(longest: usize) -> Self {
        Self {
            clock: Signal::default(),
            length: Wire::new(bits_for(longest)),
            restart: Signal::default(),
            step: Signal::default(),
            remaining: Wire::new(bits_for(longest)),
            last: Signal::default(),
            count: Delay::register(bits_for(longest)),
            ends: Delay::default(),
        }
    }
}

impl Logic for Countdown {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, ends);
        if self.step.val() & !self.ends.q.val() {
            self.count.d.next = self.count.q.val() - 1;
            self.ends.d.next = self.count.q.val() == 2;
        } else if self.step.val() | self.restart.val() {
            self.count.d.next = self.length.val();
            self.ends.d.next = self.length.val() == 1;
        }
        self.remaining.next = self.count.q.val();
        self.last.next = self.ends.q.val();
    }
}

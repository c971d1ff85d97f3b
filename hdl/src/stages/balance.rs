//! White balance.

use crate::prelude::*;

/// Adds each channel's gain. All stop at the shortest exposure's white, so that a clipped
/// highlight takes no tint.
///
/// Latency: 2 clocks.
#[derive(LogicBlock)]
pub struct Balance {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Stops to add to red, green and blue.
    pub gain: Vec<Wire<In>>,
    /// Stops by which exposure 0 is short.
    pub shortest_offset: Wire<In>,
    /// Of `merged`.
    pub marks_in: Signal<In, Marks>,
    /// Red, green and blue log radiance.
    pub merged: Vec<Wire<In>>,
    /// Of `balanced`.
    pub marks_out: Signal<Out, Marks>,
    /// The same, balanced.
    pub balanced: Vec<Wire<Out>>,
    log_white: Number,
    marks: Delay<Marks>,
    ceiling: Delay,
    raised: Vec<Delay>,
    limited: Vec<Delay>,
}

impl Balance {
    /// Clocks from input to output.
    pub const LATENCY: usize = 2;

    /// For `lanes` pixels a clock.
    pub fn new(lanes: usize) -> Self {
        Self {
            clock: Signal::default(),
            gain: wires(3, STOPS_BITS),
            shortest_offset: Wire::new(STOPS_BITS),
            marks_in: Signal::default(),
            merged: wires(3 * lanes, LOG_BITS),
            marks_out: Signal::default(),
            balanced: wires(3 * lanes, LOG_BITS),
            log_white: number(LOG_WHITE),
            marks: Delay::by(Self::LATENCY),
            ceiling: Delay::register(LOG_BITS),
            raised: registers(3 * lanes, LOG_BITS + 1),
            limited: registers(3 * lanes, LOG_BITS),
        }
    }
}

impl Logic for Balance {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, ceiling);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        self.ceiling.d.next = self.shortest_offset.val() + self.log_white.val();
        for c in 0..self.merged.len() {
            clock!(self, clock, raised[c], limited[c]);
            self.raised[c].d.next = self.merged[c].val() + self.gain[c % 3].val();
            self.limited[c].d.next = self.raised[c].q.val();
            if self.raised[c].q.val() > self.ceiling.q.val() {
                self.limited[c].d.next = self.ceiling.q.val();
            }
            self.balanced[c].next = self.limited[c].q.val();
        }
    }
}

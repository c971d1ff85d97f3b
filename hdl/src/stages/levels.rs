//! Black and white levels.

use crate::prelude::*;

/// Subtracts the black level from each sample without wrapping, and flags those at white.
///
/// Latency: 2 clocks.
#[derive(LogicBlock)]
pub struct Levels {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The pedestal.
    pub black: Wire<In>,
    /// The lowest clipped code.
    pub white: Wire<In>,
    /// Of `raw`.
    pub marks_in: Signal<In, Marks>,
    /// Every sample of a beat.
    pub raw: Vec<Wire<In>>,
    /// Of `code` and `clipped`.
    pub marks_out: Signal<Out, Marks>,
    /// Each sample's height above black.
    pub code: Vec<Wire<Out>>,
    /// Whether each reached white.
    pub clipped: Vec<Signal<Out, Bit>>,
    marks: Delay<Marks>,
    difference: Vec<Delay>,
    floor: Vec<Floor>,
    at_white: Vec<Delay<Bit>>,
}

impl Levels {
    /// Clocks from input to output.
    pub const LATENCY: usize = 1 + Floor::LATENCY;

    /// For the input of a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let (samples, bits) = (shape.samples(), shape.bits);
        Self {
            clock: Signal::default(),
            black: Wire::new(bits),
            white: Wire::new(bits),
            marks_in: Signal::default(),
            raw: wires(samples, bits),
            marks_out: Signal::default(),
            code: wires(samples, bits),
            clipped: many(samples, Signal::default),
            marks: Delay::by(Self::LATENCY),
            difference: many(samples, || Delay::register(bits + 1)),
            floor: many(samples, || Floor::new(bits + 1, 0)),
            at_white: many(samples, || Delay::by(Self::LATENCY)),
        }
    }
}

impl Logic for Levels {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for i in 0..self.raw.len() {
            clock!(self, clock, difference[i], floor[i], at_white[i]);
            self.difference[i].d.next = self.raw[i].val() - self.black.val();
            self.floor[i].value.next = self.difference[i].q.val();
            self.code[i].next = self.floor[i].result.val();
            self.at_white[i].d.next = self.raw[i].val() >= self.white.val();
            self.clipped[i].next = self.at_white[i].q.val();
        }
    }
}

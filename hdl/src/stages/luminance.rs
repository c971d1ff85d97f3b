//! Rec. 709 luminance without leaving the log domain.

use crate::prelude::*;

const SUM_BITS: usize = LOG_BITS + 1;

/// Weights and adds the three channels, and passes them on beside the result.
///
/// Latency: 13 clocks. Worst error: 0.013 stop.
#[derive(LogicBlock)]
pub struct Luminance {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Of `radiance_in`.
    pub marks_in: Signal<In, Marks>,
    /// Red, green and blue log radiance.
    pub radiance_in: Vec<Wire<In>>,
    /// Of the two that follow.
    pub marks_out: Signal<Out, Marks>,
    /// The input, delayed.
    pub radiance_out: Vec<Wire<Out>>,
    /// Log luminance.
    pub luminance: Wire<Out>,
    weight: Vec<Number>,
    excess: Number,
    marks: Delay<Marks>,
    passed: Vec<Delay>,
    weighted: Vec<Delay>,
    red_blue: LogAdd,
    all_three: LogAdd,
    scaled: Delay,
    held: Clamp,
}

impl Luminance {
    /// Clocks from input to output.
    pub const LATENCY: usize = 2 + 2 * LogAdd::LATENCY + Clamp::LATENCY;
}

impl Default for Luminance {
    fn default() -> Self {
        let (weights, excess) = roms::luminance_weights();
        let until_added = [1, 1 + LogAdd::LATENCY, 1];
        Self {
            clock: Signal::default(),
            marks_in: Signal::default(),
            radiance_in: wires(3, LOG_BITS),
            marks_out: Signal::default(),
            radiance_out: wires(3, LOG_BITS),
            luminance: Wire::new(LOG_BITS),
            weight: weights.map(number).into(),
            excess: number(excess),
            marks: Delay::by(Self::LATENCY),
            passed: many(3, || Delay::new(LOG_BITS, Self::LATENCY)),
            weighted: until_added.map(|depth| Delay::new(SUM_BITS, depth)).into(),
            red_blue: LogAdd::new(&roms::ADD_RADIANCE, SUM_BITS),
            all_three: LogAdd::new(&roms::ADD_RADIANCE, SUM_BITS),
            scaled: Delay::register(SUM_BITS + 1),
            held: Clamp::new(SUM_BITS + 1, 0, LOG_BITS, false),
        }
    }
}

impl Logic for Luminance {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, red_blue, all_three, scaled, held);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for c in 0..3 {
            clock!(self, clock, passed[c], weighted[c]);
            self.passed[c].d.next = self.radiance_in[c].val();
            self.radiance_out[c].next = self.passed[c].q.val();
            self.weighted[c].d.next = self.radiance_in[c].val() + self.weight[c].val();
        }
        self.red_blue.a.next = self.weighted[0].q.val();
        self.red_blue.b.next = self.weighted[2].q.val();
        self.all_three.a.next = self.red_blue.sum.val();
        self.all_three.b.next = self.weighted[1].q.val();
        self.scaled.d.next = self.all_three.sum.val() - self.excess.val();
        self.held.value.next = self.scaled.q.val();
        self.luminance.next = self.held.result.val();
    }
}

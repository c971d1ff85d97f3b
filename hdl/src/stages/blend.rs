//! Bouderbane eq. 5.

use hdrcam_model::Deghost;

use super::INDEX_BITS;
use crate::prelude::*;

/// The weighted mean of log radiance, as a running mean over the exposures. With adaptive
/// weights the result is never below a clipped reference.
///
/// Latency: 2 clocks, and 4 for each exposure after the first.
#[derive(LogicBlock)]
pub struct Blend {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The `Deghost` in use.
    pub deghost: Wire<In>,
    /// An exposure in use.
    pub reference: Wire<In>,
    /// Of the three that follow.
    pub marks_in: Signal<In, Marks>,
    /// For each channel.
    pub radiance: Vec<Wire<In>>,
    /// For each exposure.
    pub clipped: Vec<Signal<In, Bit>>,
    /// Element `k` is exposure `k + 1`'s.
    pub share: Vec<Wire<In>>,
    /// Of `merged`.
    pub marks_out: Signal<Out, Marks>,
    /// Red, green and blue.
    pub merged: Vec<Wire<Out>>,
    adaptive: Number,
    mean: Vec<Wire<Local>>,
    marks: Delay<Marks>,
    /// For each exposure: it is the reference, and the weights are adaptive.
    bounds: Vec<Delay<Bit>>,
    first: Vec<Delay>,
    late_radiance: Vec<Delay>,
    late_share: Vec<Delay>,
    step: Vec<BlendStep>,
    bound: Vec<Delay>,
    result: Vec<Delay>,
}

impl Blend {
    /// Clocks from input to output, for up to `count` exposures.
    pub const fn latency(count: usize) -> usize {
        2 + BlendStep::LATENCY * (count - 1)
    }

    /// For up to `count` exposures.
    pub fn new(count: usize) -> Self {
        let steps = count - 1;
        let until_step = |k: usize| 1 + BlendStep::LATENCY * k;
        let late_radiance = (0..3 * steps).map(|i| Delay::new(LOG_BITS, until_step(i / 3)));
        let late_share = (0..steps).map(|k| Delay::new(SHARE_BITS, until_step(k) + 1));
        Self {
            clock: Signal::default(),
            deghost: Wire::new(2),
            reference: Wire::new(INDEX_BITS),
            marks_in: Signal::default(),
            radiance: wires(3 * count, LOG_BITS),
            clipped: many(count, Signal::default),
            share: wires(steps, SHARE_BITS),
            marks_out: Signal::default(),
            merged: wires(3, LOG_BITS),
            adaptive: number(Deghost::Adaptive as u8),
            mean: wires(3, LOG_BITS),
            marks: Delay::by(Self::latency(count)),
            bounds: many(count, Delay::default),
            first: many(3, || Delay::register(LOG_BITS)),
            late_radiance: late_radiance.collect(),
            late_share: late_share.collect(),
            step: many(3 * steps, BlendStep::new),
            bound: many(3, || Delay::new(LOG_BITS, until_step(steps))),
            result: many(3, || Delay::register(LOG_BITS)),
        }
    }
}

impl Logic for Blend {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for k in 0..self.bounds.len() {
            clock!(self, clock, bounds[k]);
            self.bounds[k].d.next =
                (self.reference.val().index() == k) & (self.deghost.val() == self.adaptive.val());
        }
        for k in 0..self.share.len() {
            clock!(self, clock, late_share[k]);
            self.late_share[k].d.next = self.share[k].val();
        }
        for c in 0..3 {
            clock!(self, clock, first[c], bound[c], result[c]);
            self.first[c].d.next = self.radiance[c].val();
            self.mean[c].next = self.first[c].q.val();
            for k in 0..self.share.len() {
                clock!(self, clock, late_radiance[3 * k + c], step[3 * k + c]);
                self.late_radiance[3 * k + c].d.next = self.radiance[3 * k + c + 3].val();
                self.step[3 * k + c].radiance.next = self.late_radiance[3 * k + c].q.val();
                self.step[3 * k + c].share.next = self.late_share[k].q.val();
                self.step[3 * k + c].mean_in.next = self.mean[c].val();
                self.mean[c].next = self.step[3 * k + c].mean_out.val();
            }

            self.bound[c].d.next = 0.into();
            for k in 0..self.bounds.len() {
                if self.bounds[k].q.val() & self.clipped[k].val() {
                    self.bound[c].d.next = self.radiance[3 * k + c].val();
                }
            }
            self.result[c].d.next = self.mean[c].val();
            if self.bound[c].q.val() > self.mean[c].val() {
                self.result[c].d.next = self.bound[c].q.val();
            }
            self.merged[c].next = self.result[c].q.val();
        }
    }
}

/// Moves the mean toward one more exposure by its share, which comes a clock later.
#[derive(LogicBlock)]
struct BlendStep {
    clock: Signal<In, Clock>,
    mean_in: Wire<In>,
    radiance: Wire<In>,
    share: Wire<In>,
    mean_out: Wire<Out>,
    half_bit: Number,
    halves: Wire<Local>,
    difference: Delay,
    scaled: Multiplier,
    late_mean: Delay,
    /// Twice the new mean, plus what rounds it.
    doubled: Delay,
}

impl BlendStep {
    const LATENCY: usize = 2 + Multiplier::LATENCY;

    fn new() -> Self {
        Self {
            clock: Signal::default(),
            mean_in: Wire::new(LOG_BITS),
            radiance: Wire::new(LOG_BITS),
            share: Wire::new(SHARE_BITS),
            mean_out: Wire::new(LOG_BITS),
            half_bit: number(SHARE_FRACTION - 1),
            halves: Wire::new(LOG_BITS + 1),
            difference: Delay::register(LOG_BITS + 1),
            scaled: Multiplier::new(LOG_BITS + 1, SHARE_BITS, LOG_BITS + SHARE_FRACTION),
            late_mean: Delay::new(LOG_BITS, Self::LATENCY - 1),
            doubled: Delay::register(LOG_BITS + 1),
        }
    }
}

impl Logic for BlendStep {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, difference, scaled, late_mean, doubled);
        self.difference.d.next = self.radiance.val() - self.mean_in.val();
        self.scaled.a.next = self.difference.q.val();
        self.scaled.b.next = self.share.val();
        self.late_mean.d.next = self.mean_in.val();
        self.halves.next = self.scaled.product.val() >> self.half_bit.val();
        self.doubled.d.next = ((self.late_mean.q.val() << 1) | 1) + self.halves.val();
        self.mean_out.next = self.doubled.q.val() >> 1;
    }
}

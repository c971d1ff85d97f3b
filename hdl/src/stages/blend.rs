//! Bouderbane eq. 5.

use hdrcam_model::Deghost;

use super::INDEX_BITS;
use crate::prelude::*;

block! {
    /// The weighted mean of log radiance, as a running mean over the exposures. With adaptive
    /// weights the result is never below a clipped reference.
    ///
    /// Latency: 1 clock, and 4 for each exposure after the first.
    pub struct Blend(count: usize, lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// The `Deghost` in use.
        pub deghost: Wire<In> = Wire::new(2),
        /// An exposure in use.
        pub reference: Wire<In> = Wire::new(INDEX_BITS),
        /// Of the three that follow.
        pub marks_in: Signal<In, Marks>,
        /// For each channel.
        pub radiance: Vec<Wire<In>> = wires(3 * count * lanes, LOG_BITS),
        /// For each exposure.
        pub clipped: Vec<Signal<In, Bit>> = many(count * lanes, Signal::default),
        /// A lane's element `k` is exposure `k + 1`'s.
        pub share: Vec<Wire<In>> = wires((count - 1) * lanes, SHARE_BITS),
        /// Of `merged`.
        pub marks_out: Signal<Out, Marks>,
        /// Red, green and blue.
        pub merged: Vec<Wire<Out>> = wires(3 * lanes, LOG_BITS),
        adaptive: Number = number(Deghost::Adaptive as u8),
        mean: Wire<Local> = Wire::new(LOG_BITS),
        marks: Delay<Marks> = Delay::by(Self::latency(count)),
        /// For each exposure: it is the reference, and the weights are adaptive.
        bounds: Vec<Delay<Bit>> = many(count, Delay::default),
        late_share: Vec<Delay> =
            for_each_lane(lanes, 0..count - 1, |k| Delay::new(SHARE_BITS, until_step(k) + 1)),
        /// For each channel of the result, all its steps.
        step: Vec<BlendStep> = for_each_lane(3 * lanes, 0..count - 1, BlendStep::new),
        bound: Vec<Delay> = many(3 * lanes, || Delay::new(LOG_BITS, until_step(count - 1))),
        result: Vec<Delay> = registers(3 * lanes, LOG_BITS),
    }
}

const fn until_step(k: usize) -> usize {
    BlendStep::LATENCY * k
}

impl Blend {
    /// Clocks from input to output, for up to `count` exposures.
    pub const fn latency(count: usize) -> usize {
        until_step(count - 1) + 1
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
        for j in 0..self.share.len() {
            clock!(self, clock, late_share[j]);
            self.late_share[j].d.next = self.share[j].val();
        }
        for n in self.bounds.len()..(self.bounds.len() + 1) {
            for i in 0..self.merged.len() {
                clock!(self, clock, bound[i], result[i]);
                self.mean.next = self.radiance[i / 3 * 3 * n + i % 3].val();
                for k in 0..(self.bounds.len() - 1) {
                    clock!(self, clock, step[i * (n - 1) + k]);
                    self.step[i * (n - 1) + k].radiance.next =
                        self.radiance[3 * (i / 3 * n + k + 1) + i % 3].val();
                    self.step[i * (n - 1) + k].share.next =
                        self.late_share[i / 3 * (n - 1) + k].q.val();
                    self.step[i * (n - 1) + k].mean_in.next = self.mean.val();
                    self.mean.next = self.step[i * (n - 1) + k].mean_out.val();
                }

                self.bound[i].d.next = 0.into();
                for k in 0..self.bounds.len() {
                    if self.bounds[k].q.val() & self.clipped[i / 3 * n + k].val() {
                        self.bound[i].d.next = self.radiance[3 * (i / 3 * n + k) + i % 3].val();
                    }
                }
                self.result[i].d.next = self.mean.val();
                if self.bound[i].q.val() > self.mean.val() {
                    self.result[i].d.next = self.bound[i].q.val();
                }
                self.merged[i].next = self.result[i].q.val();
            }
        }
    }
}

block! {
    /// Step `k` moves the mean toward one more exposure by its share. `radiance` comes as it enters
    /// the stage, and `share` a clock after `mean_in`. It has the shape of a DSP48E1, with one adder
    /// before the multiplier and one behind, and so takes no LUT to compute there.
    struct BlendStep(k: usize) {
        clock: Signal<In, Clock>,
        mean_in: Wire<In> = Wire::new(LOG_BITS),
        radiance: Wire<In> = Wire::new(LOG_BITS),
        share: Wire<In> = Wire::new(SHARE_BITS),
        mean_out: Wire<Out> = Wire::new(LOG_BITS),
        fraction: Number = number(SHARE_FRACTION),
        half: Number = number(1 << (SHARE_FRACTION - 1)),
        rounding_mean: Wire<Local> = Wire::new(LOG_BITS + SHARE_FRACTION),
        late_radiance: Delay = Delay::new(LOG_BITS, until_step(k) + 1),
        held_mean: Delay = Delay::register(LOG_BITS),
        scaled: Multiplier = Multiplier::new(LOG_BITS + 1, SHARE_BITS, LOG_BITS + SHARE_FRACTION),
        late_mean: Delay = Delay::new(LOG_BITS, Self::LATENCY - 1),
        sum: Delay = Delay::register(LOG_BITS + SHARE_FRACTION),
    }
}

impl BlendStep {
    const LATENCY: usize = 2 + Multiplier::LATENCY;
}

impl Logic for BlendStep {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, late_radiance, held_mean, scaled, late_mean, sum);
        self.late_radiance.d.next = self.radiance.val();
        self.held_mean.d.next = self.mean_in.val();
        self.scaled.a.next = self.late_radiance.q.val() - self.held_mean.q.val();
        self.scaled.b.next = self.share.val();
        self.late_mean.d.next = self.mean_in.val();
        self.rounding_mean.next = (self.late_mean.q.val() << self.fraction.val()) | self.half.val();
        self.sum.d.next = self.scaled.product.val() + self.rounding_mean.val();
        self.mean_out.next = self.sum.q.val() >> self.fraction.val();
    }
}

//! The Kalman filter that follows the camera's motion, and stands in where a measurement fails.

use std::collections::VecDeque;

use super::{Estimate, Offset, chain};

/// The variance that a hand adds to the velocity in a frame, in square pixels.
const PROCESS_NOISE: f64 = 4.0;
/// That of a measurement, times its confidence.
const MEASUREMENT_NOISE: f64 = 0.03;
/// A measurement further than this from the prediction is an outlier (the thesis's 3σ).
const OUTLIER: f64 = 10.0;
/// Unless it has this confidence, which a real jolt can have and a false match has not.
const SURE: f64 = 0.3;
/// The velocity is held for this many frames without a measurement. Then it fades by the factor.
const COASTING: (u32, f64) = (3, 0.7);

/// Where the exposures of one HDR frame lie.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    /// Each one's offset from the reference.
    pub offsets: Vec<Offset>,
    /// The least confidence of any pair.
    pub confidence: f64,
    /// A measurement was of no use, and the motion so far was taken instead.
    pub is_held: bool,
}

/// Follows one video. The state is the velocity, in pixels a frame.
#[derive(Clone, Debug, Default)]
pub struct Tracker {
    velocity: Offset,
    measured: Offset,
    variance: f64,
    unmeasured: u32,
    newest: Option<u32>,
    /// The motion up to each of the last frames from the one before it, newest first.
    steps: VecDeque<Offset>,
}

impl Tracker {
    /// The motion that is expected from each frame to the next.
    pub fn velocity(&self) -> Offset {
        self.velocity
    }

    /// The latest such motion as it was measured, whether or not it was believed.
    pub fn measured(&self) -> Offset {
        self.measured
    }

    /// Takes an HDR frame whose newest sensor frame is number `newest`. `ages` says, shortest
    /// first, how many frames older each exposure is, and `pairs` has the offset of each from
    /// the one before it.
    ///
    /// # Panics
    /// Unless the ages are 0, 1, 2 and so on in some order, and one more than the pairs.
    pub fn place(
        &mut self,
        newest: u32,
        ages: &[u32],
        pairs: &[Estimate],
        reference: usize,
    ) -> Placement {
        let lane = |age: u32| ages.iter().position(|&own| own == age).expect("ages have no gap");
        let count = pairs.len() as u32;
        let elapsed =
            self.newest.replace(newest).map_or(u32::MAX, |last| newest.wrapping_sub(last));
        let new = if self.steps.len() < pairs.len() { count } else { elapsed.min(count) };
        // Frames that were skipped tell nothing, but time has passed.
        (new..elapsed.min(new + 2 * COASTING.0)).for_each(|_| self.variance += PROCESS_NOISE);
        for age in (0..new).rev() {
            self.step(chain(pairs, lane(age + 1), lane(age)));
            self.steps.push_front(self.velocity);
        }
        self.steps.truncate(pairs.len());

        let position = |age: u32, axis: usize| -> f64 {
            -self.steps.iter().take(age as usize).map(|step| step[axis]).sum::<f64>()
        };
        let mut is_held = false;
        let settle = |(k, measured): (usize, &Estimate)| {
            let expected = [0, 1].map(|axis| position(ages[k + 1], axis) - position(ages[k], axis));
            let is_good = is_believed(measured, expected);
            is_held |= !is_good;
            if is_good { *measured } else { Estimate { offset: expected, ..*measured } }
        };
        let settled: Vec<_> = pairs.iter().enumerate().map(settle).collect();
        let offsets = (0..ages.len()).map(|k| chain(&settled, reference, k).offset).collect();
        Placement { offsets, confidence: chain(pairs, 0, pairs.len()).confidence, is_held }
    }

    fn step(&mut self, measured: Estimate) {
        self.measured = measured.offset;
        self.variance += PROCESS_NOISE;
        if !is_believed(&measured, self.velocity) {
            self.unmeasured = self.unmeasured.saturating_add(1);
            if self.unmeasured > COASTING.0 {
                self.velocity = self.velocity.map(|along| along * COASTING.1);
            }
            return;
        }
        let gain = self.variance / (self.variance + MEASUREMENT_NOISE / measured.confidence);
        self.velocity =
            [0, 1].map(|k| self.velocity[k] + gain * (measured.offset[k] - self.velocity[k]));
        (self.variance, self.unmeasured) = (self.variance * (1.0 - gain), 0);
    }
}

fn is_believed(measured: &Estimate, expected: Offset) -> bool {
    let distance = (measured.offset[0] - expected[0]).hypot(measured.offset[1] - expected[1]);
    measured.confidence >= SURE || (measured.is_usable() && distance <= OUTLIER)
}

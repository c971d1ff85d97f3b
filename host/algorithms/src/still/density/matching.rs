//! Relaxed histogram matching (Pedone and Heikkilä, section 3.1).
//!
//! They match codes to one exposure's, which loses what that one clips, and relax by the loss.
//! We match log radiance, from neighbour to neighbour, and relax to the response's own answer
//! wherever either exposure is clipped or noisy.

use super::reduced::Reduced;
use crate::sampling_step;

const SAMPLES: usize = 20_000;
const QUANTILES: usize = 12;
/// A sample with more variance, in square stops, is noise.
const NOISY: f32 = 0.04;
const LEAST_PAIRS: usize = 20 * QUANTILES;
/// Pixels that differ by this many stops more than most do have moved, and are not counted.
const MOVED: f32 = 0.5;

pub(super) fn match_histograms(exposures: &mut [Reduced]) {
    let middle = exposures.len() / 2;
    for k in (0..middle).rev().chain(middle + 1..exposures.len()) {
        let neighbour = if k < middle { k + 1 } else { k - 1 };
        for c in 0..3 {
            let knots = knots(&exposures[k], &exposures[neighbour], c);
            let correction = |log: f32| match knots.partition_point(|knot| knot.0 < log) {
                _ if knots.is_empty() => 0.0,
                0 => knots[0].1,
                after if after == knots.len() => knots[after - 1].1,
                after => {
                    let (a, b) = (knots[after - 1], knots[after]);
                    a.1 + (b.1 - a.1) * (log - a.0) / (b.0 - a.0)
                }
            };
            exposures[k].log[c].pixels_mut().iter_mut().for_each(|log| *log += correction(*log));
        }
    }
}

/// Quantiles of `own` log radiance, each with what must be added to give that of `other`.
fn knots(own: &Reduced, other: &Reduced, c: usize) -> Vec<(f32, f32)> {
    let is_sound =
        |e: &Reduced, i: usize| e.headroom[c].pixels()[i] > 0.2 && e.variance.pixels()[i] < NOISY;
    let places =
        (0..own.variance.pixels().len()).step_by(sampling_step(own.variance.size(), SAMPLES));
    let sound = places.filter(|&i| is_sound(own, i) && is_sound(other, i));
    let mut pairs: Vec<_> =
        sound.map(|i| (own.log[c].pixels()[i], other.log[c].pixels()[i])).collect();
    pairs.sort_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
    let usual = pairs.get(pairs.len() / 2).map_or(0.0, |pair| pair.1 - pair.0);
    let (mut ours, mut theirs): (Vec<_>, Vec<_>) =
        pairs.into_iter().filter(|p| (p.1 - p.0 - usual).abs() < MOVED).unzip();
    if ours.len() < LEAST_PAIRS {
        return Vec::new();
    }
    [&mut ours, &mut theirs].into_iter().for_each(|logs| logs.sort_by(f32::total_cmp));
    let places = (0..QUANTILES).map(|q| (2 * q + 1) * ours.len() / (2 * QUANTILES));
    places.map(|i| (ours[i], theirs[i] - ours[i])).collect()
}

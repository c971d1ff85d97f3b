//! What a bracket says about its response: pairs of codes that are known stops apart.

use std::ops::Range;

use hdrcam_model::{Bracket, Exposure, Frame, Levels};
use rayon::prelude::*;

use crate::sampling_step;

const POINTS: usize = 12_000;
/// Codes beyond these are black or clipped.
pub(super) const USABLE: Range<f64> = 0.02..0.975;
const HIGHEST_FLOOR: f64 = 0.25;
/// A patch whose codes spread this far has half the weight, since it may be out of register.
const UNEVEN: f64 = 0.03;
/// Histograms are matched at this many of the longer exposure's codes.
const LEVELS: u32 = 200;
/// A level with fewer points than this, below and near it, is chance.
const LEAST_POINTS: usize = 8;

/// Codes, from 0 to 1, of the same light.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub shorter: f64,
    pub longer: f64,
    pub stops: f64,
    pub weight: f64,
}

/// The green of 3×3 samples. Noise in single ones would bend the curve.
#[derive(Clone, Copy)]
struct Patch {
    mean: f64,
    least: f64,
    most: f64,
}

pub(super) struct Samples {
    pub log_times: Vec<f64>,
    /// For each exposure, at the same places.
    patches: Vec<Vec<Patch>>,
}

impl Samples {
    pub fn new(bracket: &Bracket, levels: Levels) -> Self {
        let ((width, height), exposures) = (bracket.size(), bracket.exposures());
        let places = (0..width * height).step_by(sampling_step((width, height), POINTS));
        let patches = |Exposure { frame, .. }: &Exposure| {
            places.clone().map(|i| patch(frame, levels, i % width, i / width)).collect()
        };
        let log_times =
            exposures.iter().map(|exposure| exposure.shutter.seconds().log2()).collect();
        Self { log_times, patches: exposures.par_iter().map(patches).collect() }
    }

    /// Takes away any code that stands for no light, such as film's fog, and gives it. It shows
    /// as shadows that a longer time leaves as they are.
    pub fn remove_floor(&mut self) -> f64 {
        let shadows: Vec<_> = self.sorted().iter().map(|codes| codes[codes.len() / 10]).collect();
        let Some(longer) = self.log_times.iter().position(|time| *time >= self.log_times[0] + 0.9)
        else {
            return 0.0;
        };
        if !(USABLE.start..HIGHEST_FLOOR).contains(&shadows[0])
            || shadows[longer] > 1.1 * shadows[0]
        {
            return 0.0;
        }
        for Patch { mean, least, most } in self.patches.iter_mut().flatten() {
            [mean, least, most]
                .into_iter()
                .for_each(|code| *code = (*code - shadows[0]) / (1.0 - shadows[0]));
        }
        shadows[0]
    }

    /// Each point in every two exposures that are at most `reach` apart. These are the weights
    /// that Debevec and Malik's squared hat leaves once the point's own radiance is solved for.
    pub fn of_points(&self, reach: usize) -> Vec<Pair> {
        let (count, mut pairs) = (self.patches.len(), Vec::new());
        for point in 0..self.patches[0].len() {
            let track: Vec<_> = self.patches.iter().map(|patches| patches[point]).collect();
            let is_usable = |patch: &Patch| USABLE.contains(&patch.mean) && patch.most < USABLE.end;
            let hats: Vec<_> = track
                .iter()
                .map(|p| if is_usable(p) { hat(p.mean).powi(2) } else { 0.0 })
                .collect();
            let total: f64 = hats.iter().sum();
            for (j, k) in
                (0..count).flat_map(|j| (j + 1..count.min(j + reach + 1)).map(move |k| (j, k)))
            {
                let (stops, spread) =
                    (self.log_times[k] - self.log_times[j], track[k].most - track[k].least);
                let weight = hats[j] * hats[k] / total / (1.0 + (spread / UNEVEN).powi(2));
                if weight > 0.0 && stops > 0.0 {
                    pairs.push(Pair {
                        shorter: track[j].mean,
                        longer: track[k].mean,
                        stops,
                        weight,
                    });
                }
            }
        }
        pairs
    }

    /// Each exposure's codes, in rising order.
    pub fn sorted(&self) -> Vec<Vec<f64>> {
        let sorted = |patches: &Vec<Patch>| {
            let mut codes: Vec<_> = patches.iter().map(|patch| patch.mean).collect();
            codes.sort_unstable_by(f64::total_cmp);
            codes
        };
        self.patches.par_iter().map(sorted).collect()
    }

    /// The codes at which neighbours' cumulative histograms are equal.
    pub fn of_histograms(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for (codes, times) in self
            .sorted()
            .windows(2)
            .zip(self.log_times.windows(2))
            .filter(|two| two.1[0] < two.1[1])
        {
            let rank = |level: u32| {
                codes[1].partition_point(|&code| code < f64::from(level) / f64::from(LEVELS))
            };
            let mut start = 0;
            for end in (1..=LEVELS).map(rank) {
                if end - start >= LEAST_POINTS {
                    let [shorter, longer] = [0, 1]
                        .map(|k| codes[k][start..end].iter().sum::<f64>() / (end - start) as f64);
                    // Near white, a patch may be partly clipped.
                    if USABLE.contains(&shorter) && (USABLE.start..0.96).contains(&longer) {
                        let weight = ((end - start) as f64).sqrt()
                            / (hat(shorter).powi(-2) + hat(longer).powi(-2));
                        pairs.push(Pair { shorter, longer, stops: times[1] - times[0], weight });
                    }
                    start = end;
                }
            }
        }
        pairs
    }
}

/// The codes of about `points` patches of one frame, in rising order.
pub(super) fn sorted_greens(frame: &Frame, levels: Levels, points: usize) -> Vec<f64> {
    let (width, height) = frame.size();
    let places = (0..width * height).step_by(sampling_step((width, height), points));
    let mut codes: Vec<_> =
        places.map(|i| patch(frame, levels, i % width, i / width).mean).collect();
    codes.sort_unstable_by(f64::total_cmp);
    codes
}

fn hat(code: f64) -> f64 {
    code.min(1.0 - code)
}

fn patch(frame: &Frame, levels: Levels, x: usize, y: usize) -> Patch {
    let (width, height) = frame.size();
    let green = |i: usize| {
        let (x, y) = ((x + i % 3).min(width - 1), (y + i / 3).min(height - 1));
        let raw = match frame {
            Frame::Rgb(image) => image.at(x, y)[1],
            Frame::Mono(image) => image.at(x, y),
            Frame::Bayer(image, pattern) => {
                image.at(if pattern.channel_at(x, y) == 1 { x } else { x.abs_diff(1) }, y)
            }
        };
        (f64::from(raw.saturating_sub(levels.black)) / f64::from(levels.range())).min(1.0)
    };
    let codes: [f64; 9] = std::array::from_fn(green);
    let (least, most) =
        (codes.into_iter().fold(1.0, f64::min), codes.into_iter().fold(0.0, f64::max));
    Patch { mean: codes.iter().sum::<f64>() / 9.0, least, most }
}

/// The weighted median of the size of `error`.
pub(super) fn median_error(pairs: &[Pair], error: impl Fn(&Pair) -> f64) -> f64 {
    const MOST_PAIRS: usize = 10_000;
    let some = pairs.iter().step_by((pairs.len() / MOST_PAIRS) | 1);
    let mut errors: Vec<_> = some.map(|pair| (error(pair).abs(), pair.weight)).collect();
    errors.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = errors.iter().map(|error| error.1).sum::<f64>() / 2.0;
    let is_past_half = |error: &(f64, f64)| {
        rest -= error.1;
        rest <= 0.0
    };
    errors.into_iter().find(is_past_half).map_or(f64::INFINITY, |error| error.0)
}

/// The pairs' weights, cut where `error` is far above its median, as it is where things moved.
/// They add up to 1. Gives that median too.
pub(super) fn robust_weights(pairs: &[Pair], error: impl Fn(&Pair) -> f64) -> (Vec<f64>, f64) {
    let median = median_error(pairs, &error);
    let cut = |pair: &Pair| pair.weight / (1.0 + (error(pair) / (4.0 * median + 0.01)).powi(2));
    let weights: Vec<_> =
        pairs.iter().map(cut).map(|weight| if weight.is_finite() { weight } else { 0.0 }).collect();
    let total: f64 = weights.iter().sum();
    (weights.into_iter().map(|weight| weight / total).collect(), median)
}

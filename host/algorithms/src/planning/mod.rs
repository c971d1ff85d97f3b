//! Optimal shutter sequences: the exposures that measure most of a scene's pixels well.
//!
//! Times are in seconds, shortest first. Radiance is 1 for what is white after a second.

mod histogram;
mod plot;
mod stability;

use std::sync::LazyLock;

use hdrcam_model::Response;

pub use histogram::LogHistogram;
use histogram::PER_STOP;
pub use plot::plot;
pub use stability::Planner;

/// This many bins below white, an exposure contributes next to nothing.
const REACH: usize = 12 * PER_STOP as usize;

/// The contribution at each count of bins below white.
static CONTRIBUTIONS: LazyLock<[f32; REACH]> =
    LazyLock::new(|| std::array::from_fn(|below| contribution(-(below as f64) / PER_STOP) as f32));

/// When to stop adding exposures, and what the sensor can do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The most exposures, from 1.
    pub count: usize,
    /// The coverage that is enough. Above 1, none is.
    pub coverage: f64,
    /// The most that the times may add up to.
    pub total: f64,
    /// The sensor's shortest time.
    pub shortest: f64,
    /// Its longest.
    pub longest: f64,
    /// Its times are multiples of this.
    pub step: f64,
}

impl Default for Limits {
    /// The thesis's 90%, and any time that a shutter can hold.
    fn default() -> Self {
        let (shortest, longest) = (1e-9, 1e6);
        Self { count: 8, coverage: 0.9, total: f64::INFINITY, shortest, longest, step: 0.0 }
    }
}

impl Limits {
    /// The nearest time that the sensor can do.
    fn allowed(&self, seconds: f64) -> f64 {
        let stepped =
            if self.step > 0.0 { (seconds / self.step).round() * self.step } else { seconds };
        stepped.min(self.longest).min(self.total).max(self.shortest)
    }
}

/// How well an exposure measures a signal of 2 to the `stops`, where white is 1: the thesis's
/// weight, a pixel's value times a broad hat, with a peak of 1. The value is the sRGB code, which
/// rises as a sensor's signal-to-noise ratio does.
pub fn contribution(stops: f64) -> f64 {
    /// Of value × hat, which is at a value of 0.878.
    const PEAK: f64 = 0.847_398;
    let value = Response::Srgb.code(stops.exp2().min(1.0));
    (value * (1.0 - (2.0 * value - 1.0).powi(12)) / PEAK).clamp(0.0, 1.0)
}

/// The best contribution that any of `shutters` makes at a radiance of 2 to the `stops`.
fn combined(shutters: &[f64], stops: f64) -> f64 {
    shutters.iter().map(|seconds| contribution(stops + seconds.log2())).fold(0.0, f64::max)
}

/// The mean over the scene's pixels of that best contribution, from 0 to 1 (eq. 5.4).
pub fn coverage(histogram: &LogHistogram, shutters: &[f64]) -> f64 {
    let bins = histogram.shares.iter().enumerate().filter(|bin| *bin.1 > 0.0);
    let covered = |(bin, &share): (usize, &f32)| {
        f64::from(share) * combined(shutters, histogram.stops_at(bin as f64))
    };
    bins.map(covered).sum::<f64>().min(1.0)
}

/// The optimal sequence. Its first exposure has its peak on the brightest bin. Each further one
/// adds the most coverage, and is chosen once more when the others are known.
pub fn plan(histogram: &LogHistogram, limits: &Limits) -> Vec<f64> {
    let search = Search { histogram, limits };
    let mut shutters = vec![search.first()];
    while shutters.len() < limits.count && coverage(histogram, &shutters) < limits.coverage {
        let Some(next) = search.best_beside(&shutters) else { break };
        shutters.push(next);
    }
    for k in 1..shutters.len() {
        let old = shutters.remove(k);
        shutters.insert(k, search.best_beside(&shutters).unwrap_or(old));
    }
    shutters.sort_by(f64::total_cmp);
    shutters
}

/// The same shortest time, and `count` exposures that each take an equal part of the scene's range.
pub fn equidistant(histogram: &LogHistogram, count: usize, limits: &Limits) -> Vec<f64> {
    let (first, stops) = (Search { histogram, limits }.first(), histogram.range() / count as f64);
    (0..count).map(|k| limits.allowed(first * (k as f64 * stops).exp2())).collect()
}

/// An exposure is known here by the bin in which it clips.
struct Search<'a> {
    histogram: &'a LogHistogram,
    limits: &'a Limits,
}

impl Search<'_> {
    fn seconds(&self, white: f64) -> f64 {
        self.limits.allowed((-self.histogram.stops_at(white)).exp2())
    }

    fn white(&self, seconds: f64) -> f64 {
        self.histogram.bin_of(-seconds.log2())
    }

    fn first(&self) -> f64 {
        let peak = (0..REACH).max_by(|&a, &b| CONTRIBUTIONS[a].total_cmp(&CONTRIBUTIONS[b]));
        self.seconds((self.histogram.ends()[1] + peak.unwrap_or(0)) as f64)
    }

    /// The time that adds the most to `others`, unless the limits leave none.
    fn best_beside(&self, others: &[f64]) -> Option<f64> {
        let LogHistogram { shares, .. } = self.histogram;
        let covered: Vec<_> = (0..shares.len())
            .map(|bin| combined(others, self.histogram.stops_at(bin as f64)) as f32)
            .collect();
        let spare = self.limits.total - others.iter().sum::<f64>();
        let longest = self.limits.longest.min(spare);
        let (least, most) = (self.white(longest).ceil(), self.white(self.limits.shortest).floor());
        if longest < self.limits.shortest || least > most {
            return None;
        }
        // The limits may lie wholly to one side of the scene.
        let margin = (REACH + others.len()) as f64;
        let from = least.max((-margin).min(most - margin)) as isize;
        let to = most.min((shares.len() as f64).max(least) + margin) as isize;
        let taken: Vec<_> = others.iter().map(|&time| self.white(time).round() as isize).collect();
        let gain = |white: isize| {
            let bins = (white + 1 - REACH as isize).max(0)..(white + 1).min(shares.len() as isize);
            let added = |bin: isize| {
                let own = CONTRIBUTIONS[(white - bin) as usize];
                shares[bin as usize] * (own - covered[bin as usize]).max(0.0)
            };
            // Where nothing is gained, the nearest to a stop longer than the first.
            let distance = (taken[0] - PER_STOP as isize).abs_diff(white);
            (bins.map(added).sum::<f32>() - 1e-8 * distance as f32, white)
        };
        let free = (from..=to).filter(|white| !taken.contains(white));
        let best = free.map(gain).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.seconds(best.1 as f64))
    }
}

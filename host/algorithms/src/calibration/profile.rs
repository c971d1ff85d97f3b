//! How bright a frame is, in a form that is quick to compare and blind to motion.

use std::ops::RangeInclusive;

use hdrcam_model::{Frame, Recipe};

use super::samples::sorted_greens;
use super::times::WELL_EXPOSED;

const POINTS: usize = 1500;
const RANKS: usize = 128;
/// Fewer ranks than this may be one lamp or one shadow.
const LEAST_RANKS: usize = 4;

/// A frame's signals at evenly spaced ranks, darkest first.
#[derive(Clone, Debug)]
pub(crate) struct Profile([f64; RANKS]);

impl Profile {
    pub fn new(frame: &Frame, recipe: &Recipe) -> Self {
        let codes = sorted_greens(frame, recipe.levels, POINTS);
        let code = |rank: usize| codes[(2 * rank + 1) * codes.len() / (2 * RANKS)];
        Self(std::array::from_fn(|rank| recipe.response.signal(code(rank))))
    }

    /// The stops by which `next` is brighter. Where too little is well exposed in both, that is
    /// only known to be above or below some value.
    pub fn stops_to(&self, next: &Self) -> RangeInclusive<f64> {
        let ranks = || self.0.iter().zip(&next.0);
        let shown = |signal: &f64| signal.clamp(WELL_EXPOSED.start, WELL_EXPOSED.end);
        let stops = |(own, next): (&f64, &f64)| (shown(next) / shown(own)).log2();
        let sorted = |mut all: Vec<f64>| {
            all.sort_unstable_by(f64::total_cmp);
            all
        };
        let in_both =
            ranks().filter(|(own, next)| WELL_EXPOSED.contains(own) && WELL_EXPOSED.contains(next));
        let measured = sorted(in_both.map(stops).collect());
        if measured.len() >= LEAST_RANKS {
            return measured[measured.len() / 2]..=measured[measured.len() / 2];
        }
        let bounds = sorted(ranks().map(stops).collect());
        match (bounds[LEAST_RANKS - 1], bounds[RANKS - LEAST_RANKS]) {
            (fall, rise) if rise > -fall => rise..=f64::INFINITY,
            (fall, _) if fall < 0.0 => f64::NEG_INFINITY..=fall,
            _ => f64::NEG_INFINITY..=f64::INFINITY,
        }
    }
}

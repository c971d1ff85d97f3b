//! Ghost removal by kernel density estimation: what few exposures show is taken to have moved.
//!
//! It works on the bracket at a reduced size, as Pedone and Heikkilä do for large images.

mod khan;
mod matching;
mod propagate;
mod reduced;
mod support;

use std::ops::Range;

use hdrcam_model::Image;
use rayon::prelude::*;

use super::readings::Reader;
use reduced::Reduced;

/// A sample with less than the first of these shares of the best support is surely a ghost, and
/// one with more than the second surely is not.
const SURE: [f32; 2] = [0.6, 0.9];
/// The stops by which a sure ghost's weight is cut, beyond the most that its time could give it.
const MARGIN: f32 = 16.0;
/// An exposure is compared with at most this many, which bounds the work on a long bracket.
const MOST_COMPARED: usize = 16;

/// Of `count` exposures, those that exposure `k` is compared with: itself and the nearest.
fn compared_with(k: usize, count: usize) -> Range<usize> {
    let first = k.saturating_sub(MOST_COMPARED / 2).min(count.saturating_sub(MOST_COMPARED));
    first..count.min(first + MOST_COMPARED)
}

/// The stops by which each exposure's weights are cut.
pub(super) struct Maps {
    /// The bracket's pixels along the side of one of theirs.
    factor: usize,
    stops: Vec<Image<f32>>,
}

impl Maps {
    /// Cuts row `y` of exposure `k`'s log weights.
    pub fn cut(&self, k: usize, y: usize, logs: &mut [f32]) {
        let map = &self.stops[k];
        let taps = |at: usize, side: usize| {
            let place = ((at as f32 + 0.5) / self.factor as f32 - 0.5).max(0.0);
            let first = (place as usize).min(side - 1);
            (first, (first + 1).min(side - 1), place - first as f32)
        };
        let (top, bottom, down) = taps(y, map.height());
        let line: Vec<_> =
            map.row(top).iter().zip(map.row(bottom)).map(|(a, b)| a + (b - a) * down).collect();
        for (x, log) in logs.iter_mut().enumerate() {
            let (left, right, across) = taps(x, line.len());
            *log -= line[left] + (line[right] - line[left]) * across;
        }
    }
}

/// Pedone and Heikkilä's form.
pub(super) fn pedone(reader: &Reader) -> Maps {
    let (factor, mut exposures) = Reduced::all(reader);
    matching::match_histograms(&mut exposures);
    let shares = support::shares_of_best(&exposures);
    let spread =
        |(exposure, shares): (&Reduced, &Image<f32>)| propagate::doubt(shares, SURE, exposure);
    let doubts: Vec<_> = exposures.par_iter().zip(&shares).map(spread).collect();
    let cut = |(k, doubt): (usize, &Image<f32>)| {
        let most = MARGIN + 2.0 * (reader.log_time(k) - reader.log_time(0));
        doubt.map(|doubt| most * doubt)
    };
    Maps { factor, stops: doubts.iter().enumerate().map(cut).collect() }
}

/// The plain form of Khan et al.
pub(super) fn khan(reader: &Reader) -> Maps {
    let (factor, exposures) = Reduced::all(reader);
    let probabilities = khan::probabilities(reader, &exposures);
    Maps {
        factor,
        stops: probabilities.iter().map(|map| map.map(|p| -p.max(1e-30).log2())).collect(),
    }
}

/// Ruderman's decorrelated axes (lαβ), of log red, green and blue.
#[inline(always)]
fn decorrelated([r, g, b]: [f32; 3]) -> [f32; 3] {
    [
        (r + g + b) * 0.577_350_3,
        (r + g - 2.0 * b) * 0.408_248_3,
        (r - g) * std::f32::consts::FRAC_1_SQRT_2,
    ]
}

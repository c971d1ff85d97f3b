//! Registration of exposures whose pixels are at hand.

use std::collections::HashMap;

use hdrcam_model::{Bracket, Exposure, Recipe};

use rayon::prelude::*;

use super::bitmap::Bitmap;
use super::correlation::peaks;
use super::threshold::{self, Brightness};
use super::{Estimate, REACH, chain};

/// A smaller picture is taken as registered.
const LEAST_SIDE: usize = 16;
/// In a large one, the search goes this part of the longer side.
const LARGE_REACH: usize = 16;
/// The pixels that a threshold is chosen by.
const SAMPLES: usize = 3000;
/// Signals within this part of the threshold are neither black nor white.
const NOISE_BAND: f64 = 0.04;
/// The best matches along each axis that are tried on the bitmaps.
const CANDIDATES: usize = 2;
const MOST_STEPS: usize = 16;
/// Confidence compares the best match with those this far off: pixels, or a part of the longer side.
const ASIDE: (usize, usize) = (4, 200);
/// So many mismatches are nothing to go by.
const FEW_PIXELS: f64 = 50.0;
/// A smaller offset cannot be told from none.
const UNSEEN: f64 = 0.12;

/// Each exposure's offset from the recipe's reference, by way of those between them. A pair of
/// neighbours that gives no usable estimate is taken as registered.
pub fn align(bracket: &Bracket, recipe: &Recipe) -> Vec<Estimate> {
    let pair = |two: &[Exposure]| {
        let found = between_images(&two[0], &two[1], recipe);
        if found.is_usable() { found } else { Estimate { offset: [0.0; 2], ..found } }
    };
    let pairs: Vec<_> = bracket.exposures().par_windows(2).map(pair).collect();
    (0..=pairs.len()).map(|k| chain(&pairs, recipe.reference, k)).collect()
}

/// The offset of `longer` from `shorter`, which have one size and kind.
pub fn between_images(shorter: &Exposure, longer: &Exposure, recipe: &Recipe) -> Estimate {
    let (width, height) = shorter.frame.size();
    if width.min(height) < LEAST_SIDE {
        return Estimate::default();
    }
    let reach = REACH.max(width.max(height) / LARGE_REACH);
    let aside = ASIDE.0.max(width.max(height) / ASIDE.1);
    let [from, to] =
        bitmaps([shorter, longer], recipe, reach.min(width / 3) + MOST_STEPS + aside + 2);
    let mut known = HashMap::new();
    let mut cost = |shift| *known.entry(shift).or_insert_with(|| from.mismatches(&to, shift));

    let candidates = |from: &[f32], to: &[f32]| -> Vec<isize> {
        peaks(from, to, reach).iter().take(CANDIDATES).map(|p| p.shift.round() as isize).collect()
    };
    let (across, down) = (candidates(&from.columns, &to.columns), candidates(&from.rows, &to.rows));
    let mut tried: Vec<_> =
        across.iter().flat_map(|&dx| down.iter().map(move |&dy| [dx, dy])).collect();
    let mut best = [0, 0];
    for _ in 0..MOST_STEPS {
        let start = best;
        for shift in tried {
            best = if cost(shift) < cost(best) { shift } else { best };
        }
        tried =
            [0, 1].into_iter().flat_map(|axis| [-1, 1].map(|by| moved(best, axis, by))).collect();
        if best == start && tried.iter().all(|&shift| cost(shift) >= cost(best)) {
            break;
        }
    }

    let least = cost(best);
    let offset = [0, 1].map(|axis| {
        // Mismatches grow in step with the distance, so the minimum is the tip of a V.
        let [before, after] = [-1, 1].map(|by| cost(moved(best, axis, by)));
        let part = (before - after) / (2.0 * (before.max(after) - least)).max(1.0);
        best[axis] as f64 + part.clamp(-0.5, 0.5)
    });
    let off = [0, 1].map(|axis| [-1, 1].map(|by| cost(moved(best, axis, by * aside as isize))));
    let nearest = off.into_iter().flatten().fold(f64::MAX, f64::min);
    Estimate {
        offset: offset.map(|along| if along.abs() < UNSEEN { 0.0 } else { along }),
        confidence: ((nearest - least) / (nearest + FEW_PIXELS)).max(0.0),
    }
}

fn moved(mut shift: [isize; 2], axis: usize, by: isize) -> [isize; 2] {
    shift[axis] += by;
    shift
}

fn bitmaps(exposures: [&Exposure; 2], recipe: &Recipe, reach: usize) -> [Bitmap; 2] {
    let (black, codes) = (recipe.levels.black, usize::from(recipe.levels.range()) + 1);
    let counts =
        exposures.map(|exposure| threshold::histogram(&exposure.frame, recipe.levels, SAMPLES));
    let [shorter, longer] =
        [0, 1].map(|k| Brightness { counts: &counts[k], seconds: exposures[k].shutter.seconds() });
    let thresholds = threshold::pair(&shorter, &longer, &recipe.response);
    [0, 1].map(|k| {
        let signal = recipe.response.signal(thresholds[k]);
        let [low, high] = [1.0 - NOISE_BAND, 1.0 + NOISE_BAND].map(|factor| {
            recipe.response.code(signal * factor) * codes as f64 - 0.5 + f64::from(black)
        });
        Bitmap::new(&exposures[k].frame, [low.ceil() as u16, high.floor() as u16], reach)
    })
}

//! Registration of exposures whose pixels are at hand.

use hdrcam_model::{Bracket, Exposure, Recipe};

use rayon::prelude::*;

use super::bitmap::Bitmap;
use super::correlation::{Peak, peaks};
use super::search::{MOST_STEPS, Search};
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
/// A match with this part of the best one's correlation may be another repeat of a pattern.
const ALIKE: f64 = 0.6;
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

/// The offset of `longer` from `shorter`, which have one size and kind. Where a pattern fits at
/// several, it is the smallest.
pub fn between_images(shorter: &Exposure, longer: &Exposure, recipe: &Recipe) -> Estimate {
    let (width, height) = shorter.frame.size();
    if width.min(height) < LEAST_SIDE {
        return Estimate::default();
    }
    let reach = REACH.max(width.max(height) / LARGE_REACH);
    let aside = ASIDE.0.max(width.max(height) / ASIDE.1);
    let [from, to] =
        bitmaps([shorter, longer], recipe, reach.min(width / 3) + MOST_STEPS + aside + 2);
    let mut search = Search::new(&from, &to, aside);

    let (across, down) =
        (peaks(&from.columns, &to.columns, reach), peaks(&from.rows, &to.rows, reach));
    let tried = across.iter().take(CANDIDATES).flat_map(|across| {
        down.iter().take(CANDIDATES).map(move |down| [whole(across), whole(down)])
    });
    let start = search.best_of([[0, 0]].into_iter().chain(tried));
    let best @ [dx, dy] = search.descend(start);
    let [near_x, near_y] = [&across, &down].map(|peaks| nearest_alike(peaks));
    let starts = [0, near_x, dx].map(|dx| [0, near_y, dy].map(|dy| [dx, dy]));
    let best = search.smallest_like(best, starts.as_flattened());

    let (least, aside) = (search.cost(best), search.cost_aside(best));
    Estimate {
        offset: search.tip(best).0.map(|along| if along.abs() < UNSEEN { 0.0 } else { along }),
        confidence: ((aside - least) / (aside + FEW_PIXELS)).max(0.0),
    }
}

fn whole(peak: &Peak) -> isize {
    peak.shift.round() as isize
}

/// The smallest shift among the `peaks` that are nearly as high as the first.
fn nearest_alike(peaks: &[Peak]) -> isize {
    let alike = peaks.iter().take_while(|peak| peak.correlation >= ALIKE * peaks[0].correlation);
    alike.map(whole).min_by_key(|shift| shift.abs()).unwrap_or(0)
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

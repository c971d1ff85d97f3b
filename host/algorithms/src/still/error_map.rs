//! Shows where things moved.
//!
//! The merge distrusts every difference that noise cannot explain, and most of those are an
//! imperfect response, flare, or edges a part of a pixel apart. This map leaves them out.

use std::ops::{BitAnd, BitOr};

use hdrcam_model::{Bracket, Exposure, Image, Levels, Recipe};

use super::grown::grown;
use crate::flow::picture::{Pair, Pixel, raw_at};
use crate::sampling_step;
use crate::vector::vectorised;

/// A difference counts from this many standard deviations of one pixel's noise, and from this
/// many times the median difference at its brightness.
const LEAST_DEVIATIONS: f32 = 2.0;
const LEAST_MEDIANS: u8 = 4;
/// A moving thing may fill a bin, so its median counts as at most this many times that of all.
const MOST_MEDIANS: u8 = 3;
/// Most of the picture may have moved, so a difference of this many deviations always counts.
const SURE_DEVIATIONS: f32 = 16.0;
const BINS: usize = 8;
const SAMPLES: usize = 10_000;
/// What is left after this much erosion is grown by this much, to take in a thing's outline.
const SPECK: usize = 1;
const SPREAD: usize = 2;
/// Padding reaches at most this part of a side into a frame.
const DEEPEST_PADDING: usize = 8;
/// Resampling and our own blur spread it this many pixels further.
const PADDING_BLUR: usize = 3;

/// The pixels at which something moved between two neighbouring exposures, for a checked recipe.
pub fn error_map(bracket: &Bracket, recipe: &Recipe) -> Image<bool> {
    let (width, height) = bracket.size();
    let found = bracket.exposures().windows(2).map(|two| {
        let pair = Pair::new(&two[0], &two[1], recipe);
        (pair.factor, moved(&pair, &padding(two, &pair, recipe.levels)))
    });
    let either = |(factor, mut all): (usize, Image<bool>), (_, own): (usize, Image<bool>)| {
        all.pixels_mut().iter_mut().zip(own.pixels()).for_each(|(all, own)| *all |= own);
        (factor, all)
    };
    let Some((factor, all)) = found.reduce(either) else {
        return Image::new(width, height, vec![false; width * height]);
    };
    Image::from_rows(width, height, |y| {
        (0..width).map(|x| all.at(x / factor, y / factor)).collect()
    })
}

/// Where the pair differs by more than it does elsewhere, in more than a speck.
fn moved(pair: &Pair, padding: &Image<bool>) -> Image<bool> {
    let size @ (width, height) = pair.soft[0].size;
    let top = usize::from(pair.scale.top.into_iter().fold(0, u8::max)) + 1;
    let bin = |longer: Pixel| (usize::from(longer[3]) * BINS / top).min(BINS - 1);
    let mut bins: [Vec<u8>; BINS] = Default::default();
    for i in (0..width * height).step_by(sampling_step(size, SAMPLES)) {
        let [a, b] = pair.soft.each_ref().map(|own| own.at(i % width, i / width));
        if !(pair.is_blind(a) && pair.is_blind(b)) {
            bins[bin(b)].push((0..3).map(|c| a[c].abs_diff(b[c])).fold(0, u8::max));
        }
    }
    let median = |mut all: Vec<u8>| {
        all.sort_unstable();
        all.get(all.len() / 2).copied().unwrap_or(0)
    };
    let most = median(bins.concat()).max(1).saturating_mul(MOST_MEDIANS);
    let [least, sure] =
        [LEAST_DEVIATIONS, SURE_DEVIATIONS].map(|n| (n * pair.scale.deviation) as u8);
    let limits =
        bins.map(|own| median(own).min(most).saturating_mul(LEAST_MEDIANS).clamp(least, sure));
    let over = Image::from_rows(width, height, |y| {
        let pixels = pair.soft[1].line(0, y as isize, width).iter().zip(padding.row(y));
        let gaps = vectorised!(gaps(pair, y)).into_iter().zip(pixels);
        gaps.map(|(gap, (&longer, is_padding))| !is_padding && gap > limits[bin(longer)]).collect()
    });
    grown(&grown(&over, SPECK, BitAnd::bitand), SPREAD, BitOr::bitor)
}

/// The margins of black or of a pure colour that another program left when it aligned the frames.
fn padding(exposures: &[Exposure], pair: &Pair, levels: Levels) -> Image<bool> {
    let (width, height) = pair.soft[0].size;
    let mut found = vec![false; width * height];
    for Exposure { frame, .. } in exposures {
        let is_blank = |&(x, y): &(usize, usize)| {
            let raws = [0, 1, 2].map(|c| raw_at(frame, x * pair.factor, y * pair.factor, c));
            raws.contains(&0) && raws.iter().all(|&raw| raw == 0 || raw >= levels.white)
        };
        let mut inward = |side: usize, place: &dyn Fn(usize) -> (usize, usize)| {
            let deepest = side / DEEPEST_PADDING;
            let depth = (0..deepest).map(place).take_while(is_blank).count();
            if depth < deepest {
                (0..depth).map(place).for_each(|(x, y)| found[y * width + x] = true);
            }
        };
        for x in 0..width {
            inward(height, &|depth| (x, depth));
            inward(height, &|depth| (x, height - 1 - depth));
        }
        for y in 0..height {
            inward(width, &|depth| (depth, y));
            inward(width, &|depth| (width - 1 - depth, y));
        }
    }
    grown(&Image::new(width, height, found), PADDING_BLUR, BitOr::bitor)
}

/// For each pixel of a row, the least difference that a shift of up to a pixel leaves.
#[inline(always)]
fn gaps(pair: &Pair, y: usize) -> Vec<u8> {
    let width = pair.soft[0].size.0;
    let mut gaps = vec![0_u8; 4 * width];
    for (own, other) in [(0, 1), (1, 0)] {
        let (mut least, mut most) = (vec![u8::MAX; 4 * width], vec![0; 4 * width]);
        for (dx, dy) in [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)] {
            let near = pair.soft[other].line(dx, y as isize + dy, width).as_flattened();
            for ((least, most), &near) in least.iter_mut().zip(&mut most).zip(near) {
                (*least, *most) = (near.min(*least), near.max(*most));
            }
        }
        let own = pair.soft[own].line(0, y as isize, width).as_flattened();
        for (((gap, &own), least), most) in gaps.iter_mut().zip(own).zip(least).zip(most) {
            *gap = least.saturating_sub(own).max(own.saturating_sub(most)).max(*gap);
        }
    }
    let mean = |bytes: &Pixel| (bytes.iter().map(|&gap| u16::from(gap)).sum::<u16>() / 4) as u8;
    gaps.as_chunks().0.iter().map(mean).collect()
}

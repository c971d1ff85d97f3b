//! Two exposures as pictures that look alike, at falling sizes.
//!
//! A median threshold bitmap fails where the median is black or clipped, and Grosch chose another
//! percentile by hand. These are sums of the bitmaps at every percentile that both exposures can
//! show, and so need neither that choice, nor the times, nor the true response.

use hdrcam_model::{Exposure, Image, Recipe, Response};

use super::bitmap::grey_row;
use super::threshold::{Brightness, histogram};
use crate::vector::{add_scaled, vectorised};

/// The largest level has at most this many pixels, and the smallest at most this longer side.
const MOST_PIXELS: usize = 1_100_000;
const COARSEST: usize = 96;
/// No level has a shorter side than this.
const LEAST_SIDE: usize = 12;
const SAMPLES: usize = 20_000;
/// The shorter exposure is noise below this signal, and the longer is clipped above this code.
const DARKEST_SIGNAL: f64 = 0.003;
const BRIGHTEST_CODE: f64 = 0.96;
/// The levels that are kept span at least this much of the longer's codes.
const LEAST_SPAN: f64 = 0.3;

/// One size of both pictures.
pub(super) struct Level {
    /// The frame's pixels along the side of one of its own.
    pub factor: usize,
    pub pictures: [Image<f32>; 2],
}

/// Largest first.
pub(super) fn pyramid(exposures: [&Exposure; 2], recipe: &Recipe) -> Vec<Level> {
    let (width, height) = exposures[0].frame.size();
    let factor = ((width * height) as f64 / MOST_PIXELS as f64).sqrt().ceil() as usize;
    let factor = factor.min(width.min(height) / LEAST_SIDE).max(1);
    let tables = tables(exposures, recipe);
    let base = |k: usize| reduced(exposures[k], &tables[k], factor);
    let mut levels = vec![Level { factor, pictures: rayon::join(|| base(0), || base(1)).into() }];
    while let Some(Level { factor, pictures }) = levels.last()
        && let (width, height) = pictures[0].size()
        && width.max(height) > COARSEST
        && width.min(height) >= 2 * LEAST_SIDE
    {
        levels.push(Level { factor: 2 * factor, pictures: pictures.each_ref().map(halved) });
    }
    levels.iter_mut().for_each(|level| level.pictures = level.pictures.each_ref().map(softened));
    levels
}

/// For each exposure, the value of every code.
fn tables(exposures: [&Exposure; 2], recipe: &Recipe) -> [Vec<f32>; 2] {
    let counts = exposures.map(|exposure| histogram(&exposure.frame, recipe.levels, SAMPLES));
    let [shorter, longer] = counts.each_ref().map(|counts| Brightness { counts, seconds: 1.0 });
    let matched = |code: f64| longer.code_at(shorter.share_below(code));
    let darkest = matched(recipe.response.code(DARKEST_SIGNAL)).min(BRIGHTEST_CODE - LEAST_SPAN);
    let value = |code: f64| {
        Response::Srgb.code(recipe.response.signal(code.clamp(darkest, BRIGHTEST_CODE))) as f32
    };
    let (bins, codes) = (counts[0].len(), usize::from(recipe.levels.range()) + 1);
    let middles = (0..bins).map(|bin| (bin as f64 + 0.5) / bins as f64);
    [middles.clone().map(matched).map(value).collect::<Vec<_>>(), middles.map(value).collect()].map(
        |of_bins| {
            let of_raw = |raw: u16| {
                of_bins[usize::from(raw.saturating_sub(recipe.levels.black)) * bins / codes]
            };
            (0..=recipe.levels.white).map(of_raw).collect()
        },
    )
}

pub(super) fn reduced(
    Exposure { frame, .. }: &Exposure,
    table: &[f32],
    factor: usize,
) -> Image<f32> {
    let (width, height) = frame.size();
    Image::from_rows(width / factor, height / factor, |y| {
        let (mut line, mut sums, last) = (vec![0; width], vec![0.0; width], table.len() - 1);
        vectorised!(for y in y * factor..(y + 1) * factor {
            sums.iter_mut()
                .zip(grey_row(frame, y, &mut line))
                .for_each(|(sum, &raw)| *sum += table[usize::from(raw).min(last)]);
        });
        if factor == 1 {
            return sums;
        }
        sums.chunks_exact(factor)
            .map(|square| square.iter().sum::<f32>() / (factor * factor) as f32)
            .collect()
    })
}

pub(super) fn halved(picture: &Image<f32>) -> Image<f32> {
    Image::from_rows(picture.width() / 2, picture.height() / 2, |y| {
        let [above, below] = [0, 1].map(|i| picture.row(2 * y + i).as_chunks::<2>().0);
        above.iter().zip(below).map(|(a, b)| (a[0] + a[1] + b[0] + b[1]) / 4.0).collect()
    })
}

/// Interpolating between sharp or noisy pixels would favour shifts of half a pixel.
pub(super) fn softened(picture: &Image<f32>) -> Image<f32> {
    let (width, height) = picture.size();
    Image::from_rows(width, height, |y| {
        let mut down = vec![0.0; width + 2];
        for (y, weight) in [(y.saturating_sub(1), 0.25), (y, 0.5), ((y + 1).min(height - 1), 0.25)]
        {
            add_scaled(&mut down[1..], picture.row(y), weight);
        }
        (down[0], down[width + 1]) = (down[1], down[width]);
        down.windows(3).map(|three| 0.25 * (three[0] + three[2]) + 0.5 * three[1]).collect()
    })
}

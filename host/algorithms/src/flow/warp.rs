//! Moves an exposure's pixels back along their vectors.

use hdrcam_model::{BayerPattern, Exposure, Frame, Image, Levels, Recipe};
use rayon::prelude::*;

use super::Field;
use super::picture::Pair;
use crate::registration::cubic;
use crate::still::debayered;
use crate::vector::{max, min, rounded};

pub(super) fn undo(own: &Exposure, field: &Field, pair: &Pair, recipe: &Recipe) -> Frame {
    // In a longer exposure, what is made of a clipped sample must not pass for a measurement.
    let keeps_clipped = !pair.sees_brighter();
    let clipped = keeps_clipped.then_some(recipe.levels.white);
    match &own.frame {
        Frame::Rgb(image) => {
            let source = Source { pixels: image.pixels(), size: image.size(), clipped };
            Frame::Rgb(moved(image, field, pair.factor, |_, place| source.at(place)))
        }
        Frame::Mono(image) => {
            let source =
                Source::<1> { pixels: image.pixels().as_chunks().0, size: image.size(), clipped };
            Frame::Mono(moved(image, field, pair.factor, |_, place| source.at(place)[0]))
        }
        Frame::Bayer(mosaic, pattern) => {
            Frame::Bayer(moved_mosaic(mosaic, *pattern, field, pair, recipe.levels), *pattern)
        }
    }
}

/// A site takes its own colour from the debayered picture. Debayering is done on logarithms,
/// since it rings at bright edges on linear codes.
fn moved_mosaic(
    mosaic: &Image<u16>,
    pattern: BayerPattern,
    field: &Field,
    pair: &Pair,
    levels: Levels,
) -> Image<u16> {
    /// The logarithm is of the signal plus this.
    const TOE: f32 = 1.0 / 256.0;
    let (range, top) = (f32::from(levels.range()), f32::from(u16::MAX));
    let span = (1.0 / TOE).ln_1p();
    let log_of = |code: u16| rounded((f32::from(code) / range / TOE).ln_1p() / span * top, top);
    let logs: Vec<_> = (0..=levels.range()).map(log_of).collect();
    let raw_of = |log: u16| {
        levels.black + rounded((f32::from(log) / top * span).exp_m1() * TOE * range, range)
    };
    let raws: Vec<_> = (0..=u16::MAX).map(raw_of).collect();

    let whole = Levels { black: 0, white: u16::MAX };
    let logs =
        mosaic.map(|&raw| logs[usize::from(raw.saturating_sub(levels.black).min(levels.range()))]);
    let colour = debayered(&logs, pattern, whole, false);
    drop(logs);
    let clipped = (!pair.sees_brighter()).then_some(u16::MAX);
    let source = Source { pixels: colour.pixels(), size: colour.size(), clipped };
    moved(mosaic, field, pair.factor, |(x, y), place| {
        raws[usize::from(source.at(place)[pattern.channel_at(x, y)])]
    })
}

/// `image`, with `sample(pixel, place)` at each pixel that has a vector to a place inside it.
fn moved<P: Copy + Send + Sync>(
    image: &Image<P>,
    field: &Field,
    factor: usize,
    sample: impl Fn((usize, usize), [f32; 2]) -> P + Sync,
) -> Image<P> {
    let (mut moved, (width, height)) = (image.clone(), image.size());
    moved.pixels_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (i, run) in row.chunks_mut(factor).enumerate() {
            let vector = field.reduced_at(i, y / factor).map(|by| by * factor as f32);
            if vector == [0.0; 2] {
                continue;
            }
            for (x, to) in (i * factor..).zip(run) {
                let along = |at: usize, by: f32, side: usize| {
                    min(max(at as f32 + by, 0.0), (side - 1) as f32)
                };
                *to = sample((x, y), [along(x, vector[0], width), along(y, vector[1], height)]);
            }
        }
    });
    moved
}

struct Source<'a, const N: usize> {
    pixels: &'a [[u16; N]],
    size: (usize, usize),
    /// What is mostly made of a sample this bright stays that bright.
    clipped: Option<u16>,
}

impl<const N: usize> Source<'_, N> {
    #[inline(always)]
    fn at(&self, place: [f32; 2]) -> [u16; N] {
        let ((width, height), [left, top]) = (self.size, place.map(|along| along as u32 as usize));
        let (across, down) = (cubic(place[0] - left as f32), cubic(place[1] - top as f32));
        let taps = |at: usize, side: usize| {
            [at.saturating_sub(1), at, (at + 1).min(side - 1), (at + 2).min(side - 1)]
        };
        let (columns, rows) =
            (taps(left, width), taps(top, height).map(|y| &self.pixels[y * width..][..width]));
        let mut sums = [0.0; N];
        for (row, down) in rows.iter().zip(down) {
            for (x, across) in columns.into_iter().zip(across) {
                for c in 0..N {
                    sums[c] += across * down * f32::from(row[x][c]);
                }
            }
        }
        // Staying between the four nearest samples keeps a bright edge from ringing.
        let (mut least, mut most, mut strong) = ([u16::MAX; N], [0; N], [0; N]);
        for (y, x) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
            for (c, sample) in rows[y][columns[x]].into_iter().enumerate() {
                (least[c], most[c]) = (least[c].min(sample), most[c].max(sample));
                strong[c] = strong[c].max(if across[x] * down[y] > 0.1 { sample } else { 0 });
            }
        }
        std::array::from_fn(|c| match self.clipped {
            Some(white) if strong[c] >= white => white,
            _ => rounded(sums[c], most[c].into()).max(least[c]),
        })
    }
}

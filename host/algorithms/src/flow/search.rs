//! Finds each cell's motion in whole pixels, from the smallest picture to the largest.
//!
//! A cell tries its neighbours' vectors and the steps beside its own, as in PatchMatch (Barnes et
//! al. 2009), and pays for differing from them. That carries motion into flat and clipped parts.

use hdrcam_model::Image;
use rayon::prelude::*;

use super::Vector;
use super::picture::{PATCH_BYTES, Pair, Picture, difference};
use crate::vector::vectorised;

pub(super) type Step = [i16; 2];

#[inline(always)]
pub(super) fn whole(vector: Vector) -> Step {
    vector.map(|by| (by + 0.5_f32.copysign(by)) as i16)
}

/// The smallest picture has at most this longer side, and at least this shorter one.
const COARSEST: usize = 80;
const LEAST_SIDE: usize = 12;
/// In pictures up to this longer side, a cell that fits badly tries every vector within the reach.
/// That finds small things which move further than their own size.
const WIDELY_SEARCHED: usize = 320;
const REACH: i16 = 10;
/// The best of so many is often a chance likeness, so it must cost at most this share.
const MUCH_BETTER: f32 = 0.7;
/// Rows of cells that one thread sweeps. It is fixed, so that the threads' number never shows.
const BAND: usize = 32;

/// What is added to a patch's sum of differences.
#[derive(Clone, Copy)]
struct Prices {
    /// For each pixel by which a vector differs from one of its four neighbours'.
    bend: u32,
    /// Beyond this many pixels it is an edge between two motions, and costs no more.
    edge: u32,
    /// For any motion at all.
    motion: u32,
    /// A patch that differs by less has nothing to gain, and one that differs by more fits badly.
    good: u32,
    bad: u32,
}

pub(super) fn search(pair: &Pair) -> Image<Step> {
    let mut smaller: Vec<[Picture; 2]> = Vec::new();
    while let pictures = smaller.last().unwrap_or(&pair.soft)
        && let (width, height) = pictures[0].size
        && width.max(height) > COARSEST
        && width.min(height) >= 2 * LEAST_SIDE
    {
        smaller.push(pictures.each_ref().map(Picture::halved));
    }
    // Prices are in standard deviations of each sample.
    let price = |deviations: f32| (deviations * pair.scale.deviation * PATCH_BYTES as f32) as u32;
    let prices = Prices {
        bend: price(0.03),
        edge: 4,
        motion: price(0.01),
        good: price(0.2),
        bad: price(1.0),
    };
    let mut steps: Image<Step> = Image::new(1, 1, vec![[0; 2]]);
    for pictures in smaller.iter().rev().chain([&pair.soft]) {
        let (level, (across, down)) = (Level { pictures, prices }, pictures[0].cells());
        steps = Image::from_rows(across, down, |y| {
            let row = steps.row((y / 2).min(steps.height() - 1));
            (0..across)
                .map(|x| row[(x / 2).min(row.len() - 1)].map(|by| by.saturating_mul(2)))
                .collect()
        });
        let is_small = pictures[0].size.0.max(pictures[0].size.1) <= WIDELY_SEARCHED;
        for sweep in 0..if is_small { 4 } else { 2 } {
            level.sweep(&mut steps, sweep, is_small);
        }
    }
    steps
}

struct Level<'a> {
    pictures: &'a [Picture; 2],
    prices: Prices,
}

impl Level<'_> {
    /// Sweeps go forward and back in turn. The later ones visit only cells where motions meet.
    fn sweep(&self, steps: &mut Image<Step>, sweep: usize, is_small: bool) {
        let (before, (across, down)) = (steps.clone(), steps.size());
        steps.pixels_mut().par_chunks_mut(BAND * across).enumerate().for_each(|(number, band)| {
            let (top, rows) = (number * BAND, band.len() / across);
            let turned = |i: usize, count: usize| if sweep % 2 == 1 { count - 1 - i } else { i };
            vectorised!(for row in 0..rows {
                let row = turned(row, rows);
                for x in 0..across {
                    let (x, y) = (turned(x, across), top + row);
                    let i = row * across + x;
                    let near = [
                        band[i - usize::from(x > 0)],
                        band[i + usize::from(x + 1 < across)],
                        if row > 0 { band[i - across] } else { before.at(x, y.saturating_sub(1)) },
                        if row + 1 < rows {
                            band[i + across]
                        } else {
                            before.at(x, (y + 1).min(down - 1))
                        },
                    ];
                    if sweep < 1 + usize::from(is_small) || near != [band[i]; 4] {
                        band[i] = self.best((x, y), band[i], near, is_small && sweep == 1);
                    }
                }
            });
        });
    }

    #[inline(always)]
    fn best(&self, cell: (usize, usize), own: Step, near: [Step; 4], is_wide: bool) -> Step {
        let pictures = self.pictures;
        let start = pictures[0].patch(cell, [0; 2]).expect("the border holds every cell's patch");
        let mut trial =
            Trial { pictures, start, cell, near, prices: self.prices, best: (u32::MAX, [0; 2]) };
        trial.consider(own);
        for i in 0..4 {
            if near[i] != own && !near[..i].contains(&near[i]) {
                trial.consider(near[i]);
            }
        }
        if own != [0; 2] && !near.contains(&[0; 2]) {
            trial.consider([0; 2]);
        }
        if trial.best.0 <= self.prices.good {
            return trial.best.1;
        }
        if is_wide && trial.best.0 > self.prices.bad {
            let near_best = trial.best;
            trial.best.0 = (near_best.0 as f32 * MUCH_BETTER) as u32;
            for dy in -REACH..=REACH {
                for dx in -REACH..=REACH {
                    trial.consider([dx, dy]);
                }
            }
            if trial.best.1 == near_best.1 {
                trial.best = near_best;
            }
        }
        for _ in 0..3 {
            let from @ [x, y] = trial.best.1;
            for step in [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]] {
                trial.consider(step);
            }
            if trial.best.1 == from {
                break;
            }
        }
        trial.best.1
    }
}

/// One cell's choice among vectors.
struct Trial<'a> {
    pictures: &'a [Picture; 2],
    /// Where the cell's own patch begins.
    start: usize,
    cell: (usize, usize),
    near: [Step; 4],
    prices: Prices,
    best: (u32, Step),
}

impl Trial<'_> {
    #[inline(always)]
    fn consider(&mut self, step: Step) {
        let Prices { bend, edge, motion, .. } = self.prices;
        let mut cost = if step == [0; 2] { 0 } else { motion };
        for near in self.near {
            let pixels =
                u32::from(near[0].abs_diff(step[0])) + u32::from(near[1].abs_diff(step[1]));
            cost = cost.wrapping_add(bend.wrapping_mul(pixels.min(edge)));
        }
        if cost < self.best.0
            && let Some(start) = self.pictures[1].patch(self.cell, step)
        {
            cost = cost.wrapping_add(difference(self.pictures, [self.start, start]));
            if cost < self.best.0 {
                self.best = (cost, step);
            }
        }
    }
}

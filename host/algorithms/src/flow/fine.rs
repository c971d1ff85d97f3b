//! Finds the parts of a pixel, by one step of Lucas and Kanade (1981), and judges each cell's fit.
//!
//! Patches are compared without their mean and contrast, so a change of light is no evidence of motion.

use hdrcam_model::Image;
use wide::{i16x8, i32x4};

use super::picture::{PATCH, Pair};
use super::search::Step;
use super::{Vector, apart};
use crate::vector::{max, vectorised};

/// Differences below this part of one pixel's noise count for nothing.
const BLURRED_NOISE: f32 = 0.2;
/// A cell's vector is fitted to its own patch and the eight that lie this many cells away.
const SPREAD: usize = 2;
/// A vector of less than this many pixels is none.
const UNSEEN: f32 = 0.2;
/// So is a part of a pixel that explains less than this many times what one patch has left.
const SURE: f32 = 2.0;
/// A patch has moved if its vector leaves these shares of the difference, and of its detail.
const BETTER: f32 = 0.5;
const ALIKE: f32 = 0.4;
/// Its mean must also agree within this many standard deviations, or the light has changed.
const SAME_LIGHT: f32 = 2.0;
/// A vector is wrong if the patches were this part as unlike without it.
const WORSE: f32 = 0.33;

/// A cell's motion, and what its patch says of that.
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub vector: Vector,
    pub verdict: Verdict,
    /// As [`Pair::misfit`] gives it.
    pub misfit: f32,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Verdict {
    /// The patch is flat, or fits about as well without motion.
    #[default]
    Open,
    /// Its detail comes together, and does not without motion.
    Moved,
    /// Its detail stays apart, or was together without motion.
    Wrong,
}

/// Means over a patch, of the slopes g and the difference d at a whole step. Products are
/// taken about those two means.
#[derive(Clone, Copy, Default)]
struct Moments {
    g: [f32; 2],
    d: f32,
    /// Across squared, across times down, and down squared.
    gg: [f32; 3],
    gd: [f32; 2],
    dd: f32,
    /// The mean of the two patches' variances.
    detail: f32,
    /// Twice the product of their standard deviations.
    shared: f32,
}

impl Moments {
    /// The mean square of the difference after a further move.
    #[inline(always)]
    fn left_after(&self, [x, y]: Vector) -> f32 {
        let [xx, xy, yy] = self.gg;
        let change =
            2.0 * (x * self.gd[0] + y * self.gd[1]) + x * x * xx + 2.0 * x * y * xy + y * y * yy;
        max(self.dd + change, 0.0)
    }

    /// One less the patches' correlation, if they differ by `left`. Contrast does not change it.
    fn unlikeness(&self, left: f32, noise: f32) -> f32 {
        (max(left - (2.0 * self.detail - self.shared), 0.0) + noise) / (self.shared + noise)
    }
}

/// The move that leaves the least difference, which `stiffness` keeps short.
#[inline(always)]
fn solve([xx, xy, yy]: [f32; 3], gd: [f32; 2], stiffness: f32) -> Vector {
    let (xx, yy) = (xx + stiffness, yy + stiffness);
    let determinant = max(xx * yy - xy * xy, stiffness * stiffness);
    let along = |sum: f32| (sum / determinant).clamp(-1.0, 1.0);
    [along(xy * gd[1] - yy * gd[0]), along(xy * gd[0] - xx * gd[1])]
}

pub(super) fn refine(pair: &Pair, steps: &Image<Step>) -> Image<Fit> {
    let (across, down) = steps.size();
    let greys = pair.soft.each_ref().map(|picture| picture.grey());
    let of = |cell: (usize, usize), step: Step| {
        let starts = [pair.soft[0].patch(cell, [0; 2])?, pair.soft[1].patch(cell, step)?];
        Some(starts)
    };
    // The grey is the sum of three channels.
    let noise = (3.0 * BLURRED_NOISE * pair.scale.deviation).powi(2);
    let patches = Image::from_rows(across, down, |y| {
        let mut row = vec![(Moments::default(), 0.0, [0.0; 2]); across];
        vectorised!(for (x, (to, &step)) in row.iter_mut().zip(steps.row(y)).enumerate() {
            let (Some(moved), Some(still)) = (of((x, y), step), of((x, y), [0; 2])) else {
                continue;
            };
            let own = moments(&greys, moved);
            let unmoved = if step == [0; 2] { own } else { moments(&greys, still) };
            let weight = 1.0 / (noise + own.left_after(solve(own.gg, own.gd, noise)));
            *to = (own, weight, [unmoved.dd, unmoved.unlikeness(unmoved.dd, noise)]);
        });
        row
    });
    let fit = |x: usize, y: usize| {
        let (step, (mut gg, mut gd)) = (steps.at(x, y).map(f32::from), ([0.0; 3], [0.0; 2]));
        for v in [y.saturating_sub(SPREAD), y, (y + SPREAD).min(down - 1)] {
            let (steps, patches) = (steps.row(v), patches.row(v));
            for u in [x.saturating_sub(SPREAD), x, (x + SPREAD).min(across - 1)] {
                let (theirs, (near, weight, _)) = (steps[u].map(f32::from), &patches[u]);
                if apart(theirs, step) <= 1.0 {
                    let ([dx, dy], [xx, xy, yy]) =
                        ([step[0] - theirs[0], step[1] - theirs[1]], near.gg);
                    gg = [gg[0] + weight * xx, gg[1] + weight * xy, gg[2] + weight * yy];
                    gd[0] += weight * (near.gd[0] + xx * dx + xy * dy);
                    gd[1] += weight * (near.gd[1] + xy * dx + yy * dy);
                }
            }
        }
        let (part, (own, _, [unmoved, was_unlike])) = (solve(gg, gd, 1.0), patches.at(x, y));
        let vector = [step[0] + part[0], step[1] + part[1]];
        let gain = -(part[0] * gd[0] + part[1] * gd[1]);
        let misfit = pair.misfit((x, y), steps.at(x, y));
        if apart(vector, [0.0; 2]) < UNSEEN || (step == [0.0; 2] && gain < SURE) {
            return Fit { misfit, ..Fit::default() };
        }
        let left = own.left_after(part);
        let unlike = own.unlikeness(left, noise);
        let is_better = left + noise < BETTER * unmoved && unlike < BETTER * was_unlike;
        let brighter = own.d + own.g[0] * part[0] + own.g[1] * part[1];
        let is_same_light = brighter.abs() < 3.0 * SAME_LIGHT * pair.scale.deviation;
        let verdict = if is_better && is_same_light && left < ALIKE * own.detail {
            Verdict::Moved
        } else if left > own.detail + 9.0 * noise || was_unlike < WORSE * unlike {
            Verdict::Wrong
        } else {
            Verdict::Open
        };
        Fit { vector, verdict, misfit }
    };
    Image::from_rows(across, down, |y| (0..across).map(|x| fit(x, y)).collect())
}

#[inline(always)]
fn moments(greys: &[Image<i16>; 2], starts: [usize; 2]) -> Moments {
    let stride = greys[0].width();
    let line = |i: usize, y: usize, x: usize| {
        let first =
            starts[i].wrapping_add(y.wrapping_mul(stride)).wrapping_add(x).wrapping_sub(stride + 1);
        let values = &greys[i].pixels()[first..first.wrapping_add(PATCH)];
        i16x8::from(<[i16; 8]>::try_from(values).expect("a patch is eight pixels wide"))
    };
    // The slopes are those of the two pictures' sum, over two pixels: four times too steep.
    let (mut sums, mut products) = ([i16x8::ZERO; 4], [i32x4::ZERO; 8]);
    let (mut above, mut own) = (line(0, 0, 1) + line(1, 0, 1), [line(0, 1, 1), line(1, 1, 1)]);
    for y in 1..=PATCH {
        let below = [line(0, y + 1, 1), line(1, y + 1, 1)];
        let gx = line(0, y, 2) + line(1, y, 2) - line(0, y, 0) - line(1, y, 0);
        let (gy, sum, d) = (below[0] + below[1] - above, own[0] + own[1], own[1] - own[0]);
        for (total, term) in sums.iter_mut().zip([gx, gy, sum, d]) {
            *total += term;
        }
        let pairs = [(gx, gx), (gx, gy), (gy, gy), (gx, d), (gy, d), (d, d), (sum, sum), (sum, d)];
        for (total, (a, b)) in products.iter_mut().zip(pairs) {
            *total += a.dot(b);
        }
        (above, own) = (sum, below);
    }
    let mean = |sums: i32x4| sums.reduce_add() as f32 / (PATCH * PATCH) as f32;
    let [x, y, s, d] = sums.map(
        #[inline(always)]
        |sums| mean(sums.dot(i16x8::splat(1))),
    );
    let [xx, xy, yy, xd, yd, dd, ss, sd] = products.map(mean);
    let (dd, ss, sd) = (dd - d * d, ss - s * s, sd - s * d);
    let detail = (ss + dd) / 4.0;
    Moments {
        g: [x / 4.0, y / 4.0],
        d,
        gg: [(xx - x * x) / 16.0, (xy - x * y) / 16.0, (yy - y * y) / 16.0],
        gd: [(xd - x * d) / 4.0, (yd - y * d) / 4.0],
        dd,
        detail,
        shared: max(4.0 * detail * detail - sd * sd, 0.0).sqrt(),
    }
}

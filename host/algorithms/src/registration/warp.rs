//! Moving exposures back onto their reference, to a part of a pixel.

use std::ops::Range;

use hdrcam_model::{Bracket, Exposure, Frame, Image, InputKind, Recipe};
use rayon::prelude::*;

use super::Pose;
use super::undo::{re_exposed, undo_shift};
use crate::still::debayered;
use crate::vector::{max, rounded, vectorised};

/// A mosaic that is this near to a shift of whole pixels stays a mosaic.
const AS_GOOD_AS_WHOLE: f64 = 0.25;

/// Undoes each exposure's pose. What one then lacks is made from its neighbour on the reference's
/// side. Mosaics become colour, unless all move by whole pixels or `keeps_mosaics` rounds them so.
pub fn undo_poses(
    mut bracket: Bracket,
    poses: &[Pose],
    recipe: &Recipe,
    keeps_mosaics: bool,
) -> Bracket {
    let (size, reference) = (bracket.size(), recipe.reference);
    let is_whole = |pose: &Pose| {
        Pose { offset: pose.offset.map(|along| along - along.round()), ..*pose }.reach(size)
            < AS_GOOD_AS_WHOLE
    };
    if bracket.kind() == InputKind::Bayer && !keeps_mosaics && !poses.iter().all(is_whole) {
        bracket = bracket.with_frames(0..poses.len(), |k, exposures| match &exposures[k].frame {
            Frame::Bayer(mosaic, pattern) => {
                Some(Frame::Rgb(debayered(mosaic, *pattern, recipe.levels, k > reference)))
            }
            _ => None,
        });
    }
    let moved = (0..reference)
        .rev()
        .chain(reference + 1..poses.len())
        .filter(|&k| poses[k] != Pose::default());
    bracket.with_frames(moved, |k, exposures| {
        let (own, neighbour) =
            (&exposures[k], &exposures[if k < reference { k + 1 } else { k - 1 }]);
        Some(undo(own, poses[k], neighbour, recipe, k > reference))
    })
}

/// The columns and the rows that every exposure saw, if there are any.
pub fn common_area(poses: &[Pose], (width, height): (usize, usize)) -> Option<[Range<usize>; 2]> {
    let last = [width, height].map(|side| side as f64 - 1.0);
    let (mut from, mut to) = ([0.0_f64; 2], last);
    for pose in poses {
        for far in [[false, false], [true, false], [false, true], [true, true]] {
            let corner = pose.inverse().mapping((width, height))(
                [0, 1].map(|axis| if far[axis] { last[axis] } else { 0.0 }),
            );
            for axis in 0..2 {
                if far[axis] {
                    to[axis] = to[axis].min(corner[axis])
                } else {
                    from[axis] = from[axis].max(corner[axis])
                }
            }
        }
    }
    // An even start keeps a mosaic's pattern.
    let area = [0, 1]
        .map(|axis| (from[axis].ceil() as usize).next_multiple_of(2)..(to[axis] + 1.0) as usize);
    area.iter().all(|range| range.len() >= 3).then_some(area)
}

fn undo(
    own: &Exposure,
    pose: Pose,
    neighbour: &Exposure,
    recipe: &Recipe,
    keeps_clipped: bool,
) -> Frame {
    let warp = Warp {
        pose,
        fills: re_exposed(own.shutter.seconds() / neighbour.shutter.seconds(), recipe),
        white: recipe.levels.white.into(),
        clipped: if keeps_clipped { recipe.levels.white.into() } else { f32::MAX },
    };
    let (width, height) = own.frame.size();
    match (&own.frame, &neighbour.frame) {
        (Frame::Rgb(own), Frame::Rgb(other)) => {
            Frame::Rgb(Image::new(width, height, warp.image(own.pixels(), other.pixels(), width)))
        }
        (Frame::Mono(own), Frame::Mono(other)) => {
            let pixels =
                warp.image::<1>(own.pixels().as_chunks().0, other.pixels().as_chunks().0, width);
            Frame::Mono(Image::new(width, height, pixels.into_flattened()))
        }
        _ => undo_shift(own, pose.offset, neighbour, recipe),
    }
}

struct Warp {
    pose: Pose,
    /// The code that stands for each of the neighbour's.
    fills: Vec<u16>,
    white: f32,
    /// What is mostly made of a sample this bright stays clipped.
    clipped: f32,
}

/// Catmull and Rom's weights of the four samples around a place.
#[inline(always)]
pub(crate) fn cubic(t: f32) -> [f32; 4] {
    let (rest, bend) = (1.0 - t, -0.5 * t * (1.0 - t));
    [bend * rest, rest + bend * (3.0 * t - 2.0), t + bend * (1.0 - 3.0 * t), bend * t]
}

impl Warp {
    fn image<const N: usize>(
        &self,
        own: &[[u16; N]],
        neighbour: &[[u16; N]],
        width: usize,
    ) -> Vec<[u16; N]> {
        let height = own.len() / width;
        let (source, mut pixels) = (self.pose.mapping((width, height)), vec![[0; N]; own.len()]);
        let (sin, cos) = self.pose.degrees.to_radians().sin_cos();
        let drift = [cos - 1.0, -sin];
        pixels.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            let mut x = 0;
            while x < width {
                let place = source([x as f64, y as f64]);
                let ([left, top], parts) = (
                    place.map(|along| along.floor() as isize - 1),
                    place.map(|along| along - along.floor()),
                );
                let is_inside = |start: isize, side: usize| (0..side as isize - 3).contains(&start);
                if !(is_inside(left, width) && is_inside(top, height)) {
                    let nearest = [(place[0], width), (place[1], height)].map(|(at, side)| {
                        usize::try_from(at.round() as isize).ok().filter(|&at| at < side)
                    });
                    row[x] = match nearest {
                        [Some(x), Some(y)] => own[y * width + x],
                        _ => neighbour[y * width + x]
                            .map(|raw| self.fills[usize::from(raw).min(self.fills.len() - 1)]),
                    };
                    x += 1;
                    continue;
                }
                // The pixels that follow have the next samples, until a part passes 0 or 1.
                let lasts = |axis: usize| {
                    ((if drift[axis] < 0.0 { parts[axis] } else { 1.0 - parts[axis] })
                        / drift[axis].abs())
                    .min(1e9) as usize
                        + 1
                };
                let run = lasts(0).min(lasts(1)).min(width - x).min(width - 3 - left as usize);
                let rows = [0, 1, 2, 3].map(|i| {
                    own[(top as usize + i) * width + left as usize..][..run + 3].as_flattened()
                });
                let [parts, drift] =
                    [parts, drift.map(|by| by / N as f64)].map(|two| two.map(|value| value as f32));
                vectorised!(self.run::<N>(rows, parts, drift, row[x..][..run].as_flattened_mut()));
                x += run;
            }
        });
        pixels
    }

    /// `drift` is what the `parts` change by from one sample to the next.
    #[inline(always)]
    fn run<const N: usize>(
        &self,
        rows: [&[u16]; 4],
        parts: [f32; 2],
        drift: [f32; 2],
        to: &mut [u16],
    ) {
        let length = to.len();
        let taps = rows.map(|row| [0, 1, 2, 3].map(|i| &row[i * N..][..length]));
        for (i, to) in to.iter_mut().enumerate() {
            let step = i as i32 as f32;
            let (across, down) =
                (cubic(parts[0] + drift[0] * step), cubic(parts[1] + drift[1] * step));
            let (mut sum, mut brightest) = (0.0, 0.0);
            for y in 0..4 {
                let mut line = 0.0;
                for x in 0..4 {
                    let sample = f32::from(taps[y][x][i]);
                    line += across[x] * sample;
                    if (1..3).contains(&x) && (1..3).contains(&y) {
                        brightest =
                            max(brightest, if across[x] * down[y] > 0.1 { sample } else { 0.0 });
                    }
                }
                sum += down[y] * line;
            }
            *to = rounded(if brightest >= self.clipped { self.white } else { sum }, self.white);
        }
    }
}

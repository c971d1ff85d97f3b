//! Evens out the lighting and keeps the detail, with He, Sun and Tang's guided filter (2010) as
//! the lighting: within a region, a line from each pixel's log luminance to the region's.

use hdrcam_model::{Image, Radiance};
use rayon::prelude::*;

use super::Line;
use crate::vector::{exp2, log2, max, min, vectorised};

/// The lines are found in this many cells along the longer side, over this many each way.
const CELLS: usize = 160;
const RADIUS: usize = 8;
/// A region whose variance is above this many square stops holds an edge of the lighting.
const EDGE: f32 = 0.7;
/// Lighting this many stops from the average keeps half of them.
const HALVED_AT: f32 = 6.0;
/// What is left is rolled off as by Reinhard, with this white point and this gain before it.
const ROLL_OFF: (f32, f32) = (3.0, 1.1);
/// Detail is raised by this share of its stops, up to a stop, to make up for the roll-off.
const CRISPNESS: f32 = 0.3;
const DARKEST: f32 = 1e-5;

#[derive(Clone, Debug)]
pub(super) struct Guided {
    /// The pixels along a cell's side.
    pub side: usize,
    /// A slope and an intercept.
    lines: Image<[f32; 2]>,
    log_key: f32,
}

impl Guided {
    pub fn new(radiance: &Radiance, scale: f32, key: f64) -> Self {
        let (width, height) = radiance.size();
        let side = width.max(height).div_ceil(CELLS);
        let moments = |band: &[[f32; 3]]| {
            let (mut line, mut sums) = (Line::new(width), vec![[0.0; 2]; width]);
            vectorised!(for row in band.chunks(width) {
                line.read(row, scale);
                for (sum, log) in
                    sums.iter_mut().zip(line.luminance.iter().map(|&own| log2(max(own, DARKEST))))
                {
                    *sum = [sum[0] + log, sum[1] + log * log];
                }
            });
            Vec::from_iter(
                sums.chunks(side)
                    .map(|cell| mean(cell.iter()).map(|sum| sum / (band.len() / width) as f32)),
            )
        };
        let cells = radiance.pixels().par_chunks(side * width).flat_map_iter(moments).collect();
        let lines = blurred(&Image::new(width.div_ceil(side), height.div_ceil(side), cells)).map(
            |&[mean, square]| {
                let variance = max(square - mean * mean, 0.0);
                let slope = variance / (variance + EDGE);
                [slope, (1.0 - slope) * mean]
            },
        );
        Self { side, lines: blurred(&lines), log_key: key.log2() as f32 }
    }

    /// The first of the `luminances` is at a cell's left edge.
    #[inline(always)]
    pub fn turn_into_gains(&self, [left, y]: [usize; 2], luminances: &mut [f32]) {
        let between = |a: [f32; 2], b: [f32; 2], part: f32| {
            [a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part]
        };
        let (last, place) =
            (self.lines.height() - 1, max((y as f32 + 0.5) / self.side as f32 - 0.5, 0.0));
        let rows = self
            .lines
            .row((place as usize).min(last))
            .iter()
            .zip(self.lines.row((place as usize + 1).min(last)));
        let cells: Vec<_> =
            rows.map(|(&above, &below)| between(above, below, place.fract())).collect();
        for (i, luminances) in (left / self.side..).zip(luminances.chunks_mut(self.side)) {
            let [left, right] = [i.saturating_sub(1), (i + 1).min(cells.len() - 1)]
                .map(|j| between(cells[i], cells[j], 0.5));
            for (x, own) in luminances.iter_mut().enumerate() {
                let [slope, intercept] =
                    between(left, right, (x as i32 as f32 + 0.5) / self.side as f32);
                let log = log2(max(*own, DARKEST));
                let detail = min(max(log - slope * log - intercept, -1.0), 1.0);
                let lighting = slope * log + intercept - self.log_key;
                let gain = ROLL_OFF.1
                    * exp2(
                        lighting / (1.0 + lighting.abs() / HALVED_AT) - lighting
                            + CRISPNESS * detail,
                    );
                *own = gain * (1.0 + gain * *own / (ROLL_OFF.0 * ROLL_OFF.0)) / (1.0 + gain * *own);
            }
        }
    }
}

fn mean<'a>(pairs: impl ExactSizeIterator<Item = &'a [f32; 2]>) -> [f32; 2] {
    let count = pairs.len() as f32;
    pairs.fold([0.0; 2], |sum, own| [sum[0] + own[0] / count, sum[1] + own[1] / count])
}

fn blurred(cells: &Image<[f32; 2]>) -> Image<[f32; 2]> {
    let across_and_turned = |cells: &Image<[f32; 2]>| {
        let around = |x: usize| x.saturating_sub(RADIUS)..cells.width().min(x + RADIUS + 1);
        Image::from_fn(cells.height(), cells.width(), |y, x| mean(cells.row(y)[around(x)].iter()))
    };
    across_and_turned(&across_and_turned(cells))
}

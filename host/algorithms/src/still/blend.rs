//! The weighted mean of log radiance, and white balance.

use std::array::from_fn;

use hdrcam_model::{Image, Recipe};
use rayon::prelude::*;

use super::density::Maps;
use super::disagreement::Comparer;
use super::predict::MISPREDICTED;
use super::readings::{Reader, Row};
use super::weighting::Weights;
use super::{Blend, Weighting};
use crate::vector::{add_scaled, exp2, max, min, vectorised};

/// More stops than any weight has over another.
const EXCLUDED: f32 = 4000.0;

/// The stops by which weights are cut.
pub(super) enum Penalties {
    None,
    /// By the disagreement of all neighbours on the way to the reference.
    Chained,
    /// Wholly, where this map has an error and an exposure disagrees with the reference.
    Predicted(Image<bool>),
    Maps(Maps),
}

/// From log radiance to white-balanced radiance.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    gains: [f32; 3],
    /// Balancing would tint a clipped highlight, so all channels stop where the first one clips.
    ceiling: f32,
}

impl Balance {
    pub fn new(Reader { bracket, recipe, .. }: &Reader) -> Self {
        let ceiling = recipe.least_gain() / bracket.exposures()[0].shutter.seconds();
        Self { gains: recipe.white_balance.map(|gain| gain as f32), ceiling: ceiling as f32 }
    }

    #[inline(always)]
    pub fn of(self, c: usize, log: f32) -> f32 {
        min(exp2(log) * self.gains[c], self.ceiling)
    }
}

/// One thread's room.
struct Lines {
    rows: Vec<Row>,
    /// log2 of each exposure's weights.
    weights: Vec<Vec<f32>>,
    comparer: Comparer,
    spare: [Vec<f32>; 2],
    sums: [Vec<f32>; 3],
}

pub(super) fn blend(reader: &Reader, weighting: Weighting, penalties: &Penalties) -> Blend {
    let (width, height) = reader.bracket.size();
    let (weights, balance) = (Weights::new(reader, weighting), Balance::new(reader));
    let (mut radiance, mut dominant) = (vec![[0.0; 3]; width * height], vec![0; width * height]);
    let line = || vec![0.0; width];
    let room = || Lines {
        rows: reader.rows(),
        weights: vec![line(); reader.count()],
        comparer: Comparer::new(width),
        spare: from_fn(|_| line()),
        sums: from_fn(|_| line()),
    };
    let targets = radiance.par_chunks_mut(width).zip(dominant.par_chunks_mut(width)).enumerate();
    targets.with_min_len(16).for_each_init(room, |lines, (y, (radiance, dominant))| {
        reader.read_all(y, &mut lines.rows);
        vectorised!({
            lines
                .weights
                .iter_mut()
                .enumerate()
                .for_each(|(k, logs)| weights.of(k, &lines.rows, logs));
            lines.penalise(penalties, reader.recipe, y);
            lines.mean(dominant);
            if matches!(penalties, Penalties::Chained | Penalties::Predicted(_)) {
                lines.bound_by(reader.recipe.reference);
            }
            for (c, sums) in lines.sums.iter_mut().enumerate() {
                sums.iter_mut().for_each(|sum| *sum = balance.of(c, *sum));
            }
            let [red, green, blue] = &lines.sums;
            for (((pixel, &r), &g), &b) in radiance.iter_mut().zip(red).zip(green).zip(blue) {
                *pixel = [r, g, b];
            }
        });
    });
    Blend {
        radiance: Image::new(width, height, radiance),
        dominant: Image::new(width, height, dominant),
    }
}

impl Lines {
    #[inline(always)]
    fn penalise(&mut self, penalties: &Penalties, recipe: &Recipe, y: usize) {
        let (Self { rows, weights, comparer, spare: [total, _], .. }, reference) =
            (self, recipe.reference);
        match penalties {
            Penalties::None => {}
            Penalties::Chained => {
                for k in (0..reference).rev().chain(reference + 1..rows.len()) {
                    if k.abs_diff(reference) == 1 {
                        total.fill(0.0);
                    }
                    let shorter = k - usize::from(k > reference);
                    add_scaled(total, comparer.penalties(&rows[shorter], &rows[shorter + 1]), 1.0);
                    add_scaled(&mut weights[k], total, -1.0);
                }
            }
            Penalties::Predicted(errors) => {
                for k in (0..rows.len()).filter(|&k| k != reference) {
                    let penalties =
                        comparer.penalties(&rows[k.min(reference)], &rows[k.max(reference)]);
                    for ((log, &penalty), &is_error) in
                        weights[k].iter_mut().zip(penalties).zip(errors.row(y))
                    {
                        *log -= if is_error & (penalty > MISPREDICTED) { EXCLUDED } else { 0.0 };
                    }
                }
            }
            Penalties::Maps(maps) => {
                weights.iter_mut().enumerate().for_each(|(k, logs)| maps.cut(k, y, logs))
            }
        }
    }

    #[inline(always)]
    fn mean(&mut self, dominant: &mut [u8]) {
        let Self { rows, weights, spare: [most, total], sums, .. } = self;
        most.fill(f32::MIN);
        for (k, logs) in weights.iter().enumerate() {
            for ((most, dominant), &log) in most.iter_mut().zip(dominant.iter_mut()).zip(logs) {
                (*dominant, *most) =
                    (if log > *most { k as u8 } else { *dominant }, max(log, *most));
            }
        }
        total.fill(0.0);
        sums.iter_mut().for_each(|sum| sum.fill(0.0));
        for (row, weights) in rows.iter().zip(weights) {
            // The floor keeps products away from denormal numbers, which are slow.
            weights
                .iter_mut()
                .zip(&*most)
                .for_each(|(weight, most)| *weight = exp2(max(*weight - most, -60.0)));
            add_scaled(total, weights, 1.0);
            for (sums, logs) in sums.iter_mut().zip(&row.log) {
                sums.iter_mut()
                    .zip(logs)
                    .zip(&*weights)
                    .for_each(|((sum, log), weight)| *sum += weight * log);
            }
        }
        for sums in sums {
            sums.iter_mut().zip(&*total).for_each(|(sum, total)| *sum /= total);
        }
    }

    /// A clipped reference shows that the scene was at least that bright.
    #[inline(always)]
    fn bound_by(&mut self, reference: usize) {
        let row = &self.rows[reference];
        let [red, green, blue] = &row.headroom;
        for (sums, logs) in self.sums.iter_mut().zip(&row.log) {
            for ((((sum, &log), &r), &g), &b) in
                sums.iter_mut().zip(logs).zip(red).zip(green).zip(blue)
            {
                *sum = if min(min(r, g), b) == 0.0 { max(*sum, log) } else { *sum };
            }
        }
    }
}

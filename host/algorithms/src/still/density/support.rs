//! The density of each sample among those around it in all exposures (eq. 1 to 3).

use std::array::from_fn;

use hdrcam_model::Image;
use rayon::prelude::*;

use super::reduced::{CENTRE, Reduced, neighbourhood};
use super::{compared_with, decorrelated};
use crate::vector::{exp2, max, min, vectorised};

/// The weights of one round are the last one's densities.
const ROUNDS: usize = 3;
/// The least bandwidth in stops, for a scene of one colour.
const FINEST: f32 = 0.02;
/// The kernel is widened by this many variances of the two samples.
const NOISE_REACH: f32 = 1.5;

/// Each sample's density, as a share of the highest that an unclipped one has at that pixel.
pub(super) fn shares_of_best(exposures: &[Reduced]) -> Vec<Image<f32>> {
    let ((width, height), count) = (exposures[0].size, exposures.len());
    let bandwidths = bandwidths(exposures);
    let row = |y: usize| {
        // Densities are taken over that in the sample's own exposure, so that texture cancels.
        let mut agreement = vec![vec![vec![0.0; width]; compared_with(0, count).len()]; count];
        for (k, with) in agreement.iter_mut().enumerate() {
            let near = compared_with(k, count);
            for (j, sums) in near.clone().zip(with.iter_mut()) {
                vectorised!(neighbourhood().for_each(
                    #[inline(always)]
                    |offset| add_kernel(&exposures[k], &exposures[j], y, offset, bandwidths, sums)
                ));
            }
            let own = with[k - near.start].clone();
            with.iter_mut().for_each(|sums| {
                sums.iter_mut().zip(&own).for_each(|(sum, own)| *sum = min(*sum / own, 1.0))
            });
        }
        let headroom = |e: &Reduced, x: usize| {
            e.headroom.iter().map(|plane| e.line(plane, y, CENTRE)[x]).fold(1.0, min)
        };
        let is_usable: Vec<Vec<_>> = (0..count)
            .map(|k| (0..width).map(|x| k == 0 || headroom(&exposures[k], x) > 0.0).collect())
            .collect();
        (0..ROUNDS).fold(vec![vec![1.0; width]; count], |weights, _| {
            vote(&agreement, &weights, &is_usable)
        })
    };
    let rows: Vec<_> = (0..height).into_par_iter().map(row).collect();
    (0..count).map(|k| Image::from_rows(width, height, |y| rows[y][k].clone())).collect()
}

fn vote(
    agreement: &[Vec<Vec<f32>>],
    weights: &[Vec<f32>],
    is_usable: &[Vec<bool>],
) -> Vec<Vec<f32>> {
    let mut densities = vec![vec![0.0; weights[0].len()]; weights.len()];
    let mut best = vec![f32::MIN_POSITIVE; weights[0].len()];
    for (k, (densities, is_usable)) in densities.iter_mut().zip(is_usable).enumerate() {
        for (agreement, weights) in
            agreement[k].iter().zip(&weights[compared_with(k, weights.len())])
        {
            densities
                .iter_mut()
                .zip(agreement)
                .zip(weights)
                .for_each(|((sum, a), w)| *sum += a * w);
        }
        for ((best, &density), &is_usable) in best.iter_mut().zip(&*densities).zip(is_usable) {
            *best = if is_usable { max(*best, density) } else { *best };
        }
    }
    for densities in &mut densities {
        densities
            .iter_mut()
            .zip(&best)
            .for_each(|(density, best)| *density = min(*density / best, 1.0));
    }
    densities
}

/// A clipped channel is only a lower bound, and so agrees with anything brighter.
#[inline(always)]
fn add_kernel(
    own: &Reduced,
    other: &Reduced,
    y: usize,
    offset: (usize, usize),
    bandwidths: [f32; 3],
    sums: &mut [f32],
) {
    let [ours, our_room] = [&own.log, &own.headroom]
        .map(|planes| planes.each_ref().map(|plane| own.line(plane, y, CENTRE)));
    let [theirs, their_room] = [&other.log, &other.headroom]
        .map(|planes| planes.each_ref().map(|plane| own.line(plane, y, offset)));
    let variances = [own.line(&own.variance, y, CENTRE), own.line(&other.variance, y, offset)];
    for (x, sum) in sums[..own.size.0].iter_mut().enumerate() {
        let brighter = |c: usize| {
            let stops = ours[c][x] - theirs[c][x];
            stops * min(2.0 * if stops > 0.0 { their_room[c][x] } else { our_room[c][x] }, 1.0)
        };
        let (apart, noise) = (
            decorrelated([brighter(0), brighter(1), brighter(2)]),
            NOISE_REACH * (variances[0][x] + variances[1][x]),
        );
        let term =
            |axis: usize| apart[axis] * apart[axis] / (bandwidths[axis] * bandwidths[axis] + noise);
        *sum += exp2(max(-0.5 * std::f32::consts::LOG2_E * (term(0) + term(1) + term(2)), -40.0));
    }
}

/// Scott's rule with weighted deviations, once for the whole bracket.
fn bandwidths(exposures: &[Reduced]) -> [f32; 3] {
    const STEP: usize = 7;
    let (mut count, mut total, mut sums, mut squares) =
        (0.0_f64, f64::MIN_POSITIVE, [0.0; 3], [0.0; 3]);
    for exposure in exposures {
        for i in (0..exposure.variance.pixels().len()).step_by(STEP) {
            let at = |plane: &Image<f32>| plane.pixels()[i];
            let weight = f64::from(
                exposure.headroom.iter().map(at).fold(1.0, min) / (0.01 + at(&exposure.variance)),
            );
            for (axis, value) in
                decorrelated(exposure.log.each_ref().map(at)).map(f64::from).into_iter().enumerate()
            {
                (sums[axis], squares[axis]) =
                    (sums[axis] + weight * value, squares[axis] + weight * value * value);
            }
            (count, total) = (count + STEP as f64, total + weight);
        }
    }
    let deviation =
        |axis: usize| (squares[axis] / total - (sums[axis] / total).powi(2)).max(0.0).sqrt();
    from_fn(|axis| ((count.powf(-1.0 / 7.0) * deviation(axis)) as f32).max(FINEST))
}

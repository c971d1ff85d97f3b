//! Khan, Akyüz and Reinhard (2006): densities of log radiance with an identity bandwidth, taken
//! again and again with the last ones as weights.

use std::f32::consts::{LN_2, LOG2_E};

use hdrcam_model::Image;

use super::super::readings::Reader;
use super::reduced::{CENTRE, Reduced, bordered, neighbourhood};
use super::{compared_with, decorrelated};
use crate::vector::{exp2, max, vectorised};

/// As many as Pedone and Heikkilä gave it.
const ROUNDS: usize = 6;

/// How likely each sample is to be of the background.
pub(super) fn probabilities(reader: &Reader, exposures: &[Reduced]) -> Vec<Image<f32>> {
    let (width, height) = exposures[0].size;
    let broad_hat = |(k, exposure): (usize, &Reduced)| {
        let code = |log: f32| {
            reader.recipe.response.code((log + reader.log_time(k)).exp2().min(1.0).into()) as f32
        };
        exposure.log[1].map(|&log| max(1.0 - (2.0 * code(log) - 1.0).powi(12), 1e-6))
    };
    let hats: Vec<_> = exposures.iter().enumerate().map(broad_hat).collect();
    let ones = vec![Image::new(width, height, vec![1.0; width * height]); exposures.len()];
    (0..ROUNDS).fold(ones, |last, _| {
        let mut weights: Vec<_> = last.iter().map(bordered).collect();
        for (weights, hats) in weights.iter_mut().zip(&hats) {
            weights
                .pixels_mut()
                .iter_mut()
                .zip(hats.pixels())
                .for_each(|(weight, hat)| *weight *= hat);
        }
        let of = |(k, own): (usize, &Reduced)| {
            let near = compared_with(k, exposures.len());
            let (exposures, weights) = (&exposures[near.clone()], &weights[near]);
            Image::from_rows(width, height, |y| vectorised!(density(own, exposures, weights, y)))
        };
        exposures.iter().enumerate().map(of).collect()
    })
}

#[inline(always)]
fn density(own: &Reduced, exposures: &[Reduced], weights: &[Image<f32>], y: usize) -> Vec<f32> {
    let (mut sums, mut totals) = (vec![0.0; own.size.0], vec![0.0; own.size.0]);
    let ours = own.log.each_ref().map(|plane| own.line(plane, y, CENTRE));
    for (other, weights) in exposures.iter().zip(weights) {
        for offset in neighbourhood().filter(|&offset| offset != CENTRE) {
            let (theirs, weights) = (
                other.log.each_ref().map(|plane| own.line(plane, y, offset)),
                own.line(weights, y, offset),
            );
            for (x, (sum, total)) in
                sums[..own.size.0].iter_mut().zip(&mut totals[..own.size.0]).enumerate()
            {
                let apart = |c: usize| LN_2 * (ours[c][x] - theirs[c][x]);
                let [l, a, b] = decorrelated([apart(0), apart(1), apart(2)]);
                *sum += weights[x] * exp2(max(-0.5 * LOG2_E * (l * l + a * a + b * b), -40.0));
                *total += weights[x];
            }
        }
    }
    sums.iter().zip(totals).map(|(sum, total)| sum / total).collect()
}

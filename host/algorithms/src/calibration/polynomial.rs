//! Mitsunaga and Nayar's polynomial (the thesis's eq. 2.31 to 2.34).
//!
//! Each pair's error is taken over its signal, since the dark codes would else count for nothing.

use nalgebra::{DMatrix, DVector};

use super::samples::{Pair, median_error, robust_weights};
use super::{CODES, code_of};

const DEGREES: std::ops::Range<usize> = 1..10;
const ROUNDS: usize = 5;
/// A higher degree must leave this share of the error at most, or it only fits the noise.
const WORTHWHILE: f64 = 0.95;

/// The terms of a polynomial that is 1 at white: the code, and others that are 0 there.
fn term(index: usize, code: f64) -> f64 {
    (1.0 - code) * (2.0 * code - 1.0).powi(index as i32)
}

fn signal(coefficients: &DVector<f64>, code: f64) -> f64 {
    (code + coefficients.iter().enumerate().map(|(i, c)| c * term(i, code)).sum::<f64>()).max(1e-9)
}

fn error(coefficients: &DVector<f64>, pair: &Pair) -> f64 {
    (signal(coefficients, pair.longer) / signal(coefficients, pair.shorter)).log2() - pair.stops
}

/// log2 of the signal at each code.
pub(super) fn fit(pairs: &[Pair]) -> Option<[f64; CODES]> {
    let pairs = &pooled(pairs);
    let mut best: Option<(f64, DVector<f64>)> = None;
    for coefficients in DEGREES.filter_map(|degree| of_degree(pairs, degree)) {
        let rises =
            (CODES / 10..CODES).map(|entry| signal(&coefficients, code_of(entry))).is_sorted();
        let error = median_error(pairs, |pair| error(&coefficients, pair));
        if rises && best.as_ref().is_none_or(|best| error < WORTHWHILE * best.0) {
            best = Some((error, coefficients));
        }
    }
    best.map(|best| std::array::from_fn(|entry| signal(&best.1, code_of(entry)).log2()))
}

/// One pair for each of the longer exposure's codes. The shorter's noise would flatten the curve.
fn pooled(pairs: &[Pair]) -> Vec<Pair> {
    let (key, mut sorted) = (
        |pair: &Pair| (pair.stops.to_bits(), (pair.longer * CODES as f64) as usize),
        pairs.to_vec(),
    );
    sorted.sort_by(|a, b| key(a).cmp(&key(b)).then(a.shorter.total_cmp(&b.shorter)));
    let of_group = |group: &[Pair]| {
        let middle = &group[group.len() / 4..group.len() - group.len() / 4];
        let mean =
            |code: fn(&Pair) -> f64| middle.iter().map(code).sum::<f64>() / middle.len() as f64;
        let weight = group.iter().map(|pair| pair.weight).sum();
        Pair {
            shorter: mean(|pair| pair.shorter),
            longer: mean(|pair| pair.longer),
            stops: group[0].stops,
            weight,
        }
    };
    sorted.chunk_by(|a, b| key(a) == key(b)).map(of_group).collect()
}

/// Gauss-Newton steps on the error in stops, from a gamma of 2.
fn of_degree(pairs: &[Pair], degree: usize) -> Option<DVector<f64>> {
    let mut coefficients =
        DVector::from_fn(degree, |i, _| if degree > 1 && i < 2 { -0.5 } else { 0.0 });
    for _ in 0..2 * ROUNDS {
        let (weights, _) = robust_weights(pairs, |pair| error(&coefficients, pair));
        let (mut normal, mut target) = (DMatrix::zeros(degree, degree), DVector::zeros(degree));
        let mut slopes = DVector::zeros(degree);
        for (pair, weight) in pairs.iter().zip(weights) {
            let [shorter, longer] =
                [pair.shorter, pair.longer].map(|code| signal(&coefficients, code));
            if shorter.min(longer) > 1e-4 {
                (0..degree).for_each(|i| {
                    slopes[i] = term(i, pair.longer) / longer - term(i, pair.shorter) / shorter
                });
                normal.ger(weight, &slopes, &slopes, 1.0);
                target.axpy(
                    weight * (pair.stops * std::f64::consts::LN_2 - (longer / shorter).ln()),
                    &slopes,
                    1.0,
                );
            }
        }
        coefficients += 0.7 * normal.cholesky()?.solve(&target);
    }
    Some(coefficients)
}

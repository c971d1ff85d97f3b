//! The smoothest curve that explains the pairs (the thesis's eq. 2.30).
//!
//! Debevec and Malik penalise bending against the code, which bends every power law in the dark.
//! We penalise it against the code's logarithm, where those are straight.

use nalgebra::{DMatrix, DVector};

use super::samples::{Pair, robust_weights};
use super::{CODES, code_of};

/// The curve is straight between this many knots.
const KNOTS: usize = 86;
const ROUNDS: usize = 5;
/// The weight of smoothness: the least, and what each square stop of the pairs' error adds.
const SMOOTHNESS: (f64, f64) = (1e-5, 0.3);
/// Added to a code before its logarithm is taken.
const TOE: f64 = 0.005;

/// The two knots around `code`, and their shares.
fn around(code: f64) -> [(usize, f64); 2] {
    let place = code * (KNOTS - 1) as f64;
    let first = (place as usize).min(KNOTS - 2);
    let part = (log_code(code) - log_knot(first)) / (log_knot(first + 1) - log_knot(first));
    [(first, 1.0 - part), (first + 1, part)]
}

fn log_code(code: f64) -> f64 {
    (code + TOE).log2()
}

fn log_knot(knot: usize) -> f64 {
    log_code(knot as f64 / (KNOTS - 1) as f64)
}

fn value(curve: &DVector<f64>, terms: &[(usize, f64)]) -> f64 {
    terms.iter().map(|&(knot, share)| share * curve[knot]).sum()
}

/// log2 of the signal at each code.
pub(super) fn fit(pairs: &[Pair]) -> Option<[f64; CODES]> {
    let terms = |pair: &Pair| {
        let ([a, b], [c, d]) =
            (around(pair.longer), around(pair.shorter).map(|(knot, share)| (knot, -share)));
        [a, b, c, d]
    };
    let all_terms: Vec<_> = pairs.iter().map(terms).collect();
    // The start is a gamma of 2.
    let mut curve = DVector::from_fn(KNOTS, |knot, _| 2.0 * log_knot(knot));
    for _ in 0..ROUNDS {
        let (weights, error) =
            robust_weights(pairs, |pair| value(&curve, &terms(pair)) - pair.stops);
        let (mut normal, mut target) = (DMatrix::zeros(KNOTS, KNOTS), DVector::zeros(KNOTS));
        let mut add = |terms: &[(usize, f64)], wanted: f64, weight: f64| {
            for &(row, a) in terms {
                target[row] += weight * a * wanted;
                terms.iter().for_each(|&(column, b)| normal[(row, column)] += weight * a * b);
            }
        };
        for ((pair, terms), weight) in pairs.iter().zip(&all_terms).zip(weights) {
            add(terms, pair.stops, weight);
        }
        for knot in 1..KNOTS - 1 {
            let [before, after] =
                [knot, knot + 1].map(|end| 1.0 / (log_knot(end) - log_knot(end - 1)));
            // A shoulder bends sharply near white.
            let freedom = (4.0 * (1.0 - knot as f64 / KNOTS as f64)).min(1.0).powi(3);
            let weight =
                (SMOOTHNESS.0 + SMOOTHNESS.1 * error * error) * freedom * (before + after) / 2.0;
            add(&[(knot - 1, before), (knot, -before - after), (knot + 1, after)], 0.0, weight);
        }
        add(&[(KNOTS / 2, 1.0)], 0.0, 1.0);
        curve = normal.cholesky()?.solve(&target);
    }
    Some(std::array::from_fn(|entry| value(&curve, &around(code_of(entry)))))
}

//! Mann and Picard's method (the thesis's eq. 2.26 to 2.28).
//!
//! Their form, code = α + β·signal^γ, is fitted to the darker pairs. It has no shoulder, so the
//! brighter codes follow from their chain instead: each is known stops above a darker one.

use super::samples::{Pair, median_error};
use super::{CODES, code_of};

/// The form is fitted up to this code.
const DARKER: f64 = 0.7;
/// The chain takes the pairs within this many entries of a code.
const NEARBY: f64 = 3.0;

/// log2 of the signal at each code.
pub(super) fn fit(pairs: &[Pair]) -> Option<[f64; CODES]> {
    let darker: Vec<_> = pairs.iter().copied().filter(|pair| pair.longer <= DARKER).collect();
    let form = |(offset, power): (f64, f64), code: f64| power * (code - offset).max(1e-4).log2();
    let with_offset = |offset: f64| {
        let ratio = |pair: &Pair| {
            pair.stops / (form((offset, 1.0), pair.longer) - form((offset, 1.0), pair.shorter))
        };
        let found = (offset, median_error(&darker, ratio));
        let error = |pair: &Pair| {
            (form(found, pair.longer) - form(found, pair.shorter) - pair.stops).abs().min(0.2)
        };
        (darker.iter().map(|pair| pair.weight * error(pair)).sum::<f64>(), found)
    };
    let best_of = |around: f64, step: f64| {
        (-8..=8)
            .map(|k| with_offset(around + step * f64::from(k)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let found = best_of(best_of(0.0, 0.02)?.1.0, 0.0025)?.1;
    let mut logs: [f64; CODES] = std::array::from_fn(|entry| form(found, code_of(entry)));

    for entry in (DARKER * CODES as f64) as usize..CODES {
        let slope = (logs[entry - 1] - logs[entry - 9]) / 8.0;
        let implied = |pair: &Pair| {
            let [from, to] = [pair.shorter, pair.longer].map(|code| code * (CODES - 1) as f64);
            let (below, above) = (from as usize, entry as f64 - to);
            (above.abs() <= NEARBY && below + 1 < entry).then(|| {
                logs[below]
                    + (logs[below + 1] - logs[below]) * from.fract()
                    + pair.stops
                    + slope * above
            })
        };
        let mut values: Vec<_> = pairs.iter().filter_map(implied).collect();
        values.sort_unstable_by(f64::total_cmp);
        logs[entry] =
            if values.len() < 5 { logs[entry - 1] + slope } else { values[values.len() / 2] };
    }
    found.1.is_finite().then_some(logs)
}

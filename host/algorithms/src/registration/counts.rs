//! Registration from the core's statistics alone.
//!
//! Exposures span too many stops to share one threshold, and the core counts each only once. So
//! an exposure's blacks serve the pair with the next longer, and its whites that with the next
//! shorter.

use hdrcam_model::Response;
use hdrcam_model::fixed::Thresholds;
use hdrcam_model::golden::Window;
use hdrcam_model::golden::statistics::{Counts, ExposureStatistics};

use super::correlation::peaks;
use super::threshold::{self, Brightness};
use super::{Estimate, REACH};

/// The thresholds at which the next frames of a linear sensor of `bits` bits should be counted,
/// given the last ones, shortest first, and their `seconds`.
pub fn thresholds_for_counts(
    exposures: &[ExposureStatistics],
    seconds: &[f64],
    bits: usize,
) -> Vec<Thresholds> {
    let brightness =
        |k: usize| Brightness { counts: &exposures[k].brightness, seconds: seconds[k] };
    let (codes, top) = (f64::from(1 << bits), (1 << bits) - 1);
    let mut thresholds = vec![Thresholds { low: 0, high: top }; seconds.len()];
    for k in 1..seconds.len() {
        // In codes, whose steps lie halfway between whole numbers.
        let [dark, bright] = threshold::pair(&brightness(k - 1), &brightness(k), &Response::Linear)
            .map(|code| (code * codes - 0.5).max(0.5));
        // A step of the shorter is many of the longer, so the longer makes up for its rounding.
        let low = dark.ceil();
        thresholds[k - 1].low = (low as u16).min(top);
        thresholds[k].high = ((bright * (low - 0.5) / dark) as u16).min(top - 1);
    }
    thresholds
}

/// The offset of `longer` from `shorter`, judged by the rows and columns `within`.
pub fn between_counts(
    shorter: &ExposureStatistics,
    longer: &ExposureStatistics,
    within: &Window,
) -> Estimate {
    let axis = |shorter: &[Counts], longer: &[Counts]| {
        let from: Vec<_> = shorter.iter().map(|counts| -f32::from(counts.black)).collect();
        let to: Vec<_> = longer.iter().map(|counts| f32::from(counts.white)).collect();
        let peaks = peaks(&from, &to, REACH);
        let correlation = |rank: usize| peaks.get(rank).map_or(0.0, |peak| peak.correlation);
        (peaks.first().map_or(0.0, |peak| peak.shift), correlation(0) - correlation(1))
    };
    let Window { columns, rows } = within;
    let across = axis(&shorter.columns[columns.clone()], &longer.columns[columns.clone()]);
    let down = axis(&shorter.rows[rows.clone()], &longer.rows[rows.clone()]);
    Estimate { offset: [across.0, down.0], confidence: across.1.min(down.1) }
}

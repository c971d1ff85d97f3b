//! Whether a bracket's pixels bear out its times.

use std::ops::Range;

use hdrcam_model::{Bracket, Recipe};

use super::samples::Samples;

/// Signals that are neither lost in the noise nor near clipping.
pub(super) const WELL_EXPOSED: Range<f64> = 0.01..0.85;
/// Fewer points that are well exposed in both frames tell nothing.
const LEAST_POINTS: usize = 200;
/// An unknown response can stretch or shrink the stops by this factor, and motion add this many.
const LEEWAY: (f64, f64) = (2.5, 0.6);

/// Two neighbouring exposures whose brightness does not fit their times.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "the times contradict the pixels: by them {longer} is {said:.1} stops brighter than {shorter}, but it looks {seen:.1}"
)]
#[allow(missing_docs, reason = "the message says what its fields are")]
pub struct Contradiction {
    pub shorter: String,
    pub longer: String,
    pub said: f64,
    pub seen: f64,
}

/// Gives the worst contradiction, as seen through the recipe's response.
pub fn check_times(bracket: &Bracket, recipe: &Recipe) -> Result<(), Contradiction> {
    let samples = Samples::new(bracket, recipe.levels);
    let (sorted, exposures) = (samples.sorted(), bracket.exposures());
    let is_usable = |signal: &f64| WELL_EXPOSED.contains(signal);
    let contradiction = |k: usize| {
        let signals = sorted[k]
            .iter()
            .zip(&sorted[k + 1])
            .map(|(&a, &b)| [a, b].map(|code| recipe.response.signal(code)));
        let mut stops: Vec<_> =
            signals.filter(|two| two.iter().all(is_usable)).map(|[a, b]| (b / a).log2()).collect();
        stops.sort_unstable_by(f64::total_cmp);
        let seen = *stops.get(stops.len() / 2).filter(|_| stops.len() >= LEAST_POINTS)?;
        let said = samples.log_times[k + 1] - samples.log_times[k];
        let [shorter, longer] = [k, k + 1].map(|k| exposures[k].name.clone());
        let fits = (said / LEEWAY.0 - LEEWAY.1..=said * LEEWAY.0 + LEEWAY.1).contains(&seen);
        (!fits).then_some(Contradiction { shorter, longer, said, seen })
    };
    let off = |found: &Contradiction| (found.said - found.seen).abs();
    (0..exposures.len() - 1)
        .filter_map(contradiction)
        .max_by(|a, b| off(a).total_cmp(&off(b)))
        .map_or(Ok(()), Err)
}

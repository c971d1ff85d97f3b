//! Folds the other settings of an exposure, such as ISO and aperture, into its time.

use super::heading::{Meaning, Setting};
use super::list::Table;

/// A digital gain that evens out a sensor's steps of time stays within this factor.
const NEGLIGIBLE: f64 = 1.01;

/// What each row's time is multiplied by.
pub(super) fn factors(table: &Table, notices: &mut Vec<String>) -> Vec<f64> {
    let mut factors = vec![1.0; table.rows.len()];
    let mut applied = Vec::new();
    for (column, heading) in table.headings.iter().enumerate() {
        let Meaning::Setting(setting) = Meaning::of(heading) else { continue };
        let numbers = table.cells(column).map(|(_, cell)| {
            let digits = cell.trim_matches(|c: char| c.is_alphabetic() || c == '/' || c == ' ');
            digits.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite())
        });
        // Zero is written for what is not known, and an ISO of 1.600 has a thousands mark.
        let (name, sensitivity): (_, fn(f64) -> Option<f64>) = match setting {
            Setting::Iso => ("ISO", |iso| {
                (iso >= 1.0).then_some(if iso.fract() == 0.0 { iso } else { iso * 1e3 })
            }),
            Setting::FNumber => ("aperture", |number| (number > 0.0).then(|| number.powi(-2))),
            Setting::Gain => ("gain", |gain| (gain > 0.0).then_some(gain)),
            Setting::Decibels => ("gain", |decibels| Some(10f64.powf(decibels / 20.0))),
            Setting::Unscaled => {
                note_unapplied(
                    &format!("`{heading}`"),
                    &numbers.flatten().collect::<Vec<_>>(),
                    notices,
                );
                continue;
            }
        };
        // A table may give one setting twice, and an ISO is a gain.
        let is_aperture = setting == Setting::FNumber;
        let sensitivities: Vec<_> = numbers.map(|number| sensitivity(number?)).collect();
        let varies = sensitivities.iter().any(|own| *own != sensitivities[0]);
        if varies && !applied.contains(&is_aperture) {
            applied.push(is_aperture);
            let gains = gains(name, sensitivities, notices);
            factors.iter_mut().zip(gains).for_each(|(factor, gain)| *factor *= gain);
        }
    }
    factors
}

/// Tells of a setting that differs, but whose effect on the pixels is not known.
pub(crate) fn note_unapplied(setting: &str, values: &[f64], notices: &mut Vec<String>) {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    if values.iter().any(|value| value - lowest > (NEGLIGIBLE - 1.0) * lowest.abs()) {
        notices.push(format!(
            "{setting} differs across the bracket, but is not applied; if it changed the brightness, multiply the times by its factor"
        ));
    }
}

/// Each frame's sensitivity over the lowest, which does not depend on the order of the files.
pub(crate) fn gains(
    setting: &str,
    sensitivities: Vec<Option<f64>>,
    notices: &mut Vec<String>,
) -> Vec<f64> {
    let known: Vec<f64> = sensitivities.iter().flatten().copied().collect();
    let lowest = known.iter().copied().fold(f64::INFINITY, f64::min);
    if known.iter().any(|&value| value != lowest) {
        if known.len() == sensitivities.len() {
            notices.push(format!(
                "the {setting} differs across the bracket, and is folded into the exposure times"
            ));
            return known.iter().map(|value| value / lowest).collect();
        }
        notices.push(format!(
            "the {setting} differs across the bracket, but is ignored as some files do not record it"
        ));
    }
    vec![1.0; sensitivities.len()]
}

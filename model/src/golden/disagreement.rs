//! The cost of a difference between neighbouring exposures that noise does not explain.

use super::PerExposure;
use super::response::Reading;
use crate::Deghost;
use crate::fixed::Settings;
use crate::fixed::format::*;

/// For each pixel of a line, entry k is the penalty between exposures k and k + 1.
/// Only the adaptive weights have any.
pub fn penalties(line: &[PerExposure<Reading>], settings: &Settings) -> Vec<PerExposure<u16>> {
    penalties_within(line, |_, _| true, settings)
}

/// As [`penalties`], where exposure k has a pixel at x only if `is_present(k, x)`. An absent
/// pixel disagrees with nothing.
pub fn penalties_within(
    line: &[PerExposure<Reading>],
    is_present: impl Fn(usize, usize) -> bool,
    settings: &Settings,
) -> Vec<PerExposure<u16>> {
    let mut penalties = vec![PerExposure::default(); line.len()];
    if settings.deghost != Deghost::Adaptive {
        return penalties;
    }
    for k in 0..settings.count - 1 {
        let pixel = |(x, p): (usize, &PerExposure<Reading>)| {
            if is_present(k, x) && is_present(k + 1, x) { between(&p[k], &p[k + 1]) } else { 0 }
        };
        let pixels: Vec<u16> = line.iter().enumerate().map(pixel).collect();
        for (x, penalty) in penalties.iter_mut().enumerate() {
            let nearby = &pixels[x.saturating_sub(RADIUS)..line.len().min(x + RADIUS + 1)];
            let sum = nearby.iter().sum::<u16>() + (CENTRE_WEIGHT - 1) * pixels[x];
            let excess = sum.saturating_sub(TOLERATED);
            penalty[k] = excess >> (DISAGREEMENT_FRACTION - COST_FRACTION);
        }
    }
    penalties
}

fn between(shorter: &Reading, longer: &Reading) -> u16 {
    let channel = |c: usize| {
        let difference = i32::from(longer.radiance[c]) - i32::from(shorter.radiance[c]);
        // The complement is one step short of the magnitude, and needs no adder.
        let stops = match difference {
            0.. => difference,
            _ => (!difference).min(longer.headroom[c].into()),
        };
        let product = stops * i32::from(shorter.strictness[c]);
        let scaled = product >> (LOG_FRACTION + STRICTNESS_FRACTION - DISAGREEMENT_FRACTION);
        scaled.min((1 << DISAGREEMENT_BITS) - 1) as u16
    };
    (0..3).map(channel).sum()
}

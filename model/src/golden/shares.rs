//! Normalises the weights without a divider.

use super::{PerExposure, log_add};
use crate::fixed::{Settings, roms};

/// How to blend one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shares {
    /// Entry k is exposure k's weight over that of exposures 0 to k. Entry 0 is not used.
    pub shares: PerExposure<u16>,
    /// The exposure with the largest weight; the shortest of equals.
    pub dominant: u8,
}

/// Adds to each cost the penalties on the way to the reference, and shares the pixel out.
pub fn shares(
    costs: &PerExposure<u16>,
    penalties: &PerExposure<u16>,
    settings: &Settings,
) -> Shares {
    let reference = settings.reference_in_use();
    let log_weight = |k: usize| {
        let on_the_way = &penalties[k.min(reference)..k.max(reference)];
        -i32::from(costs[k] + on_the_way.iter().sum::<u16>())
    };
    let mut result = Shares::default();
    let mut total = log_weight(0);
    for k in 1..settings.count {
        result.shares[k] = roms::SHARE.at(log_weight(k) - total) as u16;
        total = log_add(log_weight(k), total, &roms::ADD_WEIGHT);
        if log_weight(k) > log_weight(result.dominant.into()) {
            result.dominant = k as u8;
        }
    }
    result
}

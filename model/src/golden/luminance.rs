//! Rec. 709 luminance without leaving the log domain.

use std::sync::LazyLock;

use super::log_add;
use crate::fixed::format::LOG_BITS;
use crate::fixed::roms::{ADD_RADIANCE, luminance_weights};

static WEIGHTS: LazyLock<([u16; 3], u16)> = LazyLock::new(luminance_weights);

/// The log luminance of a pixel's log radiance.
pub fn luminance(radiance: [u16; 3]) -> u16 {
    let (weights, excess) = *WEIGHTS;
    let [red, green, blue] = [0, 1, 2].map(|c| i32::from(radiance[c] + weights[c]));
    let sum = log_add(log_add(red, blue, &ADD_RADIANCE), green, &ADD_RADIANCE);
    (sum - i32::from(excess)).clamp(0, (1 << LOG_BITS) - 1) as u16
}

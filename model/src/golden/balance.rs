//! White balance.

use crate::fixed::Settings;
use crate::fixed::format::LOG_WHITE;

/// Adds each channel's gain. All stop at the shortest exposure's white, so that a clipped
/// highlight takes no tint.
pub fn balance(radiance: [u16; 3], settings: &Settings) -> [u16; 3] {
    let ceiling = LOG_WHITE + settings.offsets[0];
    [0, 1, 2].map(|c| ceiling.min(radiance[c] + settings.gains[c]))
}

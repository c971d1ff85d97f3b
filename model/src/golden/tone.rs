//! Reinhard's global operator in the log domain.
//!
//! With A the luminance that the key scales to 1, and B = A × white², eq. 4 divides each
//! channel by `(Y + A) × B / (Y + B)`.

use super::log_add;
use crate::fixed::Settings;
use crate::fixed::format::LOG_FRACTION;
use crate::fixed::roms::{ADD_RADIANCE, LINEAR};

/// A pixel's linear light for the display, given the previous frame's log-`average`.
pub fn tone(radiance: [u16; 3], luminance: u16, average: u16, settings: &Settings) -> [u16; 3] {
    let average = average.max(settings.average_min).min(settings.average_max);
    let a = i32::from(average) + i32::from(settings.key);
    let b = a + 2 * i32::from(settings.white_point);
    let y = i32::from(luminance);
    let divisor = log_add(y, a, &ADD_RADIANCE) + b - log_add(y, b, &ADD_RADIANCE);
    let twice_white = divisor + (1 << LOG_FRACTION);
    radiance.map(|channel| LINEAR.at(twice_white - i32::from(channel)) as u16)
}

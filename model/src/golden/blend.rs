//! Bouderbane eq. 5, as a running mean over the exposures.

use super::PerExposure;
use super::response::Reading;
use crate::Deghost;
use crate::fixed::Settings;
use crate::fixed::format::SHARE_FRACTION;

/// The merged log radiance. With adaptive weights it is never below a clipped reference.
pub fn blend(
    pixel: &PerExposure<Reading>,
    shares: &PerExposure<u16>,
    settings: &Settings,
) -> [u16; 3] {
    let reference = &pixel[settings.reference_in_use()];
    let is_bound = settings.deghost == Deghost::Adaptive && reference.clipped;
    [0, 1, 2].map(|c| {
        let mut mean = i32::from(pixel[0].radiance[c]);
        for (reading, &share) in pixel.iter().zip(shares).take(settings.count).skip(1) {
            let step = (i32::from(reading.radiance[c]) - mean) * i32::from(share);
            mean += (step + (1 << (SHARE_FRACTION - 1))) >> SHARE_FRACTION;
        }

        (mean as u16).max(if is_bound { reference.radiance[c] } else { 0 })
    })
}

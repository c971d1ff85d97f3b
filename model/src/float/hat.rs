//! Debevec's hat, alone or times the factor of Bouderbane et al. 2016.

use super::{Blended, Reading, blend};

/// Eq. 1, for a sample that is `stops` brighter than the reference.
fn ghost_factor(stops: f64, tolerance: f64) -> f64 {
    tolerance.powi(2) / (tolerance.powi(2) + (stops.exp2() - 1.0).powi(2))
}

/// Eq. 5 with `weight(reading)`. Where the paper would divide by zero, a black pixel takes the
/// longest exposure and a clipped one the shortest.
fn blend_or_fall_back(
    pixel: &[Reading],
    longest_is_clipped: bool,
    weight: impl Fn(&Reading) -> f64,
) -> Blended {
    let weights = pixel.iter().map(|r| if r.touched { 0.0 } else { weight(r) });
    if weights.clone().any(|weight| weight > 0.0) {
        return blend(pixel, weights);
    }
    let fallback = if longest_is_clipped { 0 } else { pixel.len() - 1 };
    blend(pixel, (0..pixel.len()).map(|k| f64::from(k == fallback)))
}

/// Eq. 1 to 5, for each channel by itself.
pub(super) fn published(pixel: &[Reading], reference: usize) -> Blended {
    let (reference, longest) = (&pixel[reference], &pixel[pixel.len() - 1]);
    let channels = [0, 1, 2].map(|c| {
        let clipped = longest.touched || longest.channels[c].headroom == 0.0;
        blend_or_fall_back(pixel, clipped, |reading| {
            let stops = reading.log_radiance[c] - reference.log_radiance[c];
            reading.channels[c].hat * ghost_factor(stops, reference.channels[c].tolerance)
        })
    });
    Blended {
        log_radiance: [0, 1, 2].map(|c| channels[c].log_radiance[c]),
        dominant: channels[1].dominant,
    }
}

/// One weight for the pixel: the hat of its brightest channel and, given a `reference`, the
/// factor of its mean deviation with green counted twice.
pub(super) fn shared(pixel: &[Reading], reference: Option<usize>) -> Blended {
    let level = |reading: &Reading| {
        let [red, green, blue] = reading.log_radiance;
        (red + 2.0 * green + blue) / 4.0
    };
    blend_or_fall_back(pixel, pixel[pixel.len() - 1].clipped(), |reading| {
        let factor = reference.map_or(1.0, |k| {
            let stops = level(reading) - level(&pixel[k]);
            ghost_factor(stops, pixel[k].brightest.tolerance)
        });
        reading.brightest.hat * factor
    })
}

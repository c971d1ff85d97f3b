//! Reinhard's global photographic operator (2002, eq. 1, 2 and 4), a colour matrix, and sRGB.

use rayon::prelude::*;

use crate::{LUMINANCE, Radiance, Response, Srgb8, Tone};

/// A channel may reach twice white before the matrix, as in the core.
pub const HEADROOM: f64 = 2.0;

/// Tone-maps `radiance`, taking its log-average luminance as at least `darkest_average`.
pub fn tone_map(radiance: &Radiance, tone: &Tone, darkest_average: f64) -> Srgb8 {
    let scale = tone.key / log_average(radiance).max(darkest_average);
    radiance.map(|pixel| {
        let scaled = scale * luminance(pixel);
        let gain = scale * (1.0 + scaled / tone.white.powi(2)) / (1.0 + scaled);
        let linear = pixel.map(|channel| (f64::from(channel) * gain).min(HEADROOM));
        tone.matrix.map(|row| {
            let mixed = dot(row, linear).clamp(0.0, 1.0);
            (Response::Srgb.code(mixed) * 255.0).round() as u8
        })
    })
}

fn log_average(radiance: &Radiance) -> f64 {
    let log = |pixel| luminance(pixel).max(f32::MIN_POSITIVE.into()).ln();
    // Rows are added in order, so that the number of threads cannot change the sum.
    let rows = radiance.pixels().par_chunks(radiance.width());
    let sums: Vec<f64> = rows.map(|row| row.iter().map(log).sum()).collect();
    (sums.iter().sum::<f64>() / radiance.pixels().len() as f64).exp()
}

fn luminance(pixel: &[f32; 3]) -> f64 {
    dot(LUMINANCE, pixel.map(f64::from))
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

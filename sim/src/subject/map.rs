//! A radiance map as a scene: metering, scaling, and a ball to move across it.

use std::array::from_fn;

use hdrcam_model::{Image, LUMINANCE, Radiance};

use super::cutout::{Column, Cutout, Film};
use crate::scene::{LONG_SHUTTER, MIDDLE_SHUTTER, SHORT_SHUTTER};

const MIDDLE_GREY: f64 = 0.18;
/// The share of pixels that metering lets clip: lamps and glints.
const GLINTS: f64 = 0.002;
/// Far past white at any shutter, and small enough to be summed.
const BRIGHTEST: f32 = 1e30;

/// `radiance` times `scale`, with what no light can be (negative, infinite, NaN) made possible.
pub fn scaled(radiance: &Radiance, scale: f64) -> Radiance {
    let channel = |value: f32| {
        if value > 0.0 { ((f64::from(value) * scale) as f32).min(BRIGHTEST) } else { 0.0 }
    };
    radiance.map(|pixel| pixel.map(channel))
}

/// The scale that puts the median at middle grey in the middle exposure. To hold the highlights
/// in the short exposure it may be lower, until the median is middle grey in the long one.
pub fn metering(radiance: &Radiance) -> f64 {
    let Some([median, highlight]) = luminance_quantiles(radiance, [0.5, 1.0 - GLINTS]) else {
        return 1.0;
    };
    let grey_at = |shutter: f64| MIDDLE_GREY / (median * shutter);
    (1.0 / (highlight * SHORT_SHUTTER)).clamp(grey_at(LONG_SHUTTER), grey_at(MIDDLE_SHUTTER))
}

/// Of the pixels that have a finite amount of light, if there are any.
fn luminance_quantiles<const N: usize>(radiance: &Radiance, shares: [f64; N]) -> Option<[f64; N]> {
    let luminance = |pixel: &[f32; 3]| (0..3).map(|c| LUMINANCE[c] * f64::from(pixel[c])).sum();
    let is_lit = |value: &f64| value.is_finite() && *value > 0.0;
    let mut lit: Vec<f64> = radiance.pixels().iter().map(luminance).filter(is_lit).collect();
    let last = lit.len().checked_sub(1)? as f64;
    Some(shares.map(|share| *lit.select_nth_unstable_by((last * share) as usize, f64::total_cmp).1))
}

/// Scales `radiance` until it just covers `size`, and keeps its middle.
pub fn fill(radiance: &Radiance, (width, height): (usize, usize)) -> Radiance {
    let (from_width, from_height) = radiance.size();
    let step = (from_width as f64 / width as f64).min(from_height as f64 / height as f64);
    let (across, down) = (taps(from_width, width, step), taps(from_height, height, step));
    let narrowed = Image::from_rows(width, from_height, |y| {
        across.iter().map(|taps| weighted(taps, |x| radiance.at(x, y))).collect()
    });
    Image::from_rows(width, height, |y| {
        (0..width).map(|x| weighted(&down[y], |y| narrowed.at(x, y))).collect()
    })
}

/// For each of `to` pixels, which of the `from` make it, and their weights: a tent filter.
fn taps(from: usize, to: usize, step: f64) -> Vec<Vec<(usize, f32)>> {
    let radius = step.max(1.0);
    let pixel = |index: usize| {
        let centre = (from - 1) as f64 / 2.0 + (index as f64 - (to - 1) as f64 / 2.0) * step;
        let near = (centre - radius).ceil() as usize..=((centre + radius) as usize).min(from - 1);
        let weight = |source: usize| (radius - (source as f64 - centre).abs()).max(0.0);
        let sum: f64 = near.clone().map(weight).sum();
        near.map(|source| (source, (weight(source) / sum) as f32)).collect()
    };
    (0..to).map(pixel).collect()
}

fn weighted(taps: &[(usize, f32)], pixel: impl Fn(usize) -> [f32; 3]) -> [f32; 3] {
    taps.iter().fold([0.0; 3], |sum, &(source, weight)| {
        let pixel = pixel(source);
        from_fn(|channel| sum[channel] + pixel[channel] * weight)
    })
}

/// A striped ball that swings like a pendulum, lit to suit `backdrop`.
pub fn ball(backdrop: &Radiance) -> Cutout {
    const PAINTS: [[f32; 3]; 3] = [[0.8, 0.06, 0.04], [0.9, 0.85, 0.75], [0.05, 0.2, 0.7]];
    let (width, height) = (backdrop.width() as f32, backdrop.height() as f32);
    let [median] = luminance_quantiles(backdrop, [0.5]).unwrap_or([MIDDLE_GREY / MIDDLE_SHUTTER]);
    let white = (median / MIDDLE_GREY) as f32;
    let side = (width.min(height) / 5.0).ceil();
    let radius = side / 2.0;
    let films = Image::from_fn(side as usize, side as usize, |x, y| {
        let [x, y] = [x, y].map(|place| (place as f32 + 0.5) / radius - 1.0);
        let cover = ((1.0 - x.hypot(y)) * radius + 0.5).clamp(0.0, 1.0);
        let z = (1.0 - x * x - y * y).max(0.0).sqrt();
        let lit = 0.2 + 0.8 * (0.7 * z - 0.4 * x - 0.6 * y).max(0.0);
        let paint = PAINTS[((x + 0.4 * y).atan2(z) * 2.2 + 4.5) as usize % PAINTS.len()];
        Film { light: paint.map(|channel| channel * white * lit * cover), passes: 1.0 - cover }
    });
    Cutout::new(films, move |x, swing| Column {
        source: x + radius - width * (0.5 - 0.3 * swing),
        top: radius - height * (0.7 - 0.15 * swing * swing),
        scale: 1.0,
    })
}

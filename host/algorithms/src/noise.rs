//! Measures a bracket's noise, so that the adaptive weights do not take it for motion.
//!
//! A tile's fine detail is noise plus texture. What it shares with the next exposure is texture,
//! whatever the response curve. The rest is noise, or more where something moved.

use std::collections::BTreeMap;

use hdrcam_model::{Bracket, Exposure, Frame, InputKind, Noise, Recipe};

use crate::sampling_step;

const TILE: usize = 10;
/// More tiles than this along a side add time and no accuracy.
const MOST_TILES_ACROSS: usize = 100;
/// A stop of brightness is trusted with this many tiles, and this part of all of them.
const LEAST_TILES: usize = 8;
const LEAST_SHARE: f64 = 0.03;
/// The quiet tile that stands for its stop, and what that tile's variance is of the truth's
/// when all are pure noise.
const QUANTILE: f64 = 0.25;
const QUANTILE_BIAS: f64 = 0.72;
/// Variance within this factor of the assumed one is the measurement's own scatter.
const SIGNIFICANT: f64 = 2.0;

type Tile = [[f64; TILE]; TILE];

/// A signal and the variance seen at it.
#[derive(Clone, Copy)]
struct Point {
    signal: f64,
    variance: f64,
}

/// The noise of `bracket`, if it is clearly more than the checked `recipe` assumes.
pub fn measure_noise(bracket: &Bracket, recipe: &Recipe) -> Option<Noise> {
    let points = quiet_points(bracket, recipe);
    let is_noisier = excess(&points, recipe.noise).any(|excess| excess >= SIGNIFICANT);
    is_noisier.then(|| covering(&points, recipe.noise, 1.0))?
}

/// The noise of `bracket`, also if it is less, unless too little of the scene is smooth to tell.
pub fn estimate_noise(bracket: &Bracket, recipe: &Recipe) -> Option<Noise> {
    /// An 8-bit code's own coarseness hides anything quieter.
    const QUIETEST: f64 = 1.0 / 16.0;
    covering(&quiet_points(bracket, recipe), Noise::default(), QUIETEST)
}

/// The noise of `recipe`, with a read noise that covers how far the shadows of a registered
/// bracket disagree. Film's fog and a JPEG's colours are wrong there by far more than their grain.
pub fn cover_shadows(bracket: &Bracket, recipe: &Recipe) -> Noise {
    /// Signals up to this are shadows, and it is the most that they are taken to be wrong by.
    const SHADOWS: f64 = 0.01;
    const SAMPLES: usize = 5000;
    /// From the median of an error's size to two standard deviations.
    const COVER: f64 = 3.0;
    let signal = |raw: u16| {
        recipe.response.signal(
            f64::from(raw.saturating_sub(recipe.levels.black)) / f64::from(recipe.levels.range()),
        )
    };
    let channels = if bracket.kind() == InputKind::Rgb { 3 } else { 1 };
    let median_error = |c: usize| {
        let mut errors = Vec::new();
        for [shorter, longer] in bracket.exposures().windows(2).map(|two| [&two[0], &two[1]]) {
            let ratio = shorter.shutter.seconds() / longer.shutter.seconds();
            let samples = shorter.frame.samples()[c..].iter().zip(&longer.frame.samples()[c..]);
            let signals = samples
                .step_by(channels * sampling_step(bracket.size(), SAMPLES))
                .map(|(&a, &b)| (signal(a), signal(b)));
            let shadows = signals
                .filter(|&(_, b)| b < 0.8 && (SHADOWS / 8.0..SHADOWS).contains(&(b * ratio)));
            errors.extend(shadows.map(|(a, b)| (a - b * ratio).abs()));
        }
        errors.sort_unstable_by(f64::total_cmp);
        errors.get(errors.len() / 2).copied().unwrap_or(0.0)
    };
    let error = (COVER * (0..channels).map(median_error).fold(0.0, f64::max)).min(SHADOWS);
    Noise { read: recipe.noise.read.max(error * recipe.noise.full_well), ..recipe.noise }
}

fn excess(points: &[Point], noise: Noise) -> impl Iterator<Item = f64> {
    points.iter().map(move |point| point.variance / noise.variance(point.signal))
}

/// The least noise that covers every point, and has at least `floor` times `assumed`'s variances.
fn covering(points: &[Point], assumed: Noise, floor: f64) -> Option<Noise> {
    // One for each split between shot and read noise.
    let cover = |dark_gain: f64| {
        let gain = excess(points, scaled(assumed, 1.0, dark_gain)).fold(0.0, f64::max);
        scaled(assumed, gain.max(floor), (gain * dark_gain).max(floor))
    };
    let slack = |noise: Noise| -excess(points, noise).map(f64::ln).sum::<f64>();
    let splits = (-8..=16).map(|power| cover(2_f64.powi(power)));
    splits.min_by(|&a, &b| slack(a).total_cmp(&slack(b))).filter(|_| !points.is_empty())
}

/// `noise` with its shot variance and its dark variance each multiplied.
fn scaled(noise: Noise, shot_gain: f64, dark_gain: f64) -> Noise {
    let full_well = (noise.full_well / shot_gain).max(1.0);
    let dark = noise.read / noise.full_well * dark_gain.sqrt();
    Noise { full_well, read: dark * full_well }
}

/// One point for each stop of signal that has enough tiles.
fn quiet_points(bracket: &Bracket, recipe: &Recipe) -> Vec<Point> {
    let (width, height) = bracket.size();
    let step = if matches!(bracket.exposures()[0].frame, Frame::Bayer(..)) { 2 } else { 1 };
    let corners = |side: usize| {
        let last = side.checked_sub(TILE * step);
        let stride = (TILE * step).max(side / MOST_TILES_ACROSS);
        last.into_iter().flat_map(move |last| (0..=last).step_by(stride))
    };
    let range = f64::from(recipe.levels.range());
    let code_signal = |code| recipe.response.signal(f64::from(code) / range);
    let signals: Vec<f64> = (0..recipe.levels.range()).map(code_signal).collect();
    let read = |exposure: &Exposure, left: usize, top: usize| -> Option<Tile> {
        let mut tile = Tile::default();
        for (i, signal) in tile.as_flattened_mut().iter_mut().enumerate() {
            let (x, y) = (left + i % TILE * step, top + i / TILE * step);
            let raw = match &exposure.frame {
                Frame::Rgb(image) => image.at(x, y)[1],
                Frame::Bayer(image, _) | Frame::Mono(image) => image.at(x, y),
            };
            *signal = *signals.get(usize::from(raw.saturating_sub(recipe.levels.black)))?;
        }
        Some(tile)
    };

    let mut stops = BTreeMap::<i32, Vec<Point>>::new();
    for pair in bracket.exposures().windows(2) {
        for (x, y) in corners(height).flat_map(|y| corners(width).map(move |x| (x, y))) {
            if let (Some(shorter), Some(longer)) = (read(&pair[0], x, y), read(&pair[1], x, y)) {
                let point = measure(&shorter, &longer);
                let stop = point.signal.log2().max(-16.0).floor() as i32;
                stops.entry(stop).or_default().push(point);
            }
        }
    }
    let tiles: usize = stops.values().map(Vec::len).sum();
    let enough = LEAST_TILES.max((tiles as f64 * LEAST_SHARE) as usize);
    let quiet = |mut points: Vec<Point>| {
        points.sort_by(|a, b| a.variance.total_cmp(&b.variance));
        let point = points[(points.len() as f64 * QUANTILE) as usize];
        // The weights allow for the codes' coarseness by themselves.
        let code = (recipe.response.code(point.signal) * range).floor() as u16;
        let rounding = (code_signal(code + 1) - code_signal(code)).powi(2) / 12.0;
        Point { variance: point.variance / QUANTILE_BIAS - rounding, ..point }
    };
    let trusted = stops.into_values().filter(|points| points.len() >= enough);
    trusted.map(quiet).filter(|point| point.variance > 0.0).collect()
}

fn measure(shorter: &Tile, longer: &Tile) -> Point {
    let (ours, theirs) = (fine_detail(shorter), fine_detail(longer));
    let mean_product =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64;
    let shared = mean_product(&ours, &theirs).powi(2)
        / mean_product(&theirs, &theirs).max(f64::MIN_POSITIVE);
    Point {
        signal: shorter.as_flattened().iter().sum::<f64>() / (TILE * TILE) as f64,
        variance: mean_product(&ours, &ours) - shared,
    }
}

/// Immerkær's (1996) filter: a second difference both ways, which removes ramps and straight
/// edges. It is scaled to keep the variance of white noise.
fn fine_detail(tile: &Tile) -> Vec<f64> {
    let across = |x: usize, y: usize| tile[y][x - 1] - 2.0 * tile[y][x] + tile[y][x + 1];
    let both = |x, y: usize| (across(x, y - 1) - 2.0 * across(x, y) + across(x, y + 1)) / 6.0;
    (1..TILE - 1).flat_map(|y| (1..TILE - 1).map(move |x| both(x, y))).collect()
}

#[cfg(test)]
mod tests {
    use hdrcam_model::{Image, Response, Shutter};
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Measures a textured ramp of eight stops, photographed with `noise`.
    fn measured(noise: Noise) -> Option<Noise> {
        let mut random = SmallRng::seed_from_u64(1);
        let scene = Image::from_fn(320, 240, |x, _| {
            (x as f64 / 40.0 - 11.0).exp2() * random.random_range(0.7..1.3)
        });
        let exposures = [1.0, 8.0, 64.0].map(|time| {
            let frame = Image::from_fn(320, 240, |x, y| {
                let signal = scene.at(x, y) * time;
                let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
                ((signal + normal * noise.variance(signal).sqrt()) * 65535.0) as u16
            });
            let shutter = Shutter::from_seconds(time).unwrap();
            Exposure { name: String::new(), frame: Frame::Mono(frame), shutter }
        });
        let bracket = Bracket::new(exposures.into(), 16).unwrap();
        let recipe = Recipe { response: Response::Linear, ..Recipe::for_bracket(&bracket) };
        measure_noise(&bracket, &recipe)
    }

    #[test]
    fn texture_is_not_taken_for_noise() {
        assert_eq!(measured(Noise::default()), None);
    }

    #[test]
    fn a_noisier_sensor_is_measured_within_a_half() {
        for (full_well, read) in [(800.0, 1.0), (12_000.0, 60.0)] {
            let truth = Noise { full_well, read };
            let found = measured(truth).unwrap();
            for signal in [0.004, 0.02, 0.1] {
                let ratio = (found.variance(signal) / truth.variance(signal)).sqrt();
                assert!((0.67..1.5).contains(&ratio), "{found:?} for {truth:?}");
            }
        }
    }
}

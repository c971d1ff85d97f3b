//! Registers a pair whose shorter exposure is nearly black.
//!
//! Its edges drown in noise, but a sky's slopes still show in the sum over all pixels. So the pose
//! is fitted by least squares, with a curve from the longer exposure's light to the shorter's.

use hdrcam_model::{Exposure, Image, Recipe};
use nalgebra::{Matrix6, Vector3, Vector6};

use super::pyramid::{Level, halved, reduced, softened};
use super::{Pose, Registered};

/// The largest level has about this many pixels, and the smallest at most this longer side.
const MOST_PIXELS: f64 = 50_000.0;
const COARSEST: usize = 48;
const LEAST_SIDE: usize = 8;
const ROUNDS: usize = 8;
/// A step of less than this many pixels of a level ends its rounds.
const SETTLED: f64 = 0.01;
/// Signals of the longer exposure above this may be clipped.
const BRIGHTEST: f64 = 0.9;
/// The pose must stand out from those this many pixels of the largest level aside.
const ASIDE: f64 = 2.0;
/// By this many standard deviations of noise, it is just sound.
const SIGNIFICANT: f64 = 4.0;
/// Poses that are within this many of those pixels agree.
const AGREEING: f64 = 0.2;
/// If neighbouring pixels' errors correlate by more, they are not noise: the scenes differ.
const STRUCTURED: f64 = 0.4;

/// The pose from the shorter exposure to the longer, if it leaves only noise and is better than
/// none. `rough` is what the edges gave, and stays if it is as good.
pub(super) fn between(
    exposures: [&Exposure; 2],
    rough: Pose,
    recipe: &Recipe,
) -> Option<Registered> {
    let size = exposures[0].frame.size();
    let levels = levels(exposures, recipe)?;
    let fit_of = |pose| Fit::new(&levels[0], size, pose);
    let refined = |start| levels.iter().rev().fold(start, |pose, level| refine(level, size, pose));
    let starts = [rough].into_iter().chain((rough != Pose::default()).then(Pose::default));
    let fits = starts.filter_map(|start| fit_of(refined(start)));
    let fit = fits.min_by(|a, b| a.deviation.total_cmp(&b.deviation))?;
    if fit.correlation() > STRUCTURED {
        return None;
    }
    let lead = |pose| fit_of(pose).map_or(0.0, |other| fit.lead_over(&other));
    let pixels = ASIDE * levels[0].factor as f64;
    let degrees = (pixels / lever(size)).to_degrees();
    let aside = [-1.0, 1.0].into_iter().flat_map(|sign| {
        let turned = Pose { offset: [0.0; 2], degrees: sign * degrees };
        [Pose::shifted([sign * pixels, 0.0]), Pose::shifted([0.0, sign * pixels]), turned]
    });
    let least = aside.map(|by| lead(fit.pose.then(by))).fold(f64::MAX, f64::min).max(0.0);
    let confidence = least / (least + SIGNIFICANT * (1.0 / Registered::SOUND - 1.0));
    let is_near =
        |pose: Pose| pose.then(fit.pose.inverse()).reach(size) < AGREEING * levels[0].factor as f64;
    let is_as_good = |&pose: &Pose| is_near(pose) || lead(pose) < SIGNIFICANT / 2.0;
    match [rough, Pose::default()].into_iter().find(is_as_good) {
        Some(pose) => Some(Registered { pose, confidence }),
        None => (lead(rough) > SIGNIFICANT || least > SIGNIFICANT)
            .then_some(Registered { pose: fit.pose, confidence }),
    }
}

/// How far a typical pixel is from the centre.
fn lever((width, height): (usize, usize)) -> f64 {
    (width as f64).hypot(height as f64) / 4.0
}

/// Largest first. Light is averaged before anything else, so that noise cancels.
fn levels(exposures: [&Exposure; 2], recipe: &Recipe) -> Option<Vec<Level>> {
    let ((width, height), Recipe { levels, noise, .. }) = (exposures[0].frame.size(), recipe);
    let factor = (((width * height) as f64 / MOST_PIXELS).sqrt().ceil() as usize).max(2);
    if width.min(height) / factor < LEAST_SIDE {
        return None;
    }
    let ratio = exposures[0].shutter.seconds() / exposures[1].shutter.seconds();
    let floor = (noise.variance(0.0) * noise.full_well).max(1e-4) as f32;
    let mut light = [(0, 1.0), (1, ratio)].map(|(k, gain)| {
        let signal = |raw: u16| {
            let code = f64::from(raw.saturating_sub(levels.black)) / f64::from(levels.range());
            (gain * recipe.response.signal(code)).min(BRIGHTEST * ratio) as f32
        };
        reduced(exposures[k], &Vec::from_iter((0..=levels.white).map(signal)), factor)
    });
    let mut all = Vec::new();
    loop {
        // The root makes shot noise the same at every brightness.
        let [shorter, longer] =
            light.each_ref().map(|own| own.map(|signal| (signal / floor + 1.0).sqrt() - 1.0));
        let (width, height) = shorter.size();
        all.push(Level {
            factor: factor << all.len(),
            pictures: [softened(&shorter), softened(&longer)],
        });
        if width.max(height) <= COARSEST || width.min(height) < 2 * LEAST_SIDE {
            return Some(all);
        }
        light = light.each_ref().map(halved);
    }
}

/// Gauss and Newton's method.
fn refine(level: &Level, size: (usize, usize), mut pose: Pose) -> Pose {
    for _ in 0..ROUNDS {
        let Some(step) = Fit::new(level, size, pose).and_then(|fit| fit.step()) else { break };
        let [dx, dy, turn] = [0, 1, 2].map(|i| step[i].clamp(-1.0, 1.0) * level.factor as f64);
        pose = pose.then(Pose { offset: [dx, dy], degrees: (turn / lever(size)).to_degrees() });
        if step.amax() < SETTLED {
            break;
        }
    }
    pose
}

/// A pixel of the shorter exposure, and what the longer has there.
struct Sample {
    /// 1, the longer's value, and its square: the terms of the curve.
    terms: Vector3<f64>,
    /// How that value changes with a step across, down, and round the centre.
    slopes: Vector3<f64>,
    /// The shorter's value, less the curve's once that is known.
    error: f64,
    weight: f64,
}

/// What is left of a level under one pose.
struct Fit {
    pose: Pose,
    /// Every second pixel each way, since the blur makes neighbours alike.
    samples: Image<Option<Sample>>,
    curve: Vector3<f64>,
    deviation: f64,
}

impl Fit {
    fn new(level: &Level, size: (usize, usize), pose: Pose) -> Option<Self> {
        let ([shorter, longer], factor) = (&level.pictures, level.factor as f64);
        let ((width, height), place, half) =
            (shorter.size(), pose.mapping(size), (factor - 1.0) / 2.0);
        let mut samples = Image::from_fn(width / 2, height / 2, |x, y| {
            let [u, v] = place([x, y].map(|at| 2.0 * at as f64 * factor + half))
                .map(|at| (at - half) / factor);
            let at = |du: f64, dv: f64| interpolated(longer, u + du, v + dv);
            let (value, across, down) =
                (at(0.0, 0.0)?, at(0.5, 0.0)? - at(-0.5, 0.0)?, at(0.0, 0.5)? - at(0.0, -0.5)?);
            let round = across * (v - height as f64 / 2.0) - down * (u - width as f64 / 2.0);
            Some(Sample {
                terms: Vector3::new(1.0, value, value * value),
                slopes: Vector3::new(across, down, round * factor / lever(size)),
                error: shorter.at(2 * x, 2 * y).into(),
                weight: 1.0,
            })
        });
        let count = samples.pixels().len();
        let mut seen: Vec<_> = samples.pixels_mut().iter_mut().flatten().collect();
        if 2 * seen.len() < count {
            return None;
        }
        // The second round weighs down what moved, as in Cauchy's estimator.
        let (mut curve, mut deviation) = (Vector3::zeros(), 0.0);
        for _ in 0..2 {
            let normal: nalgebra::Matrix3<f64> =
                seen.iter().map(|s| s.weight * s.terms * s.terms.transpose()).sum();
            let change = normal
                .cholesky()?
                .solve(&seen.iter().map(|s| s.weight * s.error * s.terms).sum::<Vector3<f64>>());
            curve += change;
            seen.iter_mut().for_each(|s| s.error -= s.terms.dot(&change));
            let total: f64 = seen.iter().map(|s| s.error.abs()).sum();
            deviation = (1.25 * total / seen.len() as f64).max(1e-9);
            seen.iter_mut()
                .for_each(|s| s.weight = 1.0 / (1.0 + (s.error / (3.0 * deviation)).powi(2)));
        }
        Some(Self { pose, samples, curve, deviation })
    }

    /// The move that leaves the least error, if the curve may change too.
    fn step(&self) -> Option<Vector3<f64>> {
        let (mut normal, mut sums) = (Matrix6::zeros(), Vector6::zeros());
        for Sample { terms, slopes, error, weight } in self.samples.pixels().iter().flatten() {
            let slopes = slopes * (self.curve[1] + 2.0 * self.curve[2] * terms[1]);
            let row = Vector6::new(slopes[0], slopes[1], slopes[2], terms[0], terms[1], terms[2]);
            normal += *weight * row * row.transpose();
            sums += weight * error * row;
        }
        Some(normal.cholesky()?.solve(&sums).fixed_rows::<3>(0).into())
    }

    fn correlation(&self) -> f64 {
        let (mut shared, mut all) = (0.0, f64::MIN_POSITIVE);
        for two in self.samples.pixels().windows(2) {
            if let [Some(a), Some(b)] = two {
                let [a, b] = [a, b].map(|s| s.weight * s.error);
                (shared, all) = (shared + a * b, all + a * a);
            }
        }
        shared / all
    }

    /// By how many standard deviations of noise it fits better than `other`.
    fn lead_over(&self, other: &Self) -> f64 {
        let (mut gain, mut apart) = (0.0, f64::MIN_POSITIVE);
        for both in self.samples.pixels().iter().zip(other.samples.pixels()) {
            if let (Some(ours), Some(theirs)) = both {
                let weight = ours.weight.min(theirs.weight);
                gain += weight * (theirs.error.powi(2) - ours.error.powi(2));
                apart += (weight * (theirs.error - ours.error)).powi(2);
            }
        }
        gain / (2.0 * self.deviation * apart.sqrt())
    }
}

fn interpolated(picture: &Image<f32>, x: f64, y: f64) -> Option<f64> {
    let (left, top) = (x as usize, y as usize);
    (x >= 0.0 && y >= 0.0 && left + 1 < picture.width() && top + 1 < picture.height()).then(|| {
        let along = |y: usize| {
            let [a, b] = [left, left + 1].map(|x| f64::from(picture.at(x, y)));
            a + (b - a) * (x - left as f64)
        };
        along(top) + (along(top + 1) - along(top)) * (y - top as f64)
    })
}

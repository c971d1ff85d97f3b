//! Brings two exposures to one scale of brightness, on which noise is the same at every level.

use std::array::from_fn;

use hdrcam_model::{Exposure, Frame, Recipe};

use crate::sampling_step;

/// Codes from this part of the range up count as clipped, as in the merge.
pub(super) const KNEE: f64 = 0.98;
/// From this part up, the merge turns to the shorter exposure.
pub(super) const SHOULDER: f64 = 0.78;
/// The relative error allowed for the response and the times, as in the merge.
const MODEL_ERROR: f64 = 0.03;
/// The curves are worked out at this many codes at most, with straight lines between.
const KNOTS: usize = 1024;
/// The scale has this many steps for a standard deviation, unless a byte cannot hold them.
const STEPS_PER_DEVIATION: f32 = 4.0;
const SAMPLES: usize = 6000;
const BINS: usize = 12;
const LEAST_IN_BIN: usize = 30;
/// A bin whose quartiles are more deviations than this from its median has moved, and is not used.
const SPREAD: f32 = 2.5;

/// What each code of a pair stands for.
pub(crate) struct Scale {
    /// For the shorter and the longer exposure, each channel's value at each raw code.
    pub tables: [[Vec<u8>; 3]; 2],
    /// Each channel's value where the longer clips. The shorter's values stop there too.
    pub top: [u8; 3],
    /// Each channel's value where the merge begins to distrust the longer.
    pub shoulder: [u8; 3],
    /// The most by which the correction raised a channel's top.
    pub lift: u8,
    /// The steps in one standard deviation of the shorter exposure's noise.
    pub deviation: f32,
}

impl Scale {
    pub fn new(shorter: &Exposure, longer: &Exposure, recipe: &Recipe) -> Self {
        let (response, levels) = (&recipe.response, recipe.levels);
        let ratio = shorter.shutter.seconds() / longer.shutter.seconds();
        let knots = usize::from(levels.range()).min(KNOTS);
        let code_of = |knot: usize| knot as f64 / knots as f64;
        let signals: Vec<_> = (0..=knots).map(|knot| response.signal(code_of(knot))).collect();
        let mut own = vec![0.0];
        for two in signals.windows(2) {
            let (rise, signal) = (two[1] - two[0], two[0].midpoint(two[1]));
            let quantum = rise * knots as f64 / f64::from(levels.range());
            let variance = recipe.noise.variance(signal)
                + quantum.powi(2) / 12.0
                + (MODEL_ERROR * signal).powi(2);
            own.push(own[own.len() - 1] + (rise / variance.sqrt()) as f32);
        }
        let predicted: Vec<_> = signals
            .iter()
            .map(|signal| along(&own, response.code(signal * ratio) as f32))
            .collect();

        let code =
            |raw: u16| f32::from(raw.saturating_sub(levels.black)) / f32::from(levels.range());
        let corrected: [Vec<f32>; 3] = from_fn(|c| {
            let pairs = samples([&shorter.frame, &longer.frame], c)
                .filter(|raws| code(raws[1]) < KNEE as f32)
                .map(|raws| [along(&own, code(raws[0])), along(&predicted, code(raws[1]))]);
            corrected(&predicted, pairs)
        });
        let tops = corrected.each_ref().map(|curve| along(curve, KNEE as f32));
        let highest = tops.into_iter().fold(1.0, f32::max);
        let deviation = STEPS_PER_DEVIATION.min(255.0 / highest);
        let table = |curve: &[f32], c: usize| {
            let value = |raw| (along(curve, code(raw)).min(tops[c]) * deviation + 0.5) as u8;
            (0..=levels.white).map(value).collect()
        };
        Self {
            tables: [from_fn(|c| table(&own, c)), from_fn(|c| table(&corrected[c], c))],
            top: tops.map(|top| (top * deviation + 0.5) as u8),
            shoulder: from_fn(|c| (along(&corrected[c], SHOULDER as f32) * deviation) as u8),
            lift: ((highest - along(&predicted, KNEE as f32)) * deviation) as u8,
            deviation,
        }
    }
}

/// A curve's value at `part` of its length.
fn along(curve: &[f32], part: f32) -> f32 {
    let place = part.clamp(0.0, 1.0) * (curve.len() - 1) as f32;
    let knot = (place as usize).min(curve.len() - 2);
    curve[knot] + (curve[knot + 1] - curve[knot]) * (place - knot as f32)
}

/// Channel `c` of both frames, at places all over them.
fn samples(frames: [&Frame; 2], c: usize) -> impl Iterator<Item = [u16; 2]> {
    let size = frames[0].size();
    (0..size.0 * size.1).step_by(sampling_step(size, SAMPLES)).map(move |i| {
        let (x, y) = (i % size.0, i / size.0);
        frames.map(|frame| super::picture::raw_at(frame, x, y, c))
    })
}

/// The `predicted` curve, moved by what the shorter exposure's values really differ from it.
/// Flicker and a wrong response would otherwise look like motion along every slope.
fn corrected(predicted: &[f32], pairs: impl Iterator<Item = [f32; 2]>) -> Vec<f32> {
    let top = predicted[predicted.len() - 1].max(f32::MIN_POSITIVE);
    let pairs: Vec<_> = pairs.collect();
    let bin_of = |value: f32| ((value / top * BINS as f32) as usize).min(BINS - 1);
    let quartiles = |is_counted: &dyn Fn([f32; 2]) -> bool| {
        let counted = pairs.iter().filter(|&&pair| is_counted(pair));
        let mut errors: Vec<_> = counted.map(|[seen, expected]| seen - expected).collect();
        errors.sort_unstable_by(f32::total_cmp);
        (errors.len() >= LEAST_IN_BIN).then(|| [1, 2, 3].map(|n| errors[n * errors.len() / 4]))
    };
    let median = |bin: usize| {
        let forth @ [_, middle, _] = quartiles(&|[_, expected]| bin_of(expected) == bin)?;
        // A moving thing may be alone in its bin, but what it hides is seen elsewhere too.
        let back = quartiles(&|[seen, _]| bin_of(seen - middle) == bin && seen >= middle)?;
        let agrees = |own: &f32| (own - middle).abs() < SPREAD.max(middle.abs() / 2.0);
        forth.iter().chain(&back).all(agrees).then_some(middle)
    };
    let medians: Vec<_> = (0..BINS).map(median).collect();
    let nearest = |bin: usize| {
        let known = medians.iter().enumerate().filter_map(|(i, median)| Some((i, (*median)?)));
        known.min_by_key(|(i, _)| i.abs_diff(bin)).map_or(0.0, |(_, median)| median)
    };
    let errors: Vec<_> = (0..BINS).map(nearest).collect();
    let mut highest = 0.0_f32;
    let moved = |&value: &f32| {
        let part = (value / top * BINS as f32 - 0.5) / (BINS - 1) as f32;
        highest = highest.max(value + along(&errors, part));
        highest
    };
    predicted.iter().map(moved).collect()
}

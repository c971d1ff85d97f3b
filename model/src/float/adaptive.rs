//! The adaptive weights. `docs/algorithm.md` gives the reason for each term.

use super::{Blended, Reading, blend};
use crate::Shutter;
use crate::curves::{
    CENTRE_WEIGHT, CLIPPED_STEP, MOST_DISAGREEMENT, RADIUS, TIME_POWER, TOLERATED,
};

/// Merges one row, which holds each pixel's exposures together.
pub(super) fn merge_row(row: &[Reading], shutters: &[Shutter], reference: usize) -> Vec<Blended> {
    let pixels = || row.chunks(shutters.len());
    let time_gain = |shutter: &Shutter| (shutter.seconds() / shutters[0].seconds()).log2();
    let time_gains: Vec<f64> = shutters.iter().map(time_gain).collect();
    let disagreements: Vec<Vec<f64>> = (1..shutters.len())
        .map(|k| pixels().map(|p| disagreement(&p[k - 1], &p[k])).collect())
        .collect();
    let penalty = |pair: &Vec<f64>, x: usize| {
        let nearby = &pair[x.saturating_sub(RADIUS)..pair.len().min(x + RADIUS + 1)];
        (nearby.iter().sum::<f64>() + (CENTRE_WEIGHT - 1.0) * pair[x] - TOLERATED).max(0.0)
    };
    let merge_pixel = |(x, pixel): (usize, &[Reading])| {
        let weights = pixel.iter().enumerate().map(|(k, reading)| {
            let between = &disagreements[k.min(reference)..k.max(reference)];
            let penalties: f64 = between.iter().map(|pair| penalty(pair, x)).sum();
            (log_weight(k, reading, time_gains[k]) - penalties).exp2()
        });
        let mut blended = blend(pixel, weights);
        let reference = &pixel[reference];
        if reference.clipped() {
            let bounded = |c: usize| blended.log_radiance[c].max(reference.log_radiance[c]);
            blended.log_radiance = [0, 1, 2].map(bounded);
        }
        blended
    };
    pixels().enumerate().map(merge_pixel).collect()
}

/// log2 of exposure `k`'s weight over the shortest's, if nothing moved.
fn log_weight(k: usize, reading: &Reading, time_gain: f64) -> f64 {
    let floor = -CLIPPED_STEP * (k + 1) as f64;
    match k {
        0 => 0.0,
        _ if reading.clipped() => floor,
        _ => (TIME_POWER * time_gain + reading.brightest.log_fade()).max(floor),
    }
}

/// How far two neighbouring exposures differ at one pixel, against the shorter one's noise.
fn disagreement(shorter: &Reading, longer: &Reading) -> f64 {
    let channel = |c: usize| {
        let stops = longer.log_radiance[c] - shorter.log_radiance[c];
        // Near clipping, the longer exposure may rightly read too dark.
        let headroom = if longer.touched { 0.0 } else { longer.channels[c].headroom };
        let stops = if stops < 0.0 { headroom.min(-stops) } else { stops };
        (stops * shorter.channels[c].strictness).min(MOST_DISAGREEMENT)
    };
    (0..3).map(channel).sum()
}

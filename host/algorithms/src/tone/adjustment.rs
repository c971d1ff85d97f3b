//! Histogram adjustment with a linear ceiling (Ward Larson, Rushmeier and Piatko 1997).

use hdrcam_model::{Radiance, Tone};
use rayon::prelude::*;

use super::Line;
use crate::vector::{add_scaled, exp2, log2, max, min};

const BINS: usize = 100;
/// The eye adapts to about a degree, which is taken as this part of the longer side.
const FOVEAS: usize = 100;
/// The display's black, where its white is 1.
const BLACK: f32 = 0.01;
/// Trimming ends once it takes less than this share.
const TOLERANCE: f32 = 0.025;
/// Scaled luminance below this is black.
const DARKEST: f32 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Adjustment {
    darkest: f32,
    bins_per_stop: f32,
    /// The share of the trimmed histogram below each bin's start.
    below: Vec<f32>,
    /// What the key adds, or takes.
    gain: f32,
}

impl Adjustment {
    /// None if the scene fits the display as it is.
    pub fn new(radiance: &Radiance, scale: f32, key: f64) -> Option<Self> {
        let logs = foveal_logs(radiance, scale);
        let [darkest, brightest] =
            [min, max].map(|pick| logs.iter().copied().reduce(pick).unwrap_or(0.0));
        let (stops, display) = (brightest - darkest, -BLACK.log2());
        if stops <= display {
            return None;
        }
        let (bins_per_stop, mut counts) = (BINS as f32 / stops, [0.0_f32; BINS]);
        logs.iter().for_each(|log| {
            counts[(((log - darkest) * bins_per_stop) as usize).min(BINS - 1)] += 1.0
        });
        // A scene of a few levels would be trimmed to nothing. This leaves its gaps some room.
        counts = counts.map(|count| count + 0.1);
        loop {
            let total: f32 = counts.iter().sum();
            counts = counts.map(|count| count.min(total / bins_per_stop / display));
            if total - counts.iter().sum::<f32>() <= TOLERANCE * total {
                break;
            }
        }
        let total: f32 = counts.iter().sum();
        let below = (0..=BINS).map(|bin| counts[..bin].iter().sum::<f32>() / total).collect();
        Some(Self { darkest, bins_per_stop, below, gain: (key / Tone::default().key) as f32 })
    }

    #[inline(always)]
    pub fn gain(&self, luminance: f32) -> f32 {
        let luminance = max(luminance, DARKEST);
        let place =
            min(max((log2(luminance) - self.darkest) * self.bins_per_stop, 0.0), BINS as f32);
        let bin = (place as usize).min(BINS - 1);
        let share =
            self.below[bin] + (self.below[bin + 1] - self.below[bin]) * (place - bin as f32);
        self.gain * (exp2(BLACK.log2() * (1.0 - share)) - BLACK) / (1.0 - BLACK) / luminance
    }
}

fn foveal_logs(radiance: &Radiance, scale: f32) -> Vec<f32> {
    let (width, height) = radiance.size();
    let side = width.max(height).div_ceil(FOVEAS);
    let of_band = |band: &[[f32; 3]]| {
        let (mut line, mut means) = (Line::new(width), vec![0.0; width]);
        for row in band.chunks(width) {
            line.read(row, scale);
            add_scaled(&mut means, &line.luminance, width as f32 / band.len() as f32);
        }
        let means = means.chunks(side).map(|part| part.iter().sum::<f32>() / part.len() as f32);
        means.filter(|&mean| mean > DARKEST).map(log2).collect::<Vec<_>>()
    };
    radiance.pixels().par_chunks(side * width).flat_map_iter(of_band).collect()
}

//! What a sample weighs if nothing moved.

use hdrcam_model::curves::{CLIPPED_STEP, Curves, TIME_POWER};

use super::readings::{Reader, Row};
use crate::vector::max;

/// log2 of a weight of nothing, and of the weight of what stands in where all have that.
const NOTHING: f32 = -2000.0;
const FALLBACK: f32 = -1000.0;

/// A function of a pixel's brightest channel (the thesis's section 2.5.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weighting {
    /// The square of the exposure time, fading toward clipping. It leaves the least noise.
    Noise,
    /// Debevec and Malik's triangle.
    Hat,
    /// Mann and Picard's slope of the response over log exposure, times a broad hat.
    Slope,
    /// The code times a broad hat, as in shutter planning.
    Value,
}

pub(super) struct Weights {
    /// log2 of the weight at each of the reader's steps.
    table: Vec<f32>,
    /// For [`Weighting::Noise`], what each exposure's time adds to it.
    gains: Option<Vec<f32>>,
}

impl Weights {
    pub fn new(reader: &Reader, weighting: Weighting) -> Self {
        let (curves, last) = (&reader.curves, reader.curves.len() - 1);
        let log_weight = |(step, own): (usize, &Curves)| {
            let code = step as f64 / last as f64;
            let broad_hat = 1.0 - (2.0 * code - 1.0).powi(12);
            let stops = curves[(step + last.div_ceil(255)).min(last)].log_signal - own.log_signal;
            let weight = match weighting {
                Weighting::Noise => own.log_fade().exp2(),
                Weighting::Hat => own.hat,
                Weighting::Slope => broad_hat / stops.max(1e-4),
                Weighting::Value => broad_hat * code,
            };
            max(weight.log2() as f32, NOTHING)
        };
        let gain = |k| TIME_POWER as f32 * (reader.log_time(k) - reader.log_time(0));
        let gains =
            (weighting == Weighting::Noise).then(|| (0..reader.count()).map(gain).collect());
        Self { table: curves.iter().enumerate().map(log_weight).collect(), gains }
    }

    /// Gives log2 of exposure `k`'s weights.
    #[inline(always)]
    pub fn of(&self, k: usize, rows: &[Row], logs: &mut [f32]) {
        if k == 0 && self.gains.is_some() {
            return logs.fill(0.0);
        }
        let table = &self.table[..];
        logs.iter_mut()
            .zip(&rows[k].brightest)
            .for_each(|(log, &step)| *log = table[usize::from(step)]);
        match &self.gains {
            Some(gains) => {
                let (gain, floor) = (gains[k], -CLIPPED_STEP as f32 * (k + 1) as f32);
                logs.iter_mut().for_each(|log| *log = max(*log + gain, floor));
            }
            // A clipped pixel falls back on the shortest exposure, and a black one on the longest.
            None if k == 0 || k + 1 == rows.len() => {
                for (x, log) in logs.iter_mut().enumerate() {
                    let stands_in = rows[rows.len() - 1].is_clipped(x) == (k == 0);
                    *log = max(*log, if stands_in { FALLBACK } else { NOTHING });
                }
            }
            None => {}
        }
    }
}

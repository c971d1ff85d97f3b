//! Everything the merge knows about a code value, and the constants of the adaptive weights.
//!
//! The float reference evaluates these curves; the core's tables sample them.

use crate::Recipe;

/// Codes from this part of the range up count as clipped: cameras rarely clip at one exact code.
const KNEE: f64 = 0.98;
/// The part of the range below the knee over which trust fades.
const SHOULDER: f64 = 0.2;
/// The relative error allowed for the response curve and the exposure times.
const MODEL_ERROR: f64 = 0.03;

/// Weight grows with exposure time to this power. It is the best for read noise, and so never
/// leaves a merge noisier than the longest exposure in it.
pub const TIME_POWER: f64 = 2.0;
/// Disagreement is summed over this many pixels to either side along the line.
pub const RADIUS: usize = 3;
/// One sample adds at most this to the sum: six standard deviations.
pub const MOST_DISAGREEMENT: f64 = 2.0;
/// The pixel itself counts this many times, so that a ghost one pixel wide is caught too.
pub const CENTRE_WEIGHT: f64 = 4.0;
/// Noise alone stays under this sum: 1.2 standard deviations in each sample.
pub const TOLERATED: f64 = 12.0;
/// Clipped exposure k still weighs `2^-(CLIPPED_STEP * (k + 1))` of the shortest, so that it
/// wins where all shorter ones show something else.
pub const CLIPPED_STEP: f64 = 4.0;

/// The curves at one code value.
#[derive(Clone, Copy, Debug)]
pub struct Curves {
    /// log2 of the linear signal. Black counts as half a code, so that it has a logarithm.
    pub log_signal: f64,
    /// Disagreement for each stop of difference: a third for each standard deviation.
    pub strictness: f64,
    /// 1 below the shoulder, falling to 0 at the knee.
    pub headroom: f64,
    /// Debevec's weight as a part of the range (Bouderbane eq. 3).
    pub hat: f64,
    /// The relative deviation that halves a weight, with this code in the reference (eq. 2).
    pub tolerance: f64,
}

impl Curves {
    /// The curves at `code`, counted from black.
    pub fn at(code: f64, recipe: &Recipe) -> Self {
        let step = 1.0 / f64::from(recipe.levels.range());
        let z = (code * step).clamp(0.0, 1.0);
        let signal_at = |z: f64| recipe.response.signal(z.clamp(0.0, 1.0));
        let signal = signal_at(z.max(step / 2.0));
        let quantum = signal_at(z + step / 2.0) - signal_at(z - step / 2.0);
        let variance =
            recipe.noise.variance(signal) + quantum.powi(2) / 12.0 + (MODEL_ERROR * signal).powi(2);
        // Measured over two deviations, which is where the weights turn.
        let deviation_in_stops = (1.0 + 2.0 * variance.sqrt() / signal).log2() / 2.0;
        let at_white = code >= f64::from(recipe.levels.range());
        Self {
            log_signal: signal.log2(),
            strictness: 1.0 / (3.0 * deviation_in_stops),
            headroom: ((KNEE - z) / SHOULDER).clamp(0.0, 1.0),
            hat: if at_white { 0.0 } else { z.min(1.0 - z) },
            tolerance: if z >= 0.85 { 0.058 + 0.68 * (z - 0.85) } else { 0.04 + 0.12 * (1.0 - z) },
        }
    }

    /// log2 of the factor by which the adaptive weight fades toward clipping.
    pub fn log_fade(&self) -> f64 {
        3.0 * self.headroom.log2()
    }
}

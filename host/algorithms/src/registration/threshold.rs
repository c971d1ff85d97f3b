//! The threshold at which two exposures' bitmaps show the same shapes.

use hdrcam_model::{Frame, Levels, Response};

use super::bitmap::grey_at;
use crate::sampling_step;

const MOST_BINS: usize = 1024;

/// Below this signal, a threshold is in the noise.
const DARKEST_SIGNAL: f64 = 0.008;
/// Above this code it is too near clipping.
const BRIGHTEST_CODE: f64 = 0.9;
/// The shares of black that are tried if the median is too bright, and if it is too dark.
const FALLBACKS: [f64; 2] = [0.2, 0.8];
/// If the bitmaps' shares of black differ by more, the light, a time or the response is not as said.
const SHARES_AGREE: f64 = 0.05;

/// Counts about `samples` of a frame's pixels, for a [`Brightness`].
pub(super) fn histogram(frame: &Frame, levels: Levels, samples: usize) -> Vec<u32> {
    let ((width, height), codes) = (frame.size(), usize::from(levels.range()) + 1);
    let bins = codes.min(MOST_BINS);
    let mut counts = vec![0; bins];
    for i in (0..width * height).step_by(sampling_step(frame.size(), samples)) {
        let code = usize::from(grey_at(frame, i % width, i / width).saturating_sub(levels.black));
        counts[(code * bins / codes).min(bins - 1)] += 1;
    }
    counts
}

/// An exposure's pixels, counted in equal bins from black to white.
pub(super) struct Brightness<'a> {
    pub counts: &'a [u32],
    pub seconds: f64,
}

impl Brightness<'_> {
    fn total(&self) -> f64 {
        self.counts.iter().copied().map(f64::from).sum::<f64>().max(1.0)
    }

    /// The share of pixels below `code`, which is 1 at white.
    pub fn share_below(&self, code: f64) -> f64 {
        let place = code * self.counts.len() as f64;
        let part = |(bin, &count): (usize, &u32)| f64::from(count) * (place - bin as f64).min(1.0);
        self.counts.iter().enumerate().take(place.ceil() as usize).map(part).sum::<f64>()
            / self.total()
    }

    pub fn code_at(&self, share: f64) -> f64 {
        let mut rest = share * self.total();
        for (bin, count) in self.counts.iter().copied().map(f64::from).enumerate() {
            if rest < count {
                return (bin as f64 + rest / count) / self.counts.len() as f64;
            }
            rest -= count;
        }
        1.0
    }
}

/// The codes, from 0 to 1, for the shorter and the longer exposure. The longer's is its median
/// if both can show that, and the shorter's is its partner through the response (eq. 6.2).
pub(super) fn pair(shorter: &Brightness, longer: &Brightness, response: &Response) -> [f64; 2] {
    let ratio = longer.seconds / shorter.seconds;
    let least = response.code((DARKEST_SIGNAL * ratio).min(1.0)).min(BRIGHTEST_CODE);
    let [lowest, highest] = [least, BRIGHTEST_CODE].map(|code| longer.share_below(code));
    let fallback = FALLBACKS[usize::from(lowest > 0.5)];
    let share = [0.5, fallback].into_iter().find(|share| (lowest..=highest).contains(share));
    let share = share.unwrap_or(f64::midpoint(lowest, highest));
    let code = longer.code_at(share).clamp(least, BRIGHTEST_CODE);

    let partner = response.code(response.signal(code) / ratio);
    let agrees =
        (shorter.share_below(partner) - share).abs() <= SHARES_AGREE * 2.0 * share.min(1.0 - share);
    [if agrees { partner } else { shorter.code_at(share) }, code]
}

//! The camera's own exposure control: the shortest and longest times follow the two ends of the
//! radiance histogram.
//!
//! A time is known here by the bin in which it clips, so a shorter one has a larger number. Each
//! aim follows from one frame and that frame's own times, so frames in flight cannot wind it up.

use super::offset;
use crate::fixed::format::{BIN_BITS, BINS, LOG_BITS, LOG_FRACTION, LOG_WHITE};

/// From log radiance to its bin.
pub const BIN_SHIFT: u32 = (LOG_BITS - BIN_BITS) as u32;
/// The bins in a stop.
pub const STOP: u32 = 1 << (LOG_FRACTION as u32 - BIN_SHIFT);
/// Where the unit time clips.
pub const UNIT_BIN: u32 = LOG_WHITE as u32 >> BIN_SHIFT;
/// Where the shortest time that is used clips.
pub const LAST_BIN: u32 = BINS as u32 - 2;

/// One pixel in two to this power may be brighter than the bright end.
pub const GLINTS_LOG2: u32 = 8;
/// Likewise darker than the dark end.
pub const SHADOWS_LOG2: u32 = 5;
/// The bright end is kept this far below white in the shortest exposure.
pub const HEADROOM: u32 = STOP;
/// The dark end is kept this far below white in the longest.
pub const FOOTROOM: u32 = 4 * STOP;
/// A bright end this near to white is clipped, and tells nothing of how bright it is.
pub const CLIPPED_WITHIN: u32 = 2;
/// The shortest time is then cut by this much.
pub const JUMP: u32 = 3 * STOP;
/// Neighbouring exposures are at least this far apart.
pub const LEAST_SPACING: u32 = STOP;
/// And at most this far, so that they overlap.
pub const MOST_SPACING: u32 = 6 * STOP;
/// The shortest time stays unless it should move by more than this.
pub const SHORT_DEADBAND: u32 = 3;
/// Likewise the longest, whose end of the histogram is noisier.
pub const LONG_DEADBAND: u32 = 5;

/// What one HDR frame showed, and what bounds the next.
#[derive(Clone, Copy, Debug)]
pub struct Reading<'a> {
    /// Its radiance histogram.
    pub histogram: &'a [u32],
    /// Its times, shortest first.
    pub ticks: &'a [u32],
    /// The longest time that does not stretch a frame.
    pub most_ticks: u32,
    /// The time that radiance is measured in.
    pub unit_ticks: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Aim {
    short: u32,
    long: u32,
    count: usize,
}

/// The control's state. The default has no aim yet, and so takes the first that it finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AutoExposure(Option<Aim>);

impl AutoExposure {
    /// The new sequence, shortest first, if it is to change.
    pub fn follow(&mut self, reading: Reading) -> Option<Vec<u32>> {
        let Reading { histogram, ticks, most_ticks, unit_ticks } = reading;
        let bin_of = |ticks: u32| u32::from(offset(unit_ticks, ticks)) >> BIN_SHIFT;
        let white = u32::from(LOG_WHITE + offset(unit_ticks, ticks[0])) >> BIN_SHIFT;
        let pixels: u32 = histogram.iter().sum();
        let bright = end(histogram, (0..=white).rev(), pixels >> GLINTS_LOG2);
        let dark = end(histogram, bin_of(ticks[ticks.len() - 1])..=white, pixels >> SHADOWS_LOG2);

        let (gaps, slowest) = (ticks.len() as u32 - 1, UNIT_BIN + 1 + bin_of(most_ticks));
        let short = if bright + CLIPPED_WITHIN >= white { white + JUMP } else { bright + HEADROOM };
        let short = short.max(slowest + gaps * LEAST_SPACING).min(LAST_BIN);
        let long = (dark + FOOTROOM).max(slowest).max(short.saturating_sub(gaps * MOST_SPACING));
        let aim = Aim { short, long: long.min(short - gaps * LEAST_SPACING), count: ticks.len() };

        let will_do = |old: Aim| {
            old.count == aim.count
                && old.long >= slowest
                && old.short.abs_diff(aim.short) <= SHORT_DEADBAND
                && old.long.abs_diff(aim.long) <= LONG_DEADBAND
        };
        if self.0.is_some_and(will_do) {
            return None;
        }
        self.0 = Some(aim);
        let bin = |k: u32| aim.short - k * (aim.short - aim.long) / gaps.max(1);
        Some((0..=gaps).map(|k| ticks_at(bin(k), unit_ticks)).collect())
    }
}

/// The time that clips in `bin`, which is from [`UNIT_BIN`] on.
pub fn ticks_at(bin: u32, unit_ticks: u32) -> u32 {
    (f64::from(unit_ticks) / (f64::from(bin - UNIT_BIN) / f64::from(STOP)).exp2()) as u32
}

/// The first of `bins` by which more than `spare` pixels have been counted, or else the last.
fn end(histogram: &[u32], bins: impl Iterator<Item = u32>, spare: u32) -> u32 {
    let (mut counted, mut reached) = (0, 0);
    for bin in bins {
        (counted, reached) = (counted + histogram[bin as usize], bin);
        if counted > spare {
            break;
        }
    }
    reached
}

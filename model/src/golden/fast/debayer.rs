//! Levels and the debayer.

use std::num::Wrapping;

use super::strip::{PLACES, STRIP, Strip, choose, flag};
use crate::golden::debayer::REACH;
use crate::{BayerPattern, Levels};

const SPAN: usize = 2 * REACH + 1;

/// A strip of [`crate::golden::debayer::Colour`].
pub struct Colours {
    pub codes: [Strip; 3],
    pub touched: Strip,
}

/// Walks down a mosaic of up to 12 bits, holding the lines around one row.
pub struct Debayer<'a, T> {
    samples: &'a [T],
    width: usize,
    pattern: BayerPattern,
    /// Each has mirrored samples to either side, and room for whole strips.
    lines: [Vec<u16>; SPAN],
    row: Option<usize>,
}

impl<'a, T: Copy + Into<u16>> Debayer<'a, T> {
    pub fn new(samples: &'a [T], width: usize, pattern: BayerPattern) -> Self {
        let lines = std::array::from_fn(|_| vec![0; width.next_multiple_of(STRIP) + 2 * REACH]);
        Self { samples, width, pattern, lines, row: None }
    }

    /// Goes to row `y`. The next row down is the cheapest.
    #[inline(always)]
    pub fn seek(&mut self, y: usize) {
        let kept = if self.row.is_some_and(|row| row + 1 == y) { SPAN - 1 } else { 0 };
        self.row = Some(y);
        self.lines.rotate_left(1);
        let (width, height) = (self.width, self.samples.len() / self.width);
        for (i, line) in self.lines.iter_mut().enumerate().skip(kept) {
            let source = &self.samples[mirrored(y + i, height) * width..][..width];
            for (to, &from) in line[REACH..].iter_mut().zip(source) {
                *to = from.into();
            }
            for x in (0..REACH).chain(width + REACH..width + 2 * REACH) {
                line[x] = source[mirrored(x, width)].into();
            }
        }
    }

    /// The strip of the present row that begins at column `start`.
    #[inline(always)]
    pub fn colours(&self, start: usize, levels: Levels, bits: usize) -> Colours {
        let line = |i: usize| &self.lines[i][start..][..STRIP + 2 * REACH];
        let lines = [line(0), line(1), line(2), line(3), line(4)];
        let y = self.row.unwrap_or(0);
        let green_parity = i16::from(self.pattern.channel_at(0, y) != 1);
        let is_red_row = (0..2).any(|x| self.pattern.channel_at(x, y) == 0);
        let top = (1 << bits) - 1;
        let held = |code: Wrapping<i16>| code.0.max(0).min(top);

        // `near` is whichever of red and blue this row samples, and `far` is the other.
        let [mut near, mut green, mut far, mut touched] = [Strip::ZERO; 4];
        for x in 0..STRIP {
            let mut brightest = 0;
            let mut tap = |right: usize, down: usize| {
                let raw = lines[down][x + right];
                brightest = raw.max(brightest);
                Wrapping(raw.saturating_sub(levels.black) as i16)
            };
            let filtered = filter(Taps {
                centre: tap(2, 2),
                beside: tap(1, 2) + tap(3, 2),
                above: tap(2, 1) + tap(2, 3),
                far_beside: tap(0, 2) + tap(4, 2),
                far_above: tap(2, 0) + tap(2, 4),
                diagonal: tap(1, 1) + tap(3, 1) + tap(1, 3) + tap(3, 3),
            });
            let is_green = flag(PLACES[x] & 1 == green_parity);
            let either = |at_green: Wrapping<i16>, elsewhere: Wrapping<i16>| {
                held(Wrapping(choose(is_green, at_green.0, elsewhere.0)))
            };
            near[x] = either(filtered.beside, filtered.own);
            green[x] = either(filtered.own, filtered.green);
            far[x] = either(filtered.above, filtered.diagonal);
            touched[x] = flag(brightest >= levels.white);
        }
        Colours { codes: if is_red_row { [near, green, far] } else { [far, green, near] }, touched }
    }
}

/// The position that `padded`, counted from [`REACH`] before the start, is a mirror image of.
fn mirrored(padded: usize, size: usize) -> usize {
    let period = (2 * (size - 1)).max(1);
    let folded = padded.abs_diff(REACH) % period;
    folded.min(period - folded)
}

/// The sums of the samples that share a coefficient.
struct Taps {
    centre: Wrapping<i16>,
    beside: Wrapping<i16>,
    above: Wrapping<i16>,
    far_beside: Wrapping<i16>,
    far_above: Wrapping<i16>,
    diagonal: Wrapping<i16>,
}

/// What each of the plain debayer's filters gives.
struct Filtered {
    own: Wrapping<i16>,
    green: Wrapping<i16>,
    diagonal: Wrapping<i16>,
    beside: Wrapping<i16>,
    above: Wrapping<i16>,
}

/// Each sum is divided by 16 in steps, small coefficients first. That rounds the same, and
/// keeps 12-bit samples within 16 bits.
#[inline(always)]
fn filter(taps: Taps) -> Filtered {
    let Taps { centre, beside, above, far_beside, far_above, diagonal } = taps;
    let (one, two, three) = (Wrapping(1), Wrapping(2), Wrapping(3));
    let far = far_beside + far_above;
    let along = |near: Wrapping<i16>, far_along: Wrapping<i16>, far_across: Wrapping<i16>| {
        let correction = (centre - diagonal - far_along + (far_across >> 1)) >> 2;
        (centre + near + correction + one) >> 1
    };
    Filtered {
        own: centre,
        green: (two * centre + beside + above + (-far >> 1) + two) >> 2,
        diagonal: (three * centre + diagonal - far + (far >> 2) + two) >> 2,
        beside: along(beside, far_beside, far_above),
        above: along(above, far_above, far_beside),
    }
}

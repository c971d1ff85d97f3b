//! Finds the code at which a sensor really clips, where that is under its tagged white level.
//!
//! Clipped samples pile up at the top of a histogram. If they are taken for light, the longest
//! exposure darkens every highlight, and white balance turns it magenta.

use rayon::prelude::*;

use super::SensorImage;

/// The widths of pile that are tried, as parts of the range. Some sensors clip before they are
/// read, so that the pile has their noise.
const PILE_WIDTHS: [f32; 2] = [0.002, 0.016];
/// A pile has this many times the samples of the same span of codes below it.
const PILE_RATIO: usize = 8;
const LEAST_PILE: usize = 8;
/// A dark frame's few codes are not judged.
const LEAST_RANGE: f32 = 200.0;
/// One sample in this many may be a hot pixel, above the pile.
const HOT_RARITY: usize = 20_000;
/// A shorter exposure must show light this much beyond the pile.
const BEYOND: f32 = 1.1;
/// A level this near the tagged one changes nothing that can be seen.
const NEAR_ENOUGH: f32 = 0.995;

/// How many samples of one colour have each code.
struct Histogram(Vec<usize>);

/// The lowest clipped code of `longest`, if it is clearly under its white level. `shorter` is
/// another exposure, with its time as a part of the longest's.
pub(super) fn lowest_clipped(
    longest: &SensorImage,
    shorter: Option<(&SensorImage, f32)>,
) -> Option<f32> {
    if longest.has_curve() {
        return None;
    }
    let black = longest.black.highest();
    let colours = if longest.pattern.is_some() { 4 } else { longest.grid.planes };
    let of_colour = |colour| {
        let histogram = Histogram::of(longest, colour);
        let (level, pile) = histogram.pile(black)?;
        let range = level as f32 - black;
        if range >= NEAR_ENOUGH * (longest.white - black) {
            return None;
        }
        // The top of the scene itself can be flat, in a chart or a drawing.
        let is_cut = match shorter {
            Some((image, part)) => {
                let bright = image.black.highest() + (BEYOND * part).min(0.95) * range;
                4 * Histogram::of(image, colour).within(bright as usize, usize::MAX) >= pile
            }
            None => histogram.rises_to(level, range),
        };
        is_cut.then_some(level)
    };
    (0..colours).into_par_iter().filter_map(of_colour).min().map(|level| level as f32)
}

impl Histogram {
    /// `colour` is a plane, or one of the four places in a mosaic.
    fn of(image: &SensorImage, colour: usize) -> Self {
        let (top, left, row_step, step) = match image.pattern {
            Some(_) => (colour / 2, colour % 2, 2, 2),
            None => (0, colour, 1, image.grid.planes),
        };
        let mut counts = vec![0; 1 << u16::BITS];
        for y in (top..image.grid.height).step_by(row_step) {
            let codes = image.grid.row(y).iter().skip(left).step_by(step);
            codes.for_each(|&code| counts[usize::from(code)] += 1);
        }
        Self(counts)
    }

    /// The samples from `low` up to, but without, `high`.
    fn within(&self, low: usize, high: usize) -> usize {
        self.0.iter().take(high).skip(low).sum()
    }

    /// The lowest code of the pile at the top, and the samples in it.
    fn pile(&self, black: f32) -> Option<(usize, usize)> {
        let (hot, mut above) = (2 + self.within(0, usize::MAX) / HOT_RARITY, 0);
        let end = 1 + self.0.iter().rposition(|count| {
            above += count;
            above > hot
        })?;
        let range = Some(end as f32 - black).filter(|&range| range >= LEAST_RANGE)?;
        PILE_WIDTHS.into_iter().find_map(|part| {
            let width = (part * range).ceil() as usize;
            let start = end.checked_sub(width)?;
            let pile = self.within(start, end);
            let below =
                |spans: usize| self.within(start.saturating_sub(spans * width), start) / spans;
            if pile < LEAST_PILE.max(PILE_RATIO * below(1).max(below(8))) {
                return None;
            }
            // What lies in the pile's lowest tail is as likely to be light.
            let mut under = 0;
            let level = (start..end).find(|&code| {
                under += self.0[code];
                under > below(1) + pile / 50
            })?;
            Some((level, pile))
        })
    }

    /// Whether the samples reach `level` through the codes below it, as light that clips does.
    fn rises_to(&self, level: usize, range: f32) -> bool {
        const STEPS: usize = 16;
        let width = (range / 128.0).ceil() as usize;
        let edge = |step: usize| level.saturating_sub(step * width);
        (0..STEPS).filter(|&step| self.within(edge(step + 1), edge(step)) > 0).count() > STEPS / 2
    }
}

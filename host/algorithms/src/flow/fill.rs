//! Fills in what no exposure shows: where the anchor is clipped, and something darker stood in
//! front in the shorter exposure.
//!
//! The merge would put the anchor's white there, which shows as a grey silhouette among brighter
//! surroundings. Their brightness is spread over it instead, with no detail.

use hdrcam_model::{Exposure, Frame, Image, Recipe};
use rayon::prelude::*;

use super::blind::Pinned;
use super::brightness::{KNEE, SHOULDER};
use super::picture::{Pair, Pixel, raw_at};
use super::regions::{beside, for_each_region};
use super::{CELL, Field, around};
use crate::vector::{exp2, max};

/// A pixel is covered if the shorter exposure is darker by this many standard deviations.
const DARKER: f32 = 6.0;
/// A covered region is filled if this many of its pixels are over this far from its outline. The
/// rest are leaves in the wind, or edges that are a little out of place.
const LEAST_INNER: usize = 12;
const THIN: usize = 2;
/// The pixels around it that may be lightened.
const MARGIN: usize = 6;

/// A part that is only like the hidden one weighs this much, which blurs its detail away.
const LIKENESS_WEIGHT: f32 = 0.1;

/// A sum of values, and the sum of their weights.
type Known = [f32; 2];

/// How hidden a pixel is: wholly, or less in a margin, where the thing in front may be blurred.
const WHOLLY: u8 = u8::MAX;

/// How hidden each pixel of the pair's pictures is, if any is.
pub(super) fn hidden(pair: &Pair, field: &Field) -> Option<Image<u8>> {
    if !pair.sees_brighter() {
        return None;
    }
    let ([anchor, other], size @ (width, height)) = (&pair.sharp, pair.sharp[0].size);
    // A sensor that clips under its white makes the correction too high just below that.
    let darker = ((DARKER * pair.scale.deviation) as u8).saturating_add(pair.scale.lift);
    let is_bright = |pixel: &Pixel| (0..3).any(|c| pixel[c] > pair.scale.shoulder[c]);
    let covered = Image::from_rows(width, height, |y| {
        let is_covered = |(x, ours): (usize, &Pixel)| {
            is_bright(ours) && {
                let [dx, dy] = field.reduced_at(x, y);
                let place = |at: usize, by: f32, side: usize| {
                    ((at as f32 + by + 0.5) as isize).clamp(0, side as isize - 1)
                };
                let theirs = other.line(place(x, dx, width), place(y, dy, height), 1)[0];
                (0..3).any(|c| ours[c].saturating_sub(theirs[c]) > darker)
            }
        };
        anchor.line(0, y as isize, width).iter().enumerate().map(is_covered).collect()
    });
    let mut hidden = None;
    let place = |i: usize| (i % width, i / width);
    let is_inner = |i: usize| around(&covered, place(i), THIN).all(|(x, y)| covered.at(x, y));
    for_each_region(
        size,
        |i| covered.pixels()[i],
        |_, _| true,
        |region| {
            if region.iter().filter(|&&i| is_inner(i)).nth(LEAST_INNER).is_some() {
                let hidden = hidden.get_or_insert_with(|| vec![0; width * height]);
                region.iter().for_each(|&i| hidden[i] = WHOLLY);
            }
        },
    );
    let mut hidden = hidden?;
    let mut front: Vec<_> = (0..hidden.len()).filter(|&i| hidden[i] == WHOLLY).collect();
    for ring in 0..MARGIN {
        let part = (usize::from(WHOLLY - 1) * (2 * (MARGIN - ring)).min(MARGIN) / MARGIN) as u8;
        let mut next = Vec::new();
        for i in front.into_iter().flat_map(|i| beside(i, size)) {
            let (x, y) = place(i);
            if hidden[i] == 0 && is_bright(&anchor.at(x, y)) {
                hidden[i] = part;
                next.push(i);
            }
        }
        front = next;
    }
    Some(Image::new(width, height, hidden))
}

/// What a fill is made from.
pub(super) struct Filler<'a> {
    pub pair: &'a Pair,
    pub anchor: &'a Exposure,
    /// The shorter exposure, as it was taken.
    pub other: &'a Exposure,
    pub recipe: &'a Recipe,
    pub hidden: &'a Image<u8>,
    pub pinned: Option<&'a Image<Option<Pinned>>>,
}

impl Filler<'_> {
    /// Where the shorter exposure has something like what it hides at (x, y), if that is known.
    fn likeness(&self, x: usize, y: usize) -> Option<(usize, usize)> {
        let (factor, (width, height)) = (self.pair.factor, self.other.frame.size());
        let [dx, dy] = self.pinned?.at(x / factor / CELL, y / factor / CELL)?.likeness?;
        let along = |at: usize, by: i16, side: usize| {
            at.saturating_add_signed(isize::from(by) * factor as isize).min(side - 1)
        };
        Some((along(x, dx, width), along(y, dy, height)))
    }

    /// Makes `frame`, which is in place, agree with the anchor at the hidden pixels.
    pub fn fill(&self, frame: &mut Frame) {
        let &Self { pair, anchor, other, recipe, hidden, .. } = self;
        let (levels, factor, (width, height)) = (recipe.levels, pair.factor, frame.size());
        let range = f64::from(levels.range());
        let log_of =
            |code: u16| recipe.response.signal(f64::from(code).max(0.5) / range).log2() as f32;
        let logs: Vec<_> = (0..=levels.range()).map(log_of).collect();
        let code = |raw: u16| raw.saturating_sub(levels.black).min(levels.range());
        let (part, stops) =
            (|raw: u16| f32::from(code(raw)) / range as f32, pair.ratio.log2() as f32);
        let predicted = |raw: u16| logs[usize::from(code(raw))] + stops;

        let step = 2 * factor;
        let (across, down) = (width.div_ceil(step), height.div_ceil(step));
        let dimmest = |x: usize, y: usize| {
            let [r, g, b] = [0, 1, 2].map(|c| raw_at(&anchor.frame, x, y, c));
            part(r.min(g).min(b))
        };
        let guesses = [0, 1, 2].map(|c| {
            let seen = |x: usize, y: usize| {
                let ours = raw_at(&anchor.frame, x, y, c);
                if part(ours) <= SHOULDER as f32 {
                    return None;
                }
                let (theirs, weight) = match hidden.at(x / factor, y / factor) {
                    0 => (raw_at(frame, x, y, c), 1.0),
                    _ => self
                        .likeness(x, y)
                        .map(|(x, y)| (raw_at(&other.frame, x, y, c), LIKENESS_WEIGHT))?,
                };
                let excess = logs[usize::from(code(theirs))] - predicted(ours);
                Some(Seen {
                    part: part(ours),
                    is_white: dimmest(x, y) >= KNEE as f32,
                    excess,
                    weight,
                })
            };
            Excess::new(&Image::from_rows(across, down, |y| {
                (0..across).map(|x| seen(x * step, y * step)).collect()
            }))
        });
        let raw = |x: usize, y: usize, c: usize, own: u16| {
            let (ours, place) =
                (raw_at(&anchor.frame, x, y, c), [x, y].map(|at| at as f32 / step as f32));
            let guess = predicted(ours) + guesses[c].at(part(ours), dimmest(x, y), place);
            let log = match (hidden.at(x / factor, y / factor), logs[usize::from(code(own))]) {
                (WHOLLY, _) => guess,
                (partly, own) => {
                    own + max(guess - own, 0.0) * f32::from(partly) / f32::from(WHOLLY)
                }
            };
            levels.black
                + (recipe.response.code(f64::from(exp2(log)).min(1.0)) * range).round() as u16
        };
        match frame {
            Frame::Rgb(image) => {
                paint(image, hidden, factor, |x, y, own| [0, 1, 2].map(|c| raw(x, y, c, own[c])))
            }
            Frame::Mono(image) => paint(image, hidden, factor, |x, y, own| raw(x, y, 1, own)),
            Frame::Bayer(image, pattern) => {
                paint(image, hidden, factor, |x, y, own| raw(x, y, pattern.channel_at(x, y), own))
            }
        }
    }
}

fn paint<P: Copy + Send>(
    image: &mut Image<P>,
    hidden: &Image<u8>,
    factor: usize,
    pixel: impl Fn(usize, usize, P) -> P + Sync,
) {
    let width = image.width();
    image.pixels_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (i, _) in hidden.row(y / factor).iter().enumerate().filter(|own| *own.1 > 0) {
            (i * factor..width.min((i + 1) * factor)).for_each(|x| row[x] = pixel(x, y, row[x]));
        }
    });
}

/// A bright sample of the anchor that the shorter exposure shows too.
#[derive(Clone, Copy)]
struct Seen {
    /// Its code, as a part of the range.
    part: f32,
    /// The pixel's other channels are clipped too.
    is_white: bool,
    excess: f32,
    weight: f32,
}

/// The stops by which one channel of the shorter exposure is above what the anchor predicts.
struct Excess {
    /// The mean at evenly spaced codes. A camera's curve is often flatter at the top than we know.
    of_codes: [f32; Self::CODES],
    /// Where the anchor is clipped, only the place can tell: for pixels that keep some colour, and
    /// for white ones. Lifting one channel of the first as far as the second would tint them.
    of_places: [Image<f32>; 2],
}

impl Excess {
    const CODES: usize = 128;
    /// Between these parts of the range, the place takes over from the code.
    const TURN: [f32; 2] = [0.95, KNEE as f32];
    /// Between these in its dimmest channel, a pixel comes to count as white.
    const NEARLY_WHITE: [f32; 2] = [0.85, 0.92];

    fn bin(part: f32) -> usize {
        ((part * Self::CODES as f32) as usize).min(Self::CODES - 1)
    }

    fn new(seen: &Image<Option<Seen>>) -> Self {
        /// A code that is seldom seen stays near the prediction.
        const PRIOR: f32 = 10.0;
        let mut sums = [[0.0, PRIOR]; Self::CODES];
        for seen in seen.pixels().iter().flatten() {
            let [sum, count] = &mut sums[Self::bin(seen.part)];
            (*sum, *count) = (*sum + seen.excess, *count + 1.0);
        }
        let of_places = [false, true].map(|is_white| {
            spread(seen.map(|seen| {
                let alike = seen.filter(|own| own.part >= KNEE as f32 && own.is_white == is_white);
                alike.map_or([0.0; 2], |own| [own.weight * max(own.excess, 0.0), own.weight])
            }))
        });
        Self { of_codes: sums.map(|[sum, count]| sum / count), of_places }
    }

    /// For a sample at `part` of the range, in a pixel with that `dimmest` channel.
    fn at(&self, part: f32, dimmest: f32, place: [f32; 2]) -> f32 {
        let ramp = |[from, to]: [f32; 2], [low, high]: [f32; 2], part: f32| {
            from + (to - from) * ((part - low) / (high - low)).clamp(0.0, 1.0)
        };
        let [coloured, white] = self.of_places.each_ref().map(|own| between(own, place));
        let alone = ramp([self.of_codes[Self::bin(part)], coloured], Self::TURN, part);
        // The channels of a nearly white pixel rise together, although one clips first.
        let level = self.of_codes[Self::bin(part.min(dimmest + 0.02))];
        let together = ramp([level, max(white, coloured)], Self::TURN, dimmest);
        ramp([alone, together], Self::NEARLY_WHITE, dimmest)
    }
}

/// Gives every pixel a value from the nearest known ones, by way of ever smaller pictures.
fn spread(known: Image<Known>) -> Image<f32> {
    let (width, height) = known.size();
    if width.max(height) == 1 {
        return known.map(|&[sum, weight]| sum / max(weight, f32::MIN_POSITIVE));
    }
    let (across, down) = (width.div_ceil(2), height.div_ceil(2));
    let smaller = Image::from_rows(across, down, |y| {
        let rows = [2 * y, (2 * y + 1).min(height - 1)].map(|y| known.row(y));
        let of = |x: usize| {
            let (left, right) = (2 * x, (2 * x + 1).min(width - 1));
            let [sum, weight] = [0, 1].map(|i| {
                rows[0][left][i] + rows[0][right][i] + rows[1][left][i] + rows[1][right][i]
            });
            [sum, weight].map(|own| own / max(weight, 2.0))
        };
        (0..across).map(of).collect()
    });
    let smaller = spread(smaller);
    Image::from_rows(width, height, |y| {
        let value = |(x, &[sum, weight]): (usize, &Known)| {
            sum + (1.0 - weight) * between(&smaller, [x, y].map(|at| at as f32 / 2.0 - 0.25))
        };
        known.row(y).iter().enumerate().map(value).collect()
    })
}

/// The value at a place between pixels.
#[inline(always)]
fn between(image: &Image<f32>, [x, y]: [f32; 2]) -> f32 {
    let taps = |at: f32, side: usize| {
        let first = (at as u32 as usize).min(side - 1);
        (first, (first + 1).min(side - 1), max(at - first as f32, 0.0))
    };
    let ((left, right, across), (top, bottom, down)) =
        (taps(x, image.width()), taps(y, image.height()));
    let [above, below] = [top, bottom]
        .map(|y| image.at(left, y) + (image.at(right, y) - image.at(left, y)) * across);
    above + (below - above) * down
}

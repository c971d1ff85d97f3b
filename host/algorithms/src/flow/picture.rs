//! Two exposures as pictures that look alike, in bytes, so that a patch is compared in a few
//! instructions.

use hdrcam_model::{Exposure, Frame, Image, InputKind, Recipe};
use rayon::prelude::*;

use super::differences::Differences;
use super::{CELL, Scale};
use crate::vector::vectorised;

/// Larger frames are matched at a reduced size.
const MOST_PIXELS: usize = 3_200_000;
/// The edge pixels are repeated this far outward.
pub(super) const BORDER: usize = 12;
/// The side of the patch around a cell.
pub(super) const PATCH: usize = 2 * CELL;
pub(super) const PATCH_BYTES: usize = 4 * PATCH * PATCH;

/// Red, green, blue and their mean.
pub(crate) type Pixel = [u8; 4];

/// A picture with a border.
#[derive(Clone)]
pub(crate) struct Picture {
    /// Without the border.
    pub size: (usize, usize),
    /// Pixels from one row to the next.
    pub stride: usize,
    pub pixels: Vec<Pixel>,
}

/// An exposure that is in place, and one that is to be brought to it. Arrays have that order.
pub(crate) struct Pair {
    /// The frame's pixels along the side of one of the pictures'.
    pub factor: usize,
    pub sharp: [Picture; 2],
    /// Blurred, against noise.
    pub soft: [Picture; 2],
    pub scale: Scale,
    /// The other exposure's time over the anchor's.
    pub ratio: f64,
}

impl Pair {
    pub fn new(anchor: &Exposure, other: &Exposure, recipe: &Recipe) -> Self {
        let (width, height) = anchor.frame.size();
        let is_mosaic = anchor.frame.kind() == InputKind::Bayer;
        let factor = ((width * height) as f64 / MOST_PIXELS as f64).sqrt().ceil() as usize;
        let factor = if is_mosaic && factor > 1 { factor.next_multiple_of(2) } else { factor };
        let ratio = other.shutter.seconds() / anchor.shutter.seconds();
        let (scale, order) = if ratio < 1.0 {
            (Scale::new(other, anchor, recipe), [1, 0])
        } else {
            (Scale::new(anchor, other, recipe), [0, 1])
        };
        let sharp = [(anchor, order[0]), (other, order[1])]
            .map(|(exposure, table)| Picture::of(&exposure.frame, &scale.tables[table], factor));
        Self { factor, soft: sharp.each_ref().map(Picture::softened), sharp, scale, ratio }
    }

    /// Whether the other exposure can show what the anchor clips.
    pub fn sees_brighter(&self) -> bool {
        self.ratio < 1.0
    }

    /// How much a cell's patch differs after a `step`, in standard deviations of one sample.
    #[inline(always)]
    pub fn misfit(&self, cell: (usize, usize), step: [i16; 2]) -> f32 {
        let starts = self.soft[0].patch(cell, [0; 2]).zip(self.soft[1].patch(cell, step));
        let Some(starts) = starts else { return f32::MAX };
        difference(&self.soft, starts.into()) as f32 / (self.scale.deviation * PATCH_BYTES as f32)
    }

    /// Whether a pixel is clipped in every channel, so that nothing is left to match it by.
    #[inline(always)]
    pub fn is_blind(&self, pixel: Pixel) -> bool {
        (0..3).all(|c| pixel[c] >= self.scale.top[c])
    }
}

/// Channel `c` at (x, y). In a mosaic it is the sample of that colour in the same square of four.
#[inline(always)]
pub(crate) fn raw_at(frame: &Frame, x: usize, y: usize, c: usize) -> u16 {
    match frame {
        Frame::Rgb(image) => image.at(x, y)[c],
        Frame::Mono(image) => image.at(x, y),
        Frame::Bayer(image, pattern) => {
            let (red_x, red_y) = (*pattern as usize & 1, *pattern as usize >> 1);
            let (odd_x, odd_y) = [(red_x, red_y), (red_x ^ 1, red_y), (red_x ^ 1, red_y ^ 1)][c];
            let site = |at: usize, odd: usize, side: usize| {
                let site = at & !1 | odd;
                if site < side { site } else { site - 2 }
            };
            image.at(site(x, odd_x, image.width()), site(y, odd_y, image.height()))
        }
    }
}

#[inline(always)]
fn with_mean([r, g, b]: [u8; 3]) -> Pixel {
    let sum = u32::from(r).wrapping_add(g.into()).wrapping_add(b.into());
    [r, g, b, (sum.wrapping_add(1).wrapping_mul(21_846) >> 16) as u8]
}

impl Picture {
    /// Has `fill(y, row)` write each row, on all threads.
    fn from_rows(size: (usize, usize), fill: impl Fn(usize, &mut [Pixel]) + Sync) -> Self {
        let stride = size.0 + 2 * BORDER;
        let mut pixels = vec![[0; 4]; stride * (size.1 + 2 * BORDER)];
        let rows = pixels[BORDER * stride..][..size.1 * stride].par_chunks_mut(stride);
        rows.enumerate().with_min_len(16).for_each(|(y, row)| {
            fill(y, &mut row[BORDER..][..size.0]);
            let (first, last) = (row[BORDER], row[BORDER + size.0 - 1]);
            row[..BORDER].fill(first);
            row[BORDER + size.0..].fill(last);
        });
        let last = BORDER + size.1 - 1;
        for y in 0..BORDER {
            pixels.copy_within(BORDER * stride..(BORDER + 1) * stride, y * stride);
            pixels.copy_within(last * stride..(last + 1) * stride, (last + 1 + y) * stride);
        }
        Self { size, stride, pixels }
    }

    fn of(frame: &Frame, tables: &[Vec<u8>; 3], factor: usize) -> Self {
        let (width, height) = frame.size();
        let tables = tables.each_ref().map(|table| &table[..]);
        let value = |c: usize, raw: u16| tables[c][usize::from(raw).min(tables[c].len() - 1)];
        let colour = |[r, g, b]: [u16; 3]| [value(0, r), value(1, g), value(2, b)];
        let size = (width.div_ceil(factor), height.div_ceil(factor));
        Self::from_rows(size, |y, row| match frame {
            Frame::Rgb(image) if factor == 1 => {
                row.iter_mut()
                    .zip(image.row(y))
                    .for_each(|(to, &raws)| *to = with_mean(colour(raws)));
            }
            Frame::Bayer(mosaic, pattern) if factor == 1 => {
                let lines = [y.abs_diff(1), y, if y + 1 < height { y + 1 } else { y - 1 }];
                // The samples of each colour among the nine around a pixel, weighed 1, 2, 1.
                let mut down = vec![[0_u16; 3]; width + 2];
                for (y, weight) in lines.into_iter().zip([1, 2, 1]) {
                    for (x, (sums, &raw)) in down[1..].iter_mut().zip(mosaic.row(y)).enumerate() {
                        let c = pattern.channel_at(x, y);
                        sums[c] += weight * u16::from(value(c, raw));
                    }
                }
                (down[0], down[width + 1]) = (down[2], down[width - 1]);
                for (to, near) in row.iter_mut().zip(down.windows(3)) {
                    let sum = |c: usize| near[0][c] + 2 * near[1][c] + near[2][c];
                    let means = [(sum(0) + 2) / 4, (sum(1) + 4) / 8, (sum(2) + 2) / 4];
                    *to = with_mean(means.map(|mean| mean as u8));
                }
            }
            _ => {
                let step = if frame.kind() == InputKind::Bayer { 2 } else { 1 };
                let span = |at: usize, side: usize| {
                    (at * factor..side.min((at + 1) * factor)).step_by(step)
                };
                for (x, to) in row.iter_mut().enumerate() {
                    let (mut sums, mut count) = ([0_u32; 3], 0);
                    for y in span(y, height) {
                        for x in span(x, width) {
                            let at = |c: usize| u32::from(value(c, raw_at(frame, x, y, c)));
                            (sums, count) =
                                ([sums[0] + at(0), sums[1] + at(1), sums[2] + at(2)], count + 1);
                        }
                    }
                    *to = with_mean(sums.map(|sum| ((sum + count / 2) / count) as u8));
                }
            }
        })
    }

    /// Where pixel (x, y) is, which may lie in the border.
    #[inline(always)]
    pub fn index(&self, x: isize, y: isize) -> usize {
        let [x, y] = [x.wrapping_add(BORDER as isize), y.wrapping_add(BORDER as isize)];
        (y as usize).wrapping_mul(self.stride).wrapping_add(x as usize)
    }

    /// Where the patch of a cell begins if it is moved by `by`, unless that leaves the border.
    /// A pixel to each side of it can be read too.
    #[inline(always)]
    pub fn patch(&self, cell: (usize, usize), by: [i16; 2]) -> Option<usize> {
        let start = |cell: usize, by: i16, side: usize| {
            let start = (cell.wrapping_mul(CELL) as isize).wrapping_add(isize::from(by) - 2);
            let last = side.wrapping_add(BORDER - PATCH - 1) as isize;
            (1 - BORDER as isize..=last).contains(&start).then_some(start)
        };
        Some(self.index(start(cell.0, by[0], self.size.0)?, start(cell.1, by[1], self.size.1)?))
    }

    /// The cells across and down.
    pub fn cells(&self) -> (usize, usize) {
        (self.size.0.div_ceil(CELL), self.size.1.div_ceil(CELL))
    }

    #[inline(always)]
    pub fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[self.index(x as isize, y as isize)]
    }

    /// `count` pixels from (x, y) on.
    #[inline(always)]
    pub fn line(&self, x: isize, y: isize, count: usize) -> &[Pixel] {
        &self.pixels[self.index(x, y)..][..count]
    }

    fn softened(&self) -> Self {
        Self::from_rows(self.size, |y, row| {
            let lines =
                [-1, 0, 1].map(|dy| self.line(-1, y as isize + dy, row.len() + 2).as_flattened());
            let blur = |a: u16, b: u16, c: u16| a.wrapping_add(b << 1).wrapping_add(c);
            vectorised!({
                let mut down = vec![0; lines[0].len()];
                for (((to, &a), &b), &c) in
                    down.iter_mut().zip(lines[0]).zip(lines[1]).zip(lines[2])
                {
                    *to = blur(a.into(), b.into(), c.into());
                }
                let bytes = row.as_flattened_mut().iter_mut();
                for (((to, &a), &b), &c) in bytes.zip(&down).zip(&down[4..]).zip(&down[8..]) {
                    *to = (blur(a, b, c).wrapping_add(8) >> 4) as u8;
                }
            });
        })
    }

    /// At half the size.
    pub fn halved(&self) -> Self {
        Self::from_rows((self.size.0.div_ceil(2), self.size.1.div_ceil(2)), |y, row| {
            let [above, below] = [0, 1]
                .map(|dy| self.line(0, 2 * y as isize + dy, 2 * row.len()).as_chunks::<2>().0);
            vectorised!(for ((to, a), b) in row.iter_mut().zip(above).zip(below) {
                for c in 0..4 {
                    let sum = u16::from(a[0][c])
                        + u16::from(a[1][c])
                        + u16::from(b[0][c])
                        + u16::from(b[1][c]);
                    to[c] = ((sum + 2) >> 2) as u8;
                }
            });
        })
    }

    /// The sum of the three channels, with the border.
    pub fn grey(&self) -> Image<i16> {
        let mut sums = vec![0; self.pixels.len()];
        vectorised!(for (sum, &pixel) in sums.iter_mut().zip(&self.pixels) {
            let word = u32::from_le_bytes(pixel);
            *sum = ((word & 255) + (word >> 8 & 255) + (word >> 16 & 255)) as i16;
        });
        Image::new(self.stride, self.pixels.len() / self.stride, sums)
    }
}

/// The sum of the differences between the bytes of two patches, by where they begin.
#[inline(always)]
pub(super) fn difference(pictures: &[Picture; 2], starts: [usize; 2]) -> u32 {
    let stride = pictures[0].stride;
    let row = |i: usize, y: usize| -> &[u8; 4 * PATCH] {
        let first = starts[i].wrapping_add(y.wrapping_mul(stride));
        let pixels = &pictures[i].pixels[first..first.wrapping_add(PATCH)];
        pixels.as_flattened().try_into().expect("a pixel has four bytes")
    };
    let mut sum = Differences::new();
    for y in 0..PATCH {
        sum.add(row(0, y), row(1, y));
    }
    sum.total()
}

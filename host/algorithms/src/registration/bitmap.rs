//! Threshold bitmaps, packed 64 pixels to a word.
//!
//! The loops are vectorised for each instruction set. Arithmetic in them wraps, since a check for
//! overflow would prevent that.

use std::ops::Range;

use hdrcam_model::Frame;
use hdrcam_model::golden::fast::InstructionSet;

/// A frame's black pixels and its white ones. Those near the threshold are neither.
#[derive(Clone)]
pub(super) struct Bitmap {
    pub size: (usize, usize),
    /// Words from row to row. Rows end in enough blanks that no shift makes two meet.
    stride: usize,
    black: Vec<u64>,
    white: Vec<u64>,
    /// Whites less blacks.
    pub rows: Vec<f32>,
    pub columns: Vec<f32>,
}

/// One grey value for pixel (x, y): green, or the mean of a mosaic's cell, whatever its phase.
pub(super) fn grey_at(frame: &Frame, x: usize, y: usize) -> u16 {
    match frame {
        Frame::Mono(image) => image.at(x, y),
        Frame::Rgb(image) => image.at(x, y)[1],
        Frame::Bayer(image, _) => {
            let (x, y) = (x.min(image.width() - 2), y.min(image.height() - 2));
            cell([image.at(x, y), image.at(x + 1, y), image.at(x, y + 1), image.at(x + 1, y + 1)])
        }
    }
}

#[inline(always)]
fn cell(samples: [u16; 4]) -> u16 {
    (samples.into_iter().map(u32::from).fold(2, u32::wrapping_add) >> 2) as u16
}

/// The same for a row, using `line` if it must be worked out.
#[inline(always)]
pub(super) fn grey_row<'a>(frame: &'a Frame, y: usize, line: &'a mut [u16]) -> &'a [u16] {
    match frame {
        Frame::Mono(image) => return image.row(y),
        Frame::Rgb(image) => line.iter_mut().zip(image.row(y)).for_each(|(to, p)| *to = p[1]),
        Frame::Bayer(image, _) => {
            let (top, last) = (y.min(image.height() - 2), line.len() - 1);
            let (above, below) = (image.row(top), image.row(top + 1));
            let (left, right) = (above.iter().zip(below), above[1..].iter().zip(&below[1..]));
            for (to, ((&a, &b), (&c, &d))) in line.iter_mut().zip(left.zip(right)) {
                *to = cell([a, b, c, d]);
            }
            line[last] = line[last - 1];
        }
    }
    line
}

impl Bitmap {
    /// Codes below `low` are black, and those above `high` white. It may be shifted across by `reach`.
    pub fn new(frame: &Frame, [low, high]: [u16; 2], reach: usize) -> Self {
        /// Gathers the lowest bits of eight bytes in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        const LOWEST_BITS: u64 = 0x0101_0101_0101_0101;
        let (width, height) = frame.size();
        let stride = (width + reach).div_ceil(64);
        let (mut black, mut white) = (vec![0; stride * height], vec![0; stride * height]);
        let (mut rows, mut columns) = (vec![0.0; height], vec![0_i32; width]);
        let (mut line, mut flags) = (vec![0; width], vec![0_u8; width.next_multiple_of(64)]);
        let words = black.chunks_mut(stride).zip(white.chunks_mut(stride));
        InstructionSet::best().run(
            #[inline(always)]
            || {
                for (y, (row, (black, white))) in rows.iter_mut().zip(words).enumerate() {
                    for (flag, &code) in flags.iter_mut().zip(grey_row(frame, y, &mut line)) {
                        *flag = u8::from(code < low) | u8::from(code > high) << 1;
                    }
                    let mut sum = 0_i32;
                    for (column, &flag) in columns.iter_mut().zip(&flags) {
                        let step = i32::from(flag >> 1).wrapping_sub(i32::from(flag & 1));
                        (*column, sum) = (column.wrapping_add(step), sum.wrapping_add(step));
                    }
                    *row = sum as f32;
                    for ((black, white), flags) in
                        black.iter_mut().zip(white).zip(flags.as_chunks::<64>().0)
                    {
                        let gather = |eight: u64| (eight & LOWEST_BITS).wrapping_mul(GATHER) >> 56;
                        for (i, &eight) in flags.as_chunks().0.iter().enumerate() {
                            *black |= gather(u64::from_le_bytes(eight)) << (8 * i);
                            *white |= gather(u64::from_le_bytes(eight) >> 1) << (8 * i);
                        }
                    }
                }
            },
        );
        let columns = columns.into_iter().map(|count| count as f32).collect();
        Self { size: (width, height), stride, black, white, rows, columns }
    }

    /// The same, with the pixels outside `columns` and `rows` neither black nor white.
    pub fn within(&self, columns: Range<usize>, rows: Range<usize>) -> Self {
        let mut inside = vec![0_u64; self.stride];
        columns.for_each(|x| inside[x / 64] |= 1 << (x % 64));
        let mut part = self.clone();
        for plane in [&mut part.black, &mut part.white] {
            for (y, words) in plane.chunks_mut(self.stride).enumerate() {
                let row = if rows.contains(&y) { u64::MAX } else { 0 };
                words.iter_mut().zip(&inside).for_each(|(word, inside)| *word &= inside & row);
            }
        }
        part
    }

    /// [`Self::count_mismatches`], scaled up to the whole frame.
    pub fn mismatches(&self, other: &Self, [dx, dy]: [isize; 2]) -> f64 {
        let part = |shift: isize, side: usize| {
            (side.saturating_sub(shift.unsigned_abs())).max(1) as f64 / side as f64
        };
        self.count_mismatches(other, [dx, dy]) as f64
            / (part(dx, self.size.0) * part(dy, self.size.1))
    }

    /// The pixels that are black in one and white in the other if `other` has moved by `shift`.
    pub fn count_mismatches(&self, other: &Self, [dx, dy]: [isize; 2]) -> u64 {
        let bits = dy * 64 * self.stride as isize + dx;
        let (still, moved) = if bits >= 0 { (self, other) } else { (other, self) };
        let (words, bits) = (bits.unsigned_abs() / 64, bits.unsigned_abs() as u32 % 64);
        let length = self.black.len().saturating_sub(words + 1);
        let first = words.min(self.black.len() - 1);
        InstructionSet::best().run(
            #[inline(always)]
            || {
                let (black, white) = (&still.black[..length], &still.white[..length]);
                let (blacks, whites) =
                    (&moved.black[first..][..=length], &moved.white[first..][..=length]);
                let shifted = |words: &[u64], i: usize| {
                    words[i].wrapping_shr(bits) | (words[i + 1] << 1).wrapping_shl(63 ^ bits)
                };
                let mut count = 0_u64;
                for i in 0..length {
                    let differing = black[i] & shifted(whites, i) | white[i] & shifted(blacks, i);
                    count = count.wrapping_add(differing.count_ones().into());
                }
                count
            },
        )
    }
}

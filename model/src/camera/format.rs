//! The stream's pixel formats as bytes, and the way back for hosts.

use super::{SensorFrame, partial};
use crate::fixed::format::{LOG_BITS, LOG_FRACTION, LOG_WHITE};
use crate::golden::{HdrPixel, fast};
use crate::{BayerPattern, Image, Radiance, Srgb8};

/// The mosaic of [`bayer8`].
const STREAM_PATTERN: BayerPattern = BayerPattern::Rggb;

/// Where [`log_rgb32`] keeps the top bits of one channel.
#[derive(Clone, Copy)]
struct Field {
    lowest_bit: usize,
    bits: usize,
}

const FIELDS: [Field; 3] = [
    Field { lowest_bit: 0, bits: 11 },
    Field { lowest_bit: 11, bits: 11 },
    Field { lowest_bit: 22, bits: 10 },
];

impl Field {
    fn pack(self, log: u16) -> u32 {
        u32::from(log) >> (LOG_BITS - self.bits) << self.lowest_bit
    }

    fn unpack(self, word: u32) -> usize {
        (word >> self.lowest_bit) as usize & ((1 << self.bits) - 1)
    }

    /// The radiance at the middle of each step.
    fn radiances(self, unit_seconds: f64) -> Vec<f32> {
        let step = f64::from(1 << (LOG_BITS - self.bits));
        let radiance = |value: u32| {
            let log = f64::from(value) * step + (step - 1.0) / 2.0;
            let stops = (log - f64::from(LOG_WHITE)) / f64::from(1 << LOG_FRACTION);
            (stops.exp2() / unit_seconds) as f32
        };
        (0..1 << self.bits).map(radiance).collect()
    }
}

/// The tone-mapped picture: red, green and blue bytes.
pub fn rgb8(picture: &Srgb8) -> Vec<u8> {
    picture.pixels().as_flattened().to_vec()
}

/// The tone-mapped picture as an RGGB mosaic: one byte a pixel.
pub fn bayer8(picture: &Srgb8) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(picture.pixels().len());
    for y in 0..picture.height() {
        let row = picture.row(y).iter().enumerate();
        bytes.extend(row.map(|(x, pixel)| pixel[STREAM_PATTERN.channel_at(x, y)]));
    }
    bytes
}

/// Log radiance, truncated, in one little-endian word a pixel: red's top 11 bits in 10:0,
/// green's top 11 in 21:11 and blue's top 10 in 31:22.
pub fn log_rgb32(hdr: &Image<HdrPixel>) -> Vec<u8> {
    let word = |pixel: &HdrPixel| {
        let [red, green, blue] = [0, 1, 2].map(|c| FIELDS[c].pack(pixel.radiance[c]));
        (red | green | blue).to_le_bytes()
    };
    hdr.pixels().iter().map(word).collect::<Vec<_>>().into_flattened()
}

/// The unshifted mosaics of `frames`, given in lane order, one under another: two
/// little-endian bytes a sample. The rows that a partial frame lacks are zeros.
pub fn raw16<'a>(frames: impl IntoIterator<Item = &'a SensorFrame>) -> Vec<u8> {
    let mut samples = Vec::new();
    for frame in partial::place(&frames.into_iter().collect::<Vec<_>>()) {
        samples.extend(frame.mosaic.pixels().iter().map(|sample| sample.to_le_bytes()));
    }
    samples.into_flattened()
}

/// Decodes [`log_rgb32`], from a camera that measures radiance in `unit_seconds`. Each field
/// stands for the middle of its step. Worst error: 0.007 stop, and 0.015 in blue.
///
/// # Panics
/// If there are no `bytes`, or not four for each pixel.
pub fn radiance_of_log_rgb32(
    bytes: &[u8],
    width: usize,
    height: usize,
    unit_seconds: f64,
) -> Radiance {
    let (words, rest) = bytes.as_chunks();
    assert!(rest.is_empty(), "{} bytes are not whole pixels", bytes.len());
    let tables = FIELDS.map(|field| field.radiances(unit_seconds));
    let pixel = |&word: &[u8; 4]| {
        let channel = |c: usize| tables[c][FIELDS[c].unpack(u32::from_le_bytes(word))];
        [channel(0), channel(1), channel(2)]
    };
    Image::new(width, height, words.iter().map(pixel).collect())
}

/// Decodes [`bayer8`], by the filters of Malvar, He and Cutler.
///
/// # Panics
/// If there are no `bytes`, or not one for each pixel.
pub fn picture_of_bayer8(bytes: &[u8], width: usize, height: usize) -> Srgb8 {
    fast::debayer_bytes(bytes, width, height, STREAM_PATTERN)
}

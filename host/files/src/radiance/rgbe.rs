//! Radiance's `.hdr`: three 8-bit mantissas that share an exponent.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use hdrcam_model::Radiance;
use image::codecs::hdr::{HdrDecoder, HdrEncoder};
use image::{DynamicImage, Rgb};

use super::rgbe_header::Header;
use crate::FileError;
use crate::colour_space::{Primaries, convert};

/// Just under the 2¹²⁷ that the exponent can reach.
const LARGEST: f32 = 1e38;
/// Radiance itself stores anything darker as black.
const SMALLEST: f32 = 1e-32;

pub(crate) fn write(mut sink: impl Write, radiance: &Radiance) -> io::Result<()> {
    let (rounded, mut bytes) = (radiance.map(|&pixel| Rgb(nearest_storable(pixel))), Vec::new());
    let encoded =
        HdrEncoder::new(&mut bytes).encode(rounded.pixels(), rounded.width(), rounded.height());
    encoded.map_err(io::Error::other)?;
    // The encoder has no way to add a line to the header.
    let (signature, rest) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    let primaries: Vec<_> = Primaries::SRGB.0.as_flattened().iter().map(f64::to_string).collect();
    sink.write_all(signature)?;
    write!(sink, "\nPRIMARIES={}", primaries.join(" "))?;
    sink.write_all(rest)
}

/// The encoder truncates, which would darken the image, and wraps exponents out of range.
fn nearest_storable(pixel: [f32; 3]) -> [f32; 3] {
    let pixel = pixel.map(|v| if v >= SMALLEST { v.min(LARGEST) } else { 0.0 });
    let brightest = pixel.into_iter().fold(SMALLEST, f32::max);
    let step = mantissa_step(brightest);
    // Rounding may carry the brightest channel into the next exponent.
    let step = mantissa_step((brightest / step).round() * step);
    pixel.map(|v| (v / step).round() * step)
}

/// One unit of the mantissas of a pixel whose largest channel is `brightest`.
fn mantissa_step(brightest: f32) -> f32 {
    const EXPONENT_BITS: u32 = f32::INFINITY.to_bits();
    f32::from_bits(brightest.to_bits() & EXPONENT_BITS) / 128.0
}

pub(super) fn read(mut reader: impl BufRead, path: &Path) -> Result<Radiance, FileError> {
    let Header { size: (width, height), orientation, matrix } = Header::read(&mut reader, path)?;
    // The decoder refuses XYZE and most orders of pixels, though they are stored the same way.
    let plain = format!("#?RADIANCE\n\n-Y {height} +X {width}\n");
    let decoder =
        HdrDecoder::new(plain.as_bytes().chain(reader)).map_err(FileError::decoding(path))?;
    let image = DynamicImage::from_decoder(decoder).map_err(FileError::decoding(path))?;
    let pixels = image.into_rgb32f().as_chunks().0.to_vec();
    let mut radiance = orientation.upright(Radiance::new(width, height, pixels));
    matrix.inspect(|&matrix| convert(&mut radiance, matrix));
    Ok(radiance)
}

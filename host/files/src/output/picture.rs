//! Encodes tone-mapped pictures and frames of code values.

use std::io::{self, Seek, Write};

use hdrcam_model::{Frame, InputKind, Srgb8};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::tiff::TiffEncoder;
use image::{ExtendedColorType, ImageEncoder};

const JPEG_QUALITY: u8 = 95;

pub(super) fn write_png(sink: impl Write, picture: &Srgb8) -> io::Result<()> {
    let mut encoder = png_encoder(sink, picture.size())?;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    finish_png(encoder, picture.pixels().as_flattened())
}

pub(super) fn write_jpeg(sink: impl Write, picture: &Srgb8) -> io::Result<()> {
    write_with(JpegEncoder::new_with_quality(sink, JPEG_QUALITY), picture)
}

pub(super) fn write_tiff(sink: impl Write + Seek, picture: &Srgb8) -> io::Result<()> {
    write_with(TiffEncoder::new(sink), picture)
}

/// Code values are not colours, so the file carries no colour space.
pub(super) fn write_frame(sink: impl Write, frame: &Frame) -> io::Result<()> {
    let mut encoder = png_encoder(sink, frame.size())?;
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.set_color(match frame.kind() {
        InputKind::Rgb => png::ColorType::Rgb,
        InputKind::Bayer | InputKind::Mono => png::ColorType::Grayscale,
    });
    let samples: Vec<_> = frame.samples().iter().map(|s| s.to_be_bytes()).collect();
    finish_png(encoder, samples.as_flattened())
}

fn write_with(encoder: impl ImageEncoder, picture: &Srgb8) -> io::Result<()> {
    let (width, height) = narrow(picture.size())?;
    let samples = picture.pixels().as_flattened();
    let written = encoder.write_image(samples, width, height, ExtendedColorType::Rgb8);
    written.map_err(io::Error::other)
}

fn png_encoder<W: Write>(sink: W, size: (usize, usize)) -> io::Result<png::Encoder<'static, W>> {
    let (width, height) = narrow(size)?;
    let mut encoder = png::Encoder::new(sink, width, height);
    encoder.set_compression(png::Compression::Fast);
    Ok(encoder)
}

fn finish_png(encoder: png::Encoder<impl Write>, samples: &[u8]) -> io::Result<()> {
    let mut writer = encoder.write_header()?;
    writer.write_image_data(samples)?;
    Ok(writer.finish()?)
}

fn narrow((width, height): (usize, usize)) -> io::Result<(u32, u32)> {
    let side = |length| u32::try_from(length).map_err(io::Error::other);
    Ok((side(width)?, side(height)?))
}

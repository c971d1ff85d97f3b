//! Encodes tone-mapped pictures and frames of code values.

use std::io::{self, Seek, Write};
use std::sync::LazyLock;

use hdrcam_model::{Frame, InputKind, Srgb8};
use image::codecs::tiff::TiffEncoder;
use image::{ExtendedColorType, ImageEncoder};

const JPEG_QUALITY: u8 = 95;

static SRGB_PROFILE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut profile = moxcms::ColorProfile::new_srgb().encode().expect("it is the crate's own");
    // The header holds the time of writing, which would make two runs differ.
    profile[24..36].copy_from_slice([2000_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes).as_flattened());
    profile
});

pub(super) fn write_png(sink: impl Write, picture: &Srgb8) -> io::Result<()> {
    let mut encoder = png_encoder(sink, picture.size())?;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    finish_png(encoder, picture.pixels().as_flattened())
}

pub(super) fn write_jpeg(sink: impl Write, picture: &Srgb8) -> io::Result<()> {
    encode_jpeg(sink, picture, JPEG_QUALITY, Some(&SRGB_PROFILE))
}

/// An untagged JPEG for a page, of a `quality` up to 100. A side may be at most 65,535.
pub fn jpeg_bytes(picture: &Srgb8, quality: u8) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    encode_jpeg(&mut bytes, picture, quality, None).map(|()| bytes)
}

/// What a `.png` output would hold.
pub fn png_bytes(picture: &Srgb8) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write_png(&mut bytes, picture).map(|()| bytes)
}

fn encode_jpeg(
    sink: impl Write,
    picture: &Srgb8,
    quality: u8,
    profile: Option<&[u8]>,
) -> io::Result<()> {
    let side = |length| {
        u16::try_from(length).map_err(|_| io::Error::other("a JPEG's sides are at most 65535"))
    };
    let (width, height) = (side(picture.width())?, side(picture.height())?);
    let mut encoder = jpeg_encoder::Encoder::new(sink, quality);
    profile.map_or(Ok(()), |profile| encoder.add_icc_profile(profile)).map_err(io::Error::other)?;
    let samples = picture.pixels().as_flattened();
    encoder.encode(samples, width, height, jpeg_encoder::ColorType::Rgb).map_err(io::Error::other)
}

pub(super) fn write_tiff(sink: impl Write + Seek, picture: &Srgb8) -> io::Result<()> {
    let (mut encoder, (width, height)) = (TiffEncoder::new(sink), narrow(picture.size())?);
    encoder.set_icc_profile(SRGB_PROFILE.clone()).map_err(io::Error::other)?;
    let samples = picture.pixels().as_flattened();
    encoder.write_image(samples, width, height, ExtendedColorType::Rgb8).map_err(io::Error::other)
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

//! Decodes a file's code values as they are stored.

use std::io::Cursor;

use hdrcam_model::{Frame, Image};
use image::{DynamicImage, ImageDecoder, ImageFormat};

use super::ending::{jpeg_is_whole, png_is_whole};
use super::header::{Encoding, Header, decoder, raw_bits};
use super::{Colour, dng};
use crate::open::read_all;
use crate::{FileError, MAX_IMAGE_BYTES};

/// The frame, without alpha, and what its codes mean.
pub(super) fn decode(header: &Header) -> Result<(Frame, Colour), FileError> {
    let bytes = read_all(&header.path, MAX_IMAGE_BYTES)?;
    match header.encoding {
        Encoding::Raw => {
            Ok((decode_raw(&bytes, header)?, Colour { is_linear: true, ..Colour::default() }))
        }
        Encoding::Dng => dng::decode(&bytes, &header.path),
        Encoding::Image(format) => decode_image(&bytes, format, header),
        Encoding::RareTiff(kind) => Ok((kind.decode(bytes, header)?, Colour::default())),
    }
}

fn decode_raw(bytes: &[u8], header: &Header) -> Result<Frame, FileError> {
    let samples = match raw_bits(header.size, bytes.len() as u64) {
        Some(8) => bytes.iter().map(|&byte| byte.into()).collect(),
        Some(_) => bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect(),
        None => return Err(changed(header)),
    };
    Ok(Frame::Mono(Image::new(header.size.0, header.size.1, samples)))
}

fn decode_image(
    bytes: &[u8],
    format: ImageFormat,
    header: &Header,
) -> Result<(Frame, Colour), FileError> {
    let path = &header.path;
    let is_whole = match format {
        ImageFormat::Jpeg => jpeg_is_whole(bytes),
        ImageFormat::Png => png_is_whole(bytes),
        _ => true,
    };
    if !is_whole {
        return Err(FileError::Truncated { path: path.clone() });
    }
    let mut decoder = decoder(Cursor::new(bytes), path, format)?;
    let profile = decoder.icc_profile().ok().flatten();
    let image = DynamicImage::from_decoder(decoder).map_err(FileError::decoding(path))?;
    if (image.width() as usize, image.height() as usize) != header.size {
        return Err(changed(header));
    }
    let size = header.size;
    let frame = match image {
        DynamicImage::ImageLuma8(image) => grey::<_, 1>(&image, size),
        DynamicImage::ImageLumaA8(image) => grey::<_, 2>(&image, size),
        DynamicImage::ImageLuma16(image) => grey::<_, 1>(&image, size),
        DynamicImage::ImageLumaA16(image) => grey::<_, 2>(&image, size),
        DynamicImage::ImageRgb8(image) => colour::<_, 3>(&image, size),
        DynamicImage::ImageRgba8(image) => colour::<_, 4>(&image, size),
        DynamicImage::ImageRgb16(image) => colour::<_, 3>(&image, size),
        DynamicImage::ImageRgba16(image) => colour::<_, 4>(&image, size),
        _ => return Err(changed(header)),
    };
    Ok((frame, profile.map_or_else(Colour::default, |profile| Colour::of_profile(&profile))))
}

fn grey<S: Copy + Into<u16>, const CHANNELS: usize>(samples: &[S], size: (usize, usize)) -> Frame {
    let pixels = samples.as_chunks::<CHANNELS>().0.iter().map(|p| p[0].into());
    Frame::Mono(Image::new(size.0, size.1, pixels.collect()))
}

fn colour<S: Copy + Into<u16>, const CHANNELS: usize>(
    samples: &[S],
    size: (usize, usize),
) -> Frame {
    let pixels = samples.as_chunks::<CHANNELS>().0.iter();
    let pixels = pixels.map(|p| [p[0].into(), p[1].into(), p[2].into()]);
    Frame::Rgb(Image::new(size.0, size.1, pixels.collect()))
}

fn changed(header: &Header) -> FileError {
    FileError::decode(&header.path, "its pixels do not match its header")
}

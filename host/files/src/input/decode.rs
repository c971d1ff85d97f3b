//! Decodes a file's code values as they are stored.

use std::io::Cursor;

use hdrcam_model::{Frame, Image, Levels};
use image::{DynamicImage, ImageDecoder, ImageFormat};

use super::dng::Dng;
use super::ending::{jpeg_is_whole, png_is_whole};
use super::header::{Encoding, Header, decoder};
use super::sensor::{GivenLevels, SensorImage};
use super::{Colour, deep_tiff, maker};
use crate::open::read_all;
use crate::{FileError, MAX_IMAGE_BYTES};

/// A file's samples, without alpha.
pub(super) enum Decoded {
    Frame(Frame, Colour),
    /// Its levels are still to be applied.
    Sensor(Box<SensorImage>),
}

impl Decoded {
    pub fn colour(&self) -> Colour {
        match self {
            Self::Frame(_, colour) => *colour,
            Self::Sensor(image) => image.colour,
        }
    }

    pub fn levels(&self) -> Option<Levels> {
        if let Self::Sensor(image) = self { Some(image.levels()) } else { None }
    }

    /// A sensor's signal of `top` becomes white.
    pub fn into_frame(self, top: f32) -> Frame {
        match self {
            Self::Frame(frame, _) => frame,
            Self::Sensor(image) => image.frame(top),
        }
    }
}

pub(super) fn decode(header: &Header, given: GivenLevels) -> Result<Decoded, FileError> {
    let path = &header.path;
    let bytes = read_all(path, MAX_IMAGE_BYTES)?;
    let (frame, colour) = match header.encoding {
        Encoding::Raw(rows) => {
            let grey = rows.unpack(&bytes, header.size).ok_or_else(|| changed(header))?;
            (Frame::Mono(grey), Colour { is_linear: true, ..Colour::default() })
        }
        Encoding::Dng => return decode_dng(&bytes, header, given),
        Encoding::Maker => return decode_dng(&maker::to_dng(bytes, path)?, header, given),
        Encoding::Image(ImageFormat::Tiff) => decode_image(&bytes, ImageFormat::Tiff, header)
            .map_err(|error| deep_tiff::explained(error, &bytes[..], path))?,
        Encoding::Image(format) => decode_image(&bytes, format, header)?,
        Encoding::RareTiff(kind) => (kind.decode(bytes, header)?, Colour::default()),
        Encoding::DeepTiff => (deep_tiff::decode(&bytes, header)?, Colour::default()),
    };
    Ok(Decoded::Frame(frame, colour))
}

fn decode_dng(bytes: &[u8], header: &Header, given: GivenLevels) -> Result<Decoded, FileError> {
    let mut image = Dng::open(bytes, &header.path)?.read(bytes)?;
    given.apply(&mut image, &header.path)?;
    Ok(Decoded::Sensor(Box::new(image)))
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

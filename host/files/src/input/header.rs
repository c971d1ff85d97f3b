//! What a file says about itself before its pixels are decoded.

use std::io::{BufRead, Seek};
use std::path::{Path, PathBuf};

use gamut_ifd::StreamSource;
use image::{ImageDecoder, ImageFormat, ImageReader, Limits};

use super::dng::Dng;
use super::headerless::{Headerless, Rows};
use super::rare_tiff::RareTiff;
use super::tags::Tags;
use super::{deep_tiff, maker};
use crate::limits::check_size;
use crate::open::{open, read_start};
use crate::signature::{
    IMAGE_EXTENSIONS, RAW_EXTENSION, Signature, has_extension, has_maker_mark, has_maker_name,
};
use crate::tiff_directory::Directory;
use crate::{FileError, MAX_IMAGE_BYTES};

/// How a file stores its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Raw(Rows),
    Image(ImageFormat),
    RareTiff(RareTiff),
    DeepTiff,
    Dng,
    /// A camera maker's own raw format.
    Maker,
}

impl Encoding {
    pub fn has_own_levels(self) -> bool {
        matches!(self, Self::Dng | Self::Maker)
    }
}

/// One exposure's file, known to be within the limits.
#[derive(Debug)]
pub(super) struct Header {
    pub path: PathBuf,
    pub encoding: Encoding,
    /// As stored, before any orientation, or the cropping of a DNG.
    pub size: (usize, usize),
    /// From 8 to 16.
    pub bits: u32,
    pub is_colour: bool,
    pub tags: Tags,
}

impl Header {
    pub(super) fn read(path: &Path, headerless: Option<Headerless>) -> Result<Self, FileError> {
        let (start, length) = read_start(path)?;
        let is_named_raw = has_extension(path, &[RAW_EXTENSION]);
        let may_be_raw = headerless.is_some() && !has_extension(path, &IMAGE_EXTENSIONS);
        // The first samples of a raw can happen to spell a signature.
        let fits = headerless.is_some_and(|raw| raw.fits(length));
        let is_headerless = may_be_raw && fits;
        match Signature::of(&start).filter(|_| !is_headerless) {
            _ if has_maker_mark(&start) && !is_headerless => maker::header(path, &start),
            None if has_maker_name(path) && !is_headerless => maker::header(path, &start),
            Some(Signature::Exposure(format)) => Self::of_image(path, format, &start),
            Some(_) if !is_named_raw => Err(FileError::NotAnExposure { path: path.into() }),
            _ if is_named_raw || may_be_raw => Self::of_raw(path, headerless, length),
            _ => Err(FileError::NotAnImage { path: path.into() }),
        }
    }

    fn of_raw(path: &Path, raw: Option<Headerless>, length: u64) -> Result<Self, FileError> {
        let raw = raw.ok_or_else(|| FileError::RawWithoutSize { path: path.into() })?;
        let rows = raw.rows(path, length)?;
        Ok(Self {
            path: path.into(),
            encoding: Encoding::Raw(rows),
            size: raw.size,
            bits: rows.bits,
            is_colour: false,
            tags: Tags::default(),
        })
    }

    fn of_image(path: &Path, format: ImageFormat, start: &[u8]) -> Result<Self, FileError> {
        let reader = || open(path, MAX_IMAGE_BYTES).map(|(reader, _)| reader);
        let is_tiff = format == ImageFormat::Tiff;
        let header =
            if is_tiff { Self::of_tiff(path) } else { Self::from_decoder(reader()?, path, format) };
        // Reading a TIFF's tags loads the whole file, so the size is checked first.
        if let Ok(header) = &header {
            check_size(path, header.size)?;
        }
        let tags = Tags::read(&mut reader()?);
        if is_tiff && tags.is_dng {
            let dng = Dng::open(StreamSource::new(reader()?), path)?;
            if dng.holds_floats() {
                return Err(FileError::NotAnExposure { path: path.into() });
            }
            let (size, is_colour) = (dng.size, dng.raw.planes() > 1);
            let (path, encoding) = (path.into(), Encoding::Dng);
            return Ok(Self { path, encoding, size, bits: 16, is_colour, tags });
        }
        if is_tiff && (tags.is_camera_raw || has_maker_name(path)) {
            return maker::header(path, start);
        }
        Ok(Self { tags, ..header? })
    }

    fn of_tiff(path: &Path) -> Result<Self, FileError> {
        let reader = || open(path, MAX_IMAGE_BYTES).map(|(reader, _)| reader);
        let images = Directory::all(StreamSource::new(reader()?), path).unwrap_or_default();
        let deep = images.first().and_then(|image| deep_tiff::header(image, path));
        match deep.or(RareTiff::header(reader()?, path)) {
            Some(header) => Ok(header),
            None => Self::from_decoder(reader()?, path, ImageFormat::Tiff).or_else(|error| {
                Err(deep_tiff::explained(error, StreamSource::new(reader()?), path))
            }),
        }
    }

    fn from_decoder(
        reader: impl BufRead + Seek,
        path: &Path,
        format: ImageFormat,
    ) -> Result<Self, FileError> {
        let decoder = decoder(reader, path, format)?;
        let (width, height) = decoder.dimensions();
        let colour = decoder.color_type();
        let bits = u32::from(colour.bits_per_pixel()) / u32::from(colour.channel_count());
        if bits > u16::BITS {
            return Err(FileError::decode(path, "its samples are floats, not 8 or 16-bit codes"));
        }
        Ok(Self {
            path: path.into(),
            encoding: Encoding::Image(format),
            size: (width as usize, height as usize),
            bits,
            is_colour: colour.has_color(),
            tags: Tags::default(),
        })
    }
}

/// A decoder that has read the header and no more.
pub(super) fn decoder<'a>(
    reader: impl BufRead + Seek + 'a,
    path: &Path,
    format: ImageFormat,
) -> Result<impl ImageDecoder + 'a, FileError> {
    // The default allowance is too small for the largest images that are accepted.
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(MAX_IMAGE_BYTES);
    let mut reader = ImageReader::with_format(reader, format);
    reader.limits(limits);
    reader.into_decoder().map_err(FileError::decoding(path))
}

//! What a file says about itself before its pixels are decoded.

use std::io::{BufRead, Seek};
use std::path::{Path, PathBuf};

use image::{ImageDecoder, ImageFormat, ImageReader, Limits};

use super::dng;
use super::rare_tiff::RareTiff;
use super::tags::Tags;
use crate::limits::check_size;
use crate::open::{open, read_start};
use crate::signature::{IMAGE_EXTENSIONS, RAW_EXTENSION, Signature, has_extension};
use crate::{FileError, MAX_IMAGE_BYTES};

/// Follows the TIFF header in Canon's raws, whose first image is a preview.
const CANON_RAW_MARK: &[u8] = b"CR\x02\0";

/// How a file stores its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Raw,
    Image(ImageFormat),
    RareTiff(RareTiff),
    Dng,
}

/// One exposure's file, known to be within the limits.
#[derive(Debug)]
pub(super) struct Header {
    pub path: PathBuf,
    pub encoding: Encoding,
    /// As stored, before any orientation, or the cropping of a DNG.
    pub size: (usize, usize),
    /// 8 or 16.
    pub bits: u32,
    pub is_colour: bool,
    pub tags: Tags,
}

impl Header {
    pub(super) fn read(path: &Path, raw_size: Option<(usize, usize)>) -> Result<Self, FileError> {
        let (start, length) = read_start(path)?;
        let is_named_raw = has_extension(path, &[RAW_EXTENSION]);
        let may_be_raw = raw_size.is_some() && !has_extension(path, &IMAGE_EXTENSIONS);
        // The first samples of a raw can happen to spell a signature.
        let fits = raw_size.is_some_and(|size| raw_bits(size, length).is_some());
        match Signature::of(&start).filter(|_| !(may_be_raw && fits)) {
            Some(Signature::Exposure(format)) => Self::of_image(path, format, &start),
            Some(_) if !is_named_raw => Err(FileError::NotAnExposure { path: path.into() }),
            _ if is_named_raw || may_be_raw => Self::of_raw(path, raw_size, length),
            _ => Err(FileError::NotAnImage { path: path.into() }),
        }
    }

    fn of_raw(path: &Path, size: Option<(usize, usize)>, length: u64) -> Result<Self, FileError> {
        let size = size.ok_or_else(|| FileError::RawWithoutSize { path: path.into() })?;
        check_size(path, size)?;
        let bits = raw_bits(size, length).ok_or_else(|| FileError::RawLength {
            path: path.into(),
            length,
            size,
            samples: (size.0 * size.1) as u64,
        })?;
        Ok(Self {
            path: path.into(),
            encoding: Encoding::Raw,
            size,
            bits,
            is_colour: false,
            tags: Tags::default(),
        })
    }

    fn of_image(path: &Path, format: ImageFormat, start: &[u8]) -> Result<Self, FileError> {
        let reader = || open(path, MAX_IMAGE_BYTES).map(|(reader, _)| reader);
        let is_tiff = format == ImageFormat::Tiff;
        let rare = if is_tiff { RareTiff::header(reader()?, path) } else { None };
        let header = rare.map_or_else(|| Self::from_decoder(reader()?, path, format), Ok);
        // Reading a TIFF's tags loads the whole file, so the size is checked first.
        if let Ok(header) = &header {
            check_size(path, header.size)?;
        }
        let tags = Tags::read(&mut reader()?);
        if is_tiff && tags.is_dng {
            let (size, encoding) = (dng::largest_size(path)?, Encoding::Dng);
            return Ok(Self {
                path: path.into(),
                encoding,
                size,
                bits: 16,
                is_colour: false,
                tags,
            });
        }
        if is_tiff && (tags.is_camera_raw || start.get(8..12) == Some(CANON_RAW_MARK)) {
            return Err(FileError::CameraRaw { path: path.into() });
        }
        Ok(Self { tags, ..header? })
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

/// The depth at which a raw of `size` is `length` bytes long.
pub(super) fn raw_bits(size: (usize, usize), length: u64) -> Option<u32> {
    let samples = (size.0 as u64).checked_mul(size.1 as u64)?;
    let fits = |bits: &u32| samples.checked_mul(u64::from(bits / 8)) == Some(length);
    [16, 8].into_iter().find(fits)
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

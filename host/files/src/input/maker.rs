//! Camera makers' own raw files, which a program may supply a converter for.
//!
//! The decoders that exist are not under this crate's licence, so it links none.

use std::path::Path;
use std::sync::OnceLock;

use super::header::{Encoding, Header};
use super::tags::Tags;
use crate::contain::contained_on_threads;
use crate::limits::check_size;
use crate::open::read_all;
use crate::signature::CR2_MARK;
use crate::tiff_directory::Directory;
use crate::{FileError, MAX_IMAGE_BYTES};

static CONVERTER: OnceLock<&dyn RawConverter> = OnceLock::new();

/// Turns makers' raws, such as CR3 and NEF, into DNGs.
///
/// Each method takes a whole file. An error gives the cause without the file's name, and a panic
/// is taken for a damaged file.
pub trait RawConverter: Sync {
    /// What can be known without decoding the samples.
    fn describe(&self, file: Vec<u8>) -> Result<RawDescription, String>;

    /// A DNG of the same samples, with their levels and colours.
    fn to_dng(&self, file: Vec<u8>) -> Result<Vec<u8>, String>;
}

/// What a maker's raw says about itself. Start from the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RawDescription {
    /// Width and height as stored.
    pub size: (usize, usize),
    /// Whether each pixel has three samples.
    pub is_colour: bool,
    /// The exposure time.
    pub seconds: Option<f64>,
    /// The aperture.
    pub f_number: Option<f64>,
    /// The sensitivity.
    pub iso: Option<f64>,
    /// EXIF's code, from 1 to 8.
    pub orientation: Option<u8>,
}

/// Makes every later reading in this process take makers' raws. Only the first call counts.
pub fn use_raw_converter(converter: &'static dyn RawConverter) {
    CONVERTER.get_or_init(|| converter);
}

pub(super) fn header(path: &Path, start: &[u8]) -> Result<Header, FileError> {
    if start.starts_with(b"FOVb") {
        let cause = "its sensor is a Foveon, whose layers cannot be read\n  \
            convert it to a linear DNG, or develop it to a 16-bit TIFF";
        return Err(FileError::decode(path, cause));
    }
    let (converter, file) = (converter(path)?, read_all(path, MAX_IMAGE_BYTES)?);
    // Its decoder would fill the rest of a file that is cut short with noise.
    if start.get(CR2_MARK.0..).is_some_and(|rest| rest.starts_with(CR2_MARK.1)) {
        let images = Directory::all(&file[..], path)?;
        images.iter().try_for_each(|image| image.chunks(&file, path).map(drop))?;
    }
    let found = contained_on_threads(path, || converter.describe(file))?;
    check_size(path, found.size)?;
    let known = |number: Option<f64>| number.filter(|n| n.is_finite() && *n > 0.0);
    let [seconds, f_number, iso] = [found.seconds, found.f_number, found.iso].map(known);
    let RawDescription { size, is_colour, orientation, .. } = found;
    let tags = Tags { has_exif: true, seconds, f_number, iso, orientation, ..Tags::default() };
    Ok(Header { path: path.into(), encoding: Encoding::Maker, size, bits: 16, is_colour, tags })
}

pub(super) fn to_dng(file: Vec<u8>, path: &Path) -> Result<Vec<u8>, FileError> {
    let converter = converter(path)?;
    contained_on_threads(path, || converter.to_dng(file))
}

fn converter(path: &Path) -> Result<&'static dyn RawConverter, FileError> {
    CONVERTER.get().copied().ok_or_else(|| FileError::CameraRaw { path: path.into() })
}

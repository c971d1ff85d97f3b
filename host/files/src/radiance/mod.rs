//! The formats that hold radiance, one module each.

pub(crate) mod dng;
pub(crate) mod openexr;
pub(crate) mod pfm;
pub(crate) mod rgbe;
mod rgbe_header;

use std::path::Path;

use hdrcam_model::Radiance;
use image::ImageFormat;

use crate::open::{open, read_all, read_start};
use crate::signature::Signature;
use crate::{FileError, MAX_IMAGE_BYTES};

/// Reads an EXR, Radiance or PFM file, or a DNG that [`Outputs`](crate::Outputs) wrote,
/// whatever its extension.
///
/// Colours are converted to sRGB's primaries, grey becomes RGB and alpha is dropped. Negative and
/// non-finite values are kept.
pub fn read_radiance(path: &Path) -> Result<Radiance, FileError> {
    let (start, _) = read_start(path)?;
    let (reader, length) = open(path, MAX_IMAGE_BYTES)?;
    match Signature::of(&start) {
        Some(Signature::Exr) => openexr::read(reader, path),
        Some(Signature::Radiance) => rgbe::read(reader, path),
        Some(Signature::Pfm) => pfm::read(reader, length, path),
        Some(Signature::Exposure(ImageFormat::Tiff)) => {
            dng::read(&read_all(path, MAX_IMAGE_BYTES)?, path)
        }
        _ => Err(FileError::NotRadiance { path: path.into() }),
    }
}

//! The formats that hold radiance, one module each.

pub(crate) mod openexr;
pub(crate) mod pfm;
pub(crate) mod rgbe;

use std::path::Path;

use hdrcam_model::Radiance;

use crate::open::{open, read_start};
use crate::signature::Signature;
use crate::{FileError, MAX_IMAGE_BYTES};

/// Those of sRGB and Rec. 709: red, green, blue and white.
const CHROMATICITIES: [[f32; 2]; 4] = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], [0.3127, 0.329]];

/// Reads an EXR, Radiance or PFM file, whatever its extension.
///
/// Grey becomes RGB and alpha is dropped. Negative and non-finite values are returned as stored.
pub fn read_radiance(path: &Path) -> Result<Radiance, FileError> {
    let (start, _) = read_start(path)?;
    let (reader, length) = open(path, MAX_IMAGE_BYTES)?;
    match Signature::of(&start) {
        Some(Signature::Exr) => openexr::read(reader, path),
        Some(Signature::Radiance) => rgbe::read(reader, path),
        Some(Signature::Pfm) => pfm::read(reader, length, path),
        _ => Err(FileError::NotRadiance { path: path.into() }),
    }
}

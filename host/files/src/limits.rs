//! Bounds that keep a wrong or damaged file from taking all memory.

use std::path::Path;

use crate::FileError;

/// The most pixels in one image.
pub const MAX_PIXELS: u64 = 200_000_000;

/// The longest side of an image. A merge holds whole rows of every exposure as floats.
pub const MAX_SIDE: usize = 100_000;

/// The most exposures in a bracket.
pub const MAX_EXPOSURES: usize = 64;

/// The most samples in a bracket, at two bytes each. A colour pixel has three.
pub const MAX_BRACKET_SAMPLES: u64 = 2_000_000_000;

/// The longest image file: [`MAX_PIXELS`] of uncompressed float RGBA fit.
pub const MAX_IMAGE_BYTES: u64 = 4 << 30;

/// The longest list of files and times.
pub const MAX_LIST_BYTES: u64 = 1 << 20;

/// Refuses a width and height that hold no pixel, or too many.
pub(crate) fn check_size(path: &Path, size: (usize, usize)) -> Result<(), FileError> {
    match (size.0 as u64).saturating_mul(size.1 as u64) {
        0 => Err(FileError::decode(path, "it has no pixels")),
        1..=MAX_PIXELS if size.0.max(size.1) <= MAX_SIDE => Ok(()),
        _ => Err(FileError::TooManyPixels { path: path.into(), size }),
    }
}

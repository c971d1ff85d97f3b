//! What a caller can say about the files.

use hdrcam_model::{BayerPattern, Shutter};

/// What the files of a bracket do not say for themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// Exposure times in the order of the files. They override a list and EXIF.
    pub times: Option<Vec<Shutter>>,
    /// Makes grey images mosaics, with this pattern as the files store it.
    pub bayer: Option<BayerPattern>,
    /// How many low bits of a sample are used; all of them by default.
    pub bits: Option<u32>,
    /// Width and height of headerless raws.
    pub size: Option<(usize, usize)>,
}

/// More of the same, for a sensor's own files. Start from the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RawOptions {
    /// How a headerless raw packs samples of [`ReadOptions::bits`].
    pub packing: Option<Packing>,
    /// The bytes from one row of a headerless raw to the next.
    pub stride: Option<usize>,
    /// Replaces the black level that a camera's raw file records.
    pub black: Option<u16>,
    /// Replaces its white level, and the search for the true one.
    pub white: Option<u16>,
    /// The exposure whose orientation serves for all raws, from 0 for the shortest. The default
    /// is the middle one.
    pub reference: Option<usize>,
    /// Makes each time the one that would gather as much light at ISO 100 and f/1, so that the
    /// radiance of separate brackets has one scale. It serves for any file with EXIF data.
    pub is_absolute: bool,
}

/// A way to store samples without spare bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// MIPI CSI-2's RAW8, RAW10, RAW12 or RAW14.
    Csi2,
}

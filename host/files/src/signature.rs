//! Tells formats apart by their first bytes or their names.

use std::path::Path;

use image::ImageFormat;

/// Extensions of the images that describe themselves.
pub(crate) const IMAGE_EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "tif", "tiff", "dng"];

/// The extension of headerless raws.
pub(crate) const RAW_EXTENSION: &str = "raw";

/// A format that a file's first bytes declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signature {
    /// PNG, JPEG or TIFF.
    Exposure(ImageFormat),
    Exr,
    Radiance,
    Pfm,
}

impl Signature {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Exposure(ImageFormat::Png)),
            [0xff, 0xd8, 0xff, ..] => Some(Self::Exposure(ImageFormat::Jpeg)),
            // 42 is TIFF, and 43 BigTIFF.
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                Some(Self::Exposure(ImageFormat::Tiff))
            }
            [0x76, 0x2f, 0x31, 0x01, ..] => Some(Self::Exr),
            [b'#', b'?', b'R', ..] => Some(Self::Radiance),
            [b'P', b'F' | b'f', gap, ..] if gap.is_ascii_whitespace() => Some(Self::Pfm),
            _ => None,
        }
    }
}

/// Whether `path` ends in one of `extensions`, in any case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let actual = path.extension().unwrap_or_default();
    extensions.iter().any(|e| actual.eq_ignore_ascii_case(e))
}

/// Whether the name is that of a PNG, JPEG, TIFF, DNG or headerless raw.
pub(crate) fn is_image_name(path: &Path) -> bool {
    has_extension(path, &IMAGE_EXTENSIONS) || has_extension(path, &[RAW_EXTENSION])
}

//! The format that an output's extension picks.

use std::path::Path;

use crate::FileError;
use crate::signature::has_extension;

/// A format that can be written. DNG is one too, which only [`holds_radiance`] tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    /// OpenEXR: 32-bit float RGB in ZIP-compressed scan lines.
    Exr,
    /// Radiance RGBE, `.hdr`.
    Radiance,
    /// Portable float map.
    Pfm,
    /// 8-bit PNG, tagged as sRGB.
    Png,
    /// JPEG of quality 95.
    Jpeg,
    /// 8-bit uncompressed TIFF.
    Tiff,
}

impl OutputFormat {
    /// The format that the extension names, in any case.
    pub fn from_path(path: &Path) -> Result<Self, FileError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("exr") => Ok(Self::Exr),
            Some("hdr") => Ok(Self::Radiance),
            Some("pfm") => Ok(Self::Pfm),
            Some("png") => Ok(Self::Png),
            Some("jpg" | "jpeg") => Ok(Self::Jpeg),
            Some("tif" | "tiff") => Ok(Self::Tiff),
            _ => Err(FileError::UnknownExtension { path: path.into() }),
        }
    }

    /// Whether it holds radiance rather than a tone-mapped picture.
    pub fn holds_radiance(self) -> bool {
        matches!(self, Self::Exr | Self::Radiance | Self::Pfm)
    }
}

/// Whether the extension names radiance, as `.dng` also does, rather than a tone-mapped picture.
pub fn holds_radiance(path: &Path) -> Result<bool, FileError> {
    Ok(is_dng(path) || OutputFormat::from_path(path)?.holds_radiance())
}

pub(super) fn is_dng(path: &Path) -> bool {
    has_extension(path, &["dng"])
}

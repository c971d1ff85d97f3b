//! Tells formats apart by their first bytes or their names.

use std::path::Path;

use image::ImageFormat;

/// Extensions of the images that describe themselves.
pub(crate) const IMAGE_EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "tif", "tiff", "dng"];

/// The extension of headerless raws.
pub(crate) const RAW_EXTENSION: &str = "raw";

/// Extensions of camera makers' own raws.
const MAKER_EXTENSIONS: [&str; 27] = [
    "3fr", "ari", "arw", "cr2", "cr3", "crw", "dcr", "dcs", "erf", "fff", "iiq", "kdc", "mef",
    "mos", "mrw", "nef", "nrw", "orf", "ori", "pef", "raf", "rw2", "rwl", "sr2", "srf", "srw",
    "x3f",
];

pub(crate) const CR2_MARK: (usize, &[u8]) = (8, b"CR\x02\0");

/// Where those start with more than a TIFF's header, and with what: Canon's three formats,
/// Fujifilm's, Minolta's, Olympus's three, Panasonic's and Sigma's.
const MAKER_MARKS: [(usize, &[u8]); 10] = [
    (6, b"HEAPCCDR"),
    CR2_MARK,
    (4, b"ftypcrx "),
    (0, b"FUJIFILM"),
    (0, b"\0MRM"),
    (0, b"IIRO"),
    (0, b"IIRS"),
    (0, b"MMOR"),
    (0, b"IIU\0"),
    (0, b"FOVb"),
];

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

pub(crate) fn has_maker_name(path: &Path) -> bool {
    has_extension(path, &MAKER_EXTENSIONS)
}

pub(crate) fn has_maker_mark(start: &[u8]) -> bool {
    MAKER_MARKS.iter().any(|(at, mark)| start.get(*at..).is_some_and(|rest| rest.starts_with(mark)))
}

/// Whether the name is that of a PNG, a JPEG, a TIFF or any raw.
pub(crate) fn is_image_name(path: &Path) -> bool {
    has_extension(path, &IMAGE_EXTENSIONS)
        || has_extension(path, &[RAW_EXTENSION])
        || has_maker_name(path)
}

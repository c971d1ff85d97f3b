//! Raw files that are nothing but rows of samples, as a sensor's driver delivers them.

use std::path::Path;

use hdrcam_model::Image;

use super::{Packing, RawOptions, ReadOptions};
use crate::FileError;
use crate::limits::check_size;

/// Drivers round a buffer's height up to one of these, or its length up to a page.
const ROW_GROUPS: [usize; 2] = [16, 32];
const PAGE_BYTES: u64 = 4096;

/// What the options say of such a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Headerless {
    pub size: (usize, usize),
    bits: Option<u32>,
    packing: Option<Packing>,
    stride: Option<usize>,
}

/// How a file's rows are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rows {
    /// 8 or 16, or what CSI-2 packs.
    pub bits: u32,
    stride: usize,
}

impl Headerless {
    pub fn of(options: &ReadOptions, raw: &RawOptions) -> Option<Self> {
        Some(Self {
            size: options.size?,
            bits: options.bits,
            packing: raw.packing,
            stride: raw.stride,
        })
    }

    pub fn fits(self, length: u64) -> bool {
        self.rows(Path::new(""), length).is_ok()
    }

    /// The rows of a file that is `length` bytes long.
    pub fn rows(self, path: &Path, length: u64) -> Result<Rows, FileError> {
        check_size(path, self.size)?;
        let (width, height) = self.size;
        let samples = (width * height) as u64;
        let bits = match (self.packing, self.bits, self.stride) {
            (Some(Packing::Csi2), Some(bits @ (8 | 10 | 12 | 14)), _) => bits,
            (Some(Packing::Csi2), ..) => {
                return Err(FileError::decode(path, "CSI-2 packing needs --bits 8, 10, 12 or 14"));
            }
            (None, _, None) if length == samples => 8,
            (None, _, None) if length == 2 * samples => 16,
            (None, _, None) => {
                return Err(FileError::RawLength {
                    path: path.into(),
                    length,
                    size: self.size,
                    samples,
                });
            }
            (None, Some(..=8), _) => 8,
            (None, None, Some(stride)) if stride < 2 * width => 8,
            (None, ..) => 16,
        };
        let (group, group_bytes) = group(bits);
        let row = width.div_ceil(group) * group_bytes;
        let stride = self.stride.unwrap_or(row);
        let taken = format!("a row of {width} samples of {bits} bits takes {row} bytes");
        if stride < row {
            return Err(FileError::decode(path, format!("{taken}, but --stride is {stride}")));
        }
        let of_rows = |rows: usize| (rows as u64).saturating_mul(stride as u64);
        let whole = of_rows(height);
        let is_padded = ROW_GROUPS.iter().any(|&n| length == of_rows(height.next_multiple_of(n)))
            || Some(length) == whole.checked_next_multiple_of(PAGE_BYTES)
            || length == of_rows(height - 1).saturating_add(row as u64);
        // Without a stride, more bytes may as well be padding in each row.
        if length == whole || (self.stride.is_some() && is_padded) {
            return Ok(Rows { bits, stride });
        }
        let even = length / height as u64;
        let advice = if length.is_multiple_of(height as u64) && even >= row as u64 {
            format!("if its rows are padded, give --stride {even}")
        } else {
            "check --size, --bits and --stride".into()
        };
        let found =
            format!("it is {length} bytes long, but {height} rows of {stride} take {whole}");
        Err(FileError::decode(path, format!("{found}\n  {taken}; {advice}")))
    }
}

impl Rows {
    /// The image of `size`, unless `bytes` are too few.
    pub fn unpack(self, bytes: &[u8], (width, height): (usize, usize)) -> Option<Image<u16>> {
        let (group, group_bytes) = group(self.bits);
        let row_bytes = width.div_ceil(group) * group_bytes;
        bytes.get((height - 1) * self.stride + row_bytes - 1)?;
        Some(Image::from_rows(width, height, |y| {
            let row = &bytes[y * self.stride..][..row_bytes];
            match self.bits {
                8 => row.iter().map(|&byte| byte.into()).collect(),
                16 => row.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect(),
                bits => {
                    let groups = row.chunks(group_bytes);
                    groups
                        .flat_map(|bytes| csi2_group(bytes, group, bits - 8))
                        .take(width)
                        .collect()
                }
            }
        }))
    }
}

/// The fewest samples that fill whole bytes, and how many bytes that is.
fn group(bits: u32) -> (usize, usize) {
    let samples = [1, 2].into_iter().find(|n| (n * bits).is_multiple_of(8)).unwrap_or(4);
    (samples as usize, (samples * bits / 8) as usize)
}

/// Each sample's top 8 bits have a byte. Their low bits follow as one little-endian word, in
/// which the first sample's are the lowest.
fn csi2_group(bytes: &[u8], samples: usize, low_bits: u32) -> impl Iterator<Item = u16> {
    let (high, low) = bytes.split_at(samples);
    let low = low.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
    high.iter().zip(0..).map(move |(&high, place)| {
        u16::from(high) << low_bits | ((low >> (place * low_bits)) % (1 << low_bits)) as u16
    })
}

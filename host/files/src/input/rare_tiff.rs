//! Two kinds of TIFF that the `image` crate does not decode.

use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use hdrcam_model::{Frame, Image};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{ByteOrder, PhotometricInterpretation as Photometric, Tag};
use tiff::{ColorType, TiffError, TiffResult};

use super::header::{Encoding, Header};
use super::tags::Tags;
use crate::{FileError, MAX_IMAGE_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RareTiff {
    GreyAlpha,
    Palette { index_bits: usize },
}

impl RareTiff {
    /// The header of a TIFF of these kinds, without its tags.
    pub(super) fn header(reader: impl Read + Seek, path: &Path) -> Option<Header> {
        let mut decoder = Decoder::new(reader).ok()?;
        let photometric: u16 = decoder.get_tag_unsigned(Tag::PhotometricInterpretation).ok()?;
        let (kind, bits) = match decoder.colortype() {
            Ok(ColorType::Multiband { bit_depth: bits @ (8 | 16), num_samples: 2 }) => {
                (Self::GreyAlpha, bits)
            }
            _ if photometric == Photometric::RGBPalette.to_u16() => {
                let index_bits = decoder.get_tag_unsigned(Tag::BitsPerSample).unwrap_or(1);
                [1, 2, 4, 8].contains(&index_bits).then_some((Self::Palette { index_bits }, 8))?
            }
            _ => return None,
        };
        let (width, height) = decoder.dimensions().ok()?;
        Some(Header {
            path: path.into(),
            encoding: Encoding::RareTiff(kind),
            size: (width as usize, height as usize),
            bits: bits.into(),
            is_colour: kind != Self::GreyAlpha,
            tags: Tags::default(),
        })
    }

    pub(super) fn decode(self, bytes: Vec<u8>, header: &Header) -> Result<Frame, FileError> {
        let frame = match self {
            Self::GreyAlpha => decode_grey(&bytes, header.size),
            Self::Palette { index_bits } => decode_palette(bytes, header.size, index_bits),
        };
        frame.map_err(|error| match error {
            TiffError::IoError(cause) => FileError::reading(&header.path)(cause),
            other => FileError::decode(&header.path, other),
        })
    }
}

fn decode_grey(bytes: &[u8], (width, height): (usize, usize)) -> TiffResult<Frame> {
    let samples = first_plane(bytes)?;
    // Alpha is either between the grey samples or in a plane of its own.
    let stride = samples.len() / (width * height);
    if stride == 0 {
        return Err(invalid("it has too few samples"));
    }
    let grey = Image::from_fn(width, height, |x, y| samples[(y * width + x) * stride]);
    Ok(Frame::Mono(grey))
}

fn decode_palette(
    mut bytes: Vec<u8>,
    (width, height): (usize, usize),
    index_bits: usize,
) -> TiffResult<Frame> {
    let palette = Decoder::new(Cursor::new(&bytes))?.get_tag_u16_vec(Tag::ColorMap)?;
    relabel_as_grey(&mut bytes).ok_or_else(|| invalid("its kind of palette is not supported"))?;
    let packed = first_plane(&bytes)?;
    let (colours, row_bytes) = (1 << index_bits, (width * index_bits).div_ceil(8));
    if palette.len() != 3 * colours || packed.len() != row_bytes * height {
        return Err(invalid("its palette does not match its samples"));
    }
    Ok(Frame::Rgb(Image::from_fn(width, height, |x, y| {
        let bit = x * index_bits;
        let byte = usize::from(packed[y * row_bytes + bit / 8]);
        let index = (byte >> (8 - index_bits - bit % 8)) % colours;
        // Writers widen 8-bit colours by 256 or by 257; the high byte is the same either way.
        [0, 1, 2].map(|channel| palette[channel * colours + index] >> 8)
    })))
}

/// The decoder refuses palettes, but gives their indices if told that they are grey levels.
fn relabel_as_grey(bytes: &mut [u8]) -> Option<()> {
    const ENTRY_BYTES: usize = 12;
    let mut decoder = Decoder::new(Cursor::new(&*bytes)).ok()?;
    let directory = usize::try_from(decoder.ifd_pointer()?.0).ok()?;
    let encode = match decoder.byte_order() {
        ByteOrder::LittleEndian => u16::to_le_bytes,
        ByteOrder::BigEndian => u16::to_be_bytes,
    };
    let (tag, palette) = (Tag::PhotometricInterpretation, Photometric::RGBPalette);
    // A count precedes the entries. Each has its tag first, and its value at byte 8.
    let mut entries = bytes.get_mut(directory + 2..)?.chunks_exact_mut(ENTRY_BYTES);
    let entry =
        entries.find(|e| e[..2] == encode(tag.to_u16()) && e[8..10] == encode(palette.to_u16()))?;
    entry[8..10].copy_from_slice(&encode(Photometric::BlackIsZero.to_u16()));
    Some(())
}

pub(super) fn first_plane(bytes: &[u8]) -> TiffResult<Vec<u16>> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = usize::try_from(MAX_IMAGE_BYTES).unwrap_or(usize::MAX);
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    match Decoder::new(Cursor::new(bytes))?.with_limits(limits).read_image()? {
        DecodingResult::U8(samples) => Ok(samples.into_iter().map(u16::from).collect()),
        DecodingResult::U16(samples) => Ok(samples),
        _ => Err(invalid("its samples are not unsigned integers")),
    }
}

fn invalid(cause: &str) -> TiffError {
    io::Error::new(io::ErrorKind::InvalidData, cause).into()
}

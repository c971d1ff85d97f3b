//! TIFFs of 9 to 15 bits a sample, as machine-vision cameras write them, and the reasons for
//! refusing other kinds.

use std::path::Path;

use gamut_dng::tags;
use gamut_ifd::{Ifd, ReadAt, Value};
use hdrcam_model::{Frame, Image};

use super::header::{Encoding, Header};
use super::rare_tiff::first_plane;
use super::tags::Tags;
use crate::FileError;
use crate::contain::contained;
use crate::tiff_directory::{Directory, PREDICTOR};

const BLACK_IS_ZERO: usize = 1;
const RGB: usize = 2;

/// The header of such a TIFF, without its tags.
pub(super) fn header(image: &Directory, path: &Path) -> Option<Header> {
    let bits = image.whole(tags::BITS_PER_SAMPLE).filter(|bits| (9..16).contains(bits))?;
    let kind = (image.whole(tags::PHOTOMETRIC_INTERPRETATION)?, image.planes());
    let is_plain =
        [PREDICTOR, tags::SAMPLE_FORMAT].iter().all(|&t| image.whole(t).unwrap_or(1) == 1);
    let is_even = image.numbers(tags::BITS_PER_SAMPLE).iter().all(|&own| own as usize == bits);
    let is_read = matches!(kind, (BLACK_IS_ZERO, 1 | 2) | (RGB, 3 | 4)) && !image.is_planar();
    (is_read && is_plain && is_even).then_some(Header {
        path: path.into(),
        encoding: Encoding::DeepTiff,
        size: (image.whole(tags::IMAGE_WIDTH)?, image.whole(tags::IMAGE_LENGTH)?),
        bits: bits as u32,
        is_colour: kind.0 == RGB,
        tags: Tags::default(),
    })
}

/// The decoder undoes the compression, if it is told that each byte is a grey pixel.
pub(super) fn decode(file: &[u8], header: &Header) -> Result<Frame, FileError> {
    let (path, bits) = (&header.path, header.bits as usize);
    let image = &Directory::all(file, path)?[0];
    let ((width, height), planes) = (image.size(path)?, image.planes());
    let bytes_of = |pixels: usize| (pixels * planes * bits).div_ceil(8);
    let mut fields = Ifd::new();
    fields.set(tags::BITS_PER_SAMPLE, Value::Short(vec![8]));
    fields.set(tags::PHOTOMETRIC_INTERPRETATION, Value::Short(vec![BLACK_IS_ZERO as u16]));
    for tag in [tags::IMAGE_WIDTH, tags::TILE_WIDTH] {
        image.whole(tag).inspect(|&n| fields.set(tag, Value::Long(vec![bytes_of(n) as u32])));
    }
    let plain = image.relabelled(file, fields, path)?;
    let packed = contained(path, || first_plane(&plain))?;
    if (width, height) != header.size || packed.len() != bytes_of(width) * height {
        return Err(FileError::decode(path, "its pixels do not match its header"));
    }
    // The first sample has the highest bits, in a file of either byte order.
    let sample = |x: usize, y: usize, plane: usize| {
        let start = (x * planes + plane) * bits;
        let byte = |n: usize| packed.get(y * bytes_of(width) + start / 8 + n).copied().unwrap_or(0);
        let word = (0..3).fold(0, |word, n| word << 8 | u32::from(byte(n)));
        ((word >> (24 - bits - start % 8)) % (1 << bits)) as u16
    };
    Ok(if header.is_colour {
        let pixel = |x, y| [0, 1, 2].map(|plane| sample(x, y, plane));
        Frame::Rgb(Image::from_rows(width, height, |y| (0..width).map(|x| pixel(x, y)).collect()))
    } else {
        Frame::Mono(Image::from_rows(width, height, |y| {
            (0..width).map(|x| sample(x, y, 0)).collect()
        }))
    })
}

/// In place of a decoder's `error`, what is unusual about the TIFF, if anything is.
pub(super) fn explained(error: FileError, file: impl ReadAt, path: &Path) -> FileError {
    Directory::all(file, path).ok().and_then(|all| refusal(&all[0], path)).unwrap_or(error)
}

fn refusal(image: &Directory, path: &Path) -> Option<FileError> {
    let tag = |tag, default| image.whole(tag).unwrap_or(default);
    let bits = tag(tags::BITS_PER_SAMPLE, 1);
    let cause = match (tag(tags::PHOTOMETRIC_INTERPRETATION, 1), tag(tags::SAMPLE_FORMAT, 1)) {
        (_, 3) => "its samples are floats, not the code values of one exposure".into(),
        (_, 2) => "its samples are signed".into(),
        (5, _) => "its colours are CMYK".into(),
        (6, _) => "its colours are YCbCr".into(),
        (8..=10, _) => "its colours are Lab".into(),
        (32844 | 32845, _) => "its colours are LogLuv".into(),
        _ if (9..16).contains(&bits) => format!("its {bits}-bit samples are in an unusual order"),
        _ if ![1, 8, 16].contains(&bits) => format!("its samples have {bits} bits"),
        _ => match tag(tags::COMPRESSION, 1) {
            1 | 5 | 8 | 32773 | 32946 => return None,
            other => format!("it uses TIFF's compression {other}"),
        },
    };
    let way_out = "save it as a PNG, or as a grey or RGB TIFF of 8 to 16 bits";
    Some(FileError::decode(path, format!("{cause}\n  {way_out}")))
}

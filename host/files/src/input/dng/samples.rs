//! Unpacks the stored samples of a DNG.

use std::io::Cursor;

use gamut_dng::{DngDecoder, tags};
use gamut_ifd::{Ifd, Value};
use image::{DynamicImage, ImageDecoder, ImageFormat};

use super::{D65, Dng, LINEAR_RAW};
use crate::FileError;
use crate::contain::contained;
use crate::input::header::decoder;
use crate::input::sensor::Grid;
use crate::tiff_directory::PREDICTOR;

const JPEG: usize = 7;
const LOSSY_JPEG: usize = 34892;

/// The whole image, and the bits in a sample.
pub(super) fn unpack(dng: &Dng, file: &[u8]) -> Result<(Grid, u32), FileError> {
    let Dng { raw, path, size: (width, height), .. } = dng;
    let refused = |cause: &str| {
        let way_out = "export it as a lossless DNG, or develop it to a 16-bit TIFF";
        Err(FileError::decode(path, format!("{cause}\n  {way_out}")))
    };
    let (planes, bits) = (raw.planes(), raw.whole(tags::BITS_PER_SAMPLE).unwrap_or(0));
    if !(1..=16).contains(&bits) {
        return refused(&format!("its samples have {bits} bits, and at most 16 are read"));
    }
    if raw.whole(tags::SAMPLE_FORMAT).is_some_and(|format| format != 1) {
        return refused("its samples are not unsigned integers");
    }
    if raw.is_planar() {
        return refused("it stores each colour apart");
    }
    // How many pixels back the sample lies that each is stored as a difference from.
    let distance = match (raw.whole(tags::COMPRESSION), raw.whole(PREDICTOR)) {
        (Some(LOSSY_JPEG), _) => return Ok((lossy(dng, file)?, u8::BITS)),
        (Some(JPEG), _)
            if raw.chunks(file, path)?.0.first().is_some_and(|own| is_deep_lossy(own)) =>
        {
            return refused("it is compressed as a lossy JPEG of 12 bits");
        }
        (_, None | Some(1)) => None,
        (_, Some(2)) => Some(1),
        (_, Some(34892)) => Some(2),
        (_, Some(34893)) => Some(4),
        (_, Some(other)) => return refused(&format!("it uses predictor {other}")),
    };

    let plain = raw.relabelled(file, least_tags(planes as u16, bits as u16), path)?;
    let decoded = contained(path, move || DngDecoder::new().decode(&plain))?.raw;
    let (mut samples, bits) = (decoded.samples().to_vec(), u32::from(decoded.bits_per_sample()));
    if let Some(distance) = distance {
        let tile = raw.whole(tags::TILE_WIDTH).unwrap_or(*width) * planes;
        for run in samples.chunks_mut(width * planes).flat_map(|row| row.chunks_mut(tile)) {
            for i in distance * planes..run.len() {
                run[i] =
                    run[i].wrapping_add(run[i - distance * planes]) & (u16::MAX >> (16 - bits));
            }
        }
    }
    Ok((Grid { width: *width, height: *height, planes, samples }, bits))
}

/// Whether a JPEG starts an extended frame before any lossless one, as Blackmagic's do.
fn is_deep_lossy(jpeg: &[u8]) -> bool {
    jpeg.windows(2).find(|pair| matches!(pair, [0xff, 0xc1 | 0xc3])) == Some(&[0xff, 0xc1])
}

/// Each strip or tile is an ordinary JPEG.
fn lossy(
    Dng { raw, path, size: (width, height), .. }: &Dng,
    file: &[u8],
) -> Result<Grid, FileError> {
    let (planes, chunks) = (raw.planes(), raw.chunks(file, path)?.0);
    let wide = raw.whole(tags::TILE_WIDTH).unwrap_or(*width);
    let high = raw.whole(tags::TILE_LENGTH).or(raw.whole(tags::ROWS_PER_STRIP));
    let (high, across) = (high.unwrap_or(*height).max(1), width.div_ceil(wide));
    let unfit = || FileError::decode(path, "its tiles do not fit its image");
    if chunks.len() != across * height.div_ceil(high) {
        return Err(unfit());
    }
    let mut samples = vec![0; width * height * planes];
    for (index, chunk) in chunks.into_iter().enumerate() {
        let (left, top) = (index % across * wide, index / across * high);
        let jpeg = decoder(Cursor::new(chunk), path, ImageFormat::Jpeg)?;
        let (columns, rows) = (jpeg.dimensions().0 as usize, jpeg.dimensions().1 as usize);
        let has_planes = usize::from(jpeg.color_type().bytes_per_pixel()) == planes;
        if columns != wide || !(high.min(height - top)..=high).contains(&rows) || !has_planes {
            return Err(unfit());
        }
        let tile = DynamicImage::from_decoder(jpeg).map_err(FileError::decoding(path))?;
        let targets = samples.chunks_mut(width * planes).skip(top);
        for (target, row) in targets.zip(tile.as_bytes().chunks(wide * planes)) {
            target[left * planes..].iter_mut().zip(row).for_each(|(to, &code)| *to = code.into());
        }
    }
    Ok(Grid { width: *width, height: *height, planes, samples })
}

/// What the decoder insists on. Only the depth and the planes have any effect.
fn least_tags(planes: u16, bits: u16) -> Ifd {
    let mut fields = Ifd::new();
    fields.set(tags::SAMPLES_PER_PIXEL, Value::Short(vec![planes]));
    fields.set(tags::BITS_PER_SAMPLE, Value::Short(vec![bits]));
    fields.set(tags::PHOTOMETRIC_INTERPRETATION, Value::Short(vec![LINEAR_RAW]));
    fields.set(tags::DNG_VERSION, Value::Byte(vec![1, 4, 0, 0]));
    fields.set(tags::UNIQUE_CAMERA_MODEL, Value::Ascii("any".into()));
    fields.set(tags::CALIBRATION_ILLUMINANT1, Value::Short(vec![D65]));
    fields.set(tags::COLOR_MATRIX1, Value::SRational(vec![(1, 1); 9]));
    fields.set(tags::AS_SHOT_NEUTRAL, Value::Rational(vec![(1, 1); 3]));
    fields
}

//! Unpacks the stored samples of a DNG.

use gamut_dng::{DngDecoder, tags};
use gamut_ifd::{Ifd, Value};

use super::{Dng, LINEAR_RAW};
use crate::FileError;
use crate::contain::contained;
use crate::input::sensor::Grid;
use crate::tiff_directory::PREDICTOR;

const LOSSY_JPEG: usize = 34892;
const D65: u16 = 21;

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
        (Some(LOSSY_JPEG), _) => return refused("it is compressed as a lossy JPEG"),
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

//! Radiance as a floating-point DNG, which raw editors open like a camera's file.
//!
//! It is a linear raw of an imagined camera that has sRGB's primaries. Editors clip at 1, so the
//! samples are radiance times an exposure time that brings the brightest there.

use std::io::{self, Write};
use std::path::Path;

use gamut_dng::tags;
use gamut_ifd::{ByteOrder, Ifd, Value};
use hdrcam_model::{Radiance, Tone};

use crate::FileError;
use crate::colour_space::{Primaries, convert, diagonal, inverse, product};
use crate::input::dng::{D65, Dng, FLOATS, LINEAR_RAW, colour};
use crate::input::orient::Orientation;
use crate::tiff_directory::head;

/// The exposure time is a power of two, so that no sample is rounded. Its tag holds this many.
const MOST_STOPS: f32 = 31.0;
const PIXEL_BYTES: usize = 3 * size_of::<f32>();
/// Of the matrix and the baseline exposure.
const DENOMINATOR: i32 = 100_000;

pub(crate) fn write(mut sink: impl Write, radiance: &Radiance) -> io::Result<()> {
    let held = |value: &f32| if value.is_finite() { value.max(0.0) } else { 0.0 };
    let samples = || radiance.pixels().as_flattened().iter().map(held);
    let stops = samples().fold(0.0, f32::max).log2().ceil().clamp(-MOST_STOPS, MOST_STOPS);
    let seconds = (-stops).exp2();
    let lit = samples().filter(|&value| value > 0.0);
    let (sum, count) = lit.fold((0.0, 0.0), |(sum, n), v| (sum + f64::from(v.log2()), n + 1.0));
    // An editor starts this much brighter, which shows the average as our own pictures do.
    let baseline =
        if count > 0.0 { Tone::default().key.log2() + f64::from(stops) - sum / count } else { 0.0 };

    let length = radiance.pixels().len() * PIXEL_BYTES;
    let length = u32::try_from(length).map_err(|_| io::Error::other("a DNG holds at most 4 GB"))?;
    let fields = fields(radiance.size(), length, stops as i32, baseline);
    let placed = |start| Value::Long(vec![start as u32]);
    let start = head(fields, ByteOrder::LittleEndian, tags::STRIP_OFFSETS, placed);
    sink.write_all(&start.map_err(io::Error::other)?)?;
    samples().try_for_each(|value| sink.write_all(&(value * seconds).to_le_bytes()))
}

fn fields((width, height): (usize, usize), length: u32, stops: i32, baseline: f64) -> Ifd {
    let long = |value: usize| Value::Long(vec![value as u32]);
    let ratio = |value: f64| ((value * f64::from(DENOMINATOR)).round() as i32, DENOMINATOR);
    let of_xyz = inverse(Primaries::SRGB.to_xyz());
    let time = (1 << (-stops).max(0), 1 << stops.max(0));
    let mut fields = Ifd::new();
    for (tag, value) in [
        (tags::NEW_SUBFILE_TYPE, long(0)),
        (tags::IMAGE_WIDTH, long(width)),
        (tags::IMAGE_LENGTH, long(height)),
        (tags::BITS_PER_SAMPLE, Value::Short(vec![32; 3])),
        (tags::COMPRESSION, Value::Short(vec![1])),
        (tags::PHOTOMETRIC_INTERPRETATION, Value::Short(vec![LINEAR_RAW])),
        (tags::MAKE, Value::Ascii("hdrcam".into())),
        (tags::MODEL, Value::Ascii("Merge".into())),
        (tags::ORIENTATION, Value::Short(vec![1])),
        (tags::SAMPLES_PER_PIXEL, Value::Short(vec![3])),
        (tags::ROWS_PER_STRIP, long(height)),
        (tags::STRIP_BYTE_COUNTS, Value::Long(vec![length])),
        (tags::PLANAR_CONFIGURATION, Value::Short(vec![1])),
        (tags::SAMPLE_FORMAT, Value::Short(vec![FLOATS; 3])),
        (tags::EXPOSURE_TIME, Value::Rational(vec![time])),
        (tags::DNG_VERSION, Value::Byte(vec![1, 4, 0, 0])),
        (tags::DNG_BACKWARD_VERSION, Value::Byte(vec![1, 4, 0, 0])),
        (tags::UNIQUE_CAMERA_MODEL, Value::Ascii("hdrcam Merge".into())),
        (tags::WHITE_LEVEL, Value::Long(vec![1; 3])),
        (tags::COLOR_MATRIX1, Value::SRational(of_xyz.concat().into_iter().map(ratio).collect())),
        (tags::AS_SHOT_NEUTRAL, Value::Rational(vec![(1, 1); 3])),
        (tags::BASELINE_EXPOSURE, Value::SRational(vec![ratio(baseline)])),
        (tags::CALIBRATION_ILLUMINANT1, Value::Short(vec![D65])),
    ] {
        fields.set(tag, value);
    }
    fields
}

/// Reads what [`write`] writes: uncompressed strips of 32-bit RGB.
pub(super) fn read(file: &[u8], path: &Path) -> Result<Radiance, FileError> {
    let opened = Dng::open(file, path).ok().filter(Dng::holds_floats);
    let Dng { first, raw, size: (width, height), .. } =
        opened.ok_or_else(|| FileError::NotRadiance { path: path.into() })?;
    let layout =
        [tags::BITS_PER_SAMPLE, tags::SAMPLES_PER_PIXEL, tags::COMPRESSION, tags::TILE_WIDTH];
    if layout.map(|tag| raw.whole(tag)) != [Some(32), Some(3), Some(1), None] || raw.is_planar() {
        let cause = "of floating-point DNGs, only uncompressed strips of 32-bit RGB are read\n  \
            export it from a raw editor as EXR";
        return Err(FileError::decode(path, cause));
    }
    let float =
        if raw.order == ByteOrder::LittleEndian { f32::from_le_bytes } else { f32::from_be_bytes };
    let seconds = first.array(tags::EXPOSURE_TIME).map_or(1.0, |[seconds]| seconds as f32);
    let seconds = if seconds > 0.0 { seconds } else { 1.0 };
    let stored =
        raw.chunks(file, path)?.0.into_iter().flat_map(|strip| strip.as_chunks::<PIXEL_BYTES>().0);
    let pixel =
        |bytes: &[u8; PIXEL_BYTES]| [0, 1, 2].map(|c| float(bytes.as_chunks().0[c]) / seconds);
    let pixels: Vec<_> = stored.take(width * height).map(pixel).collect();
    if pixels.len() < width * height {
        return Err(FileError::Truncated { path: path.into() });
    }
    let orientation = Orientation::from_exif(first.whole(tags::ORIENTATION).map(|code| code as u8));
    let mut radiance = orientation.upright(Radiance::new(width, height, pixels));
    let colour = colour::read(&first, false, &mut Vec::new());
    let gains = diagonal(colour.white_balance.unwrap_or([1.0; 3]));
    convert(&mut radiance, colour.matrix.map_or(gains, |matrix| product(matrix, gains)));
    Ok(radiance)
}

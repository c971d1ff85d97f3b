//! DNG: the sensor's samples from black to white, with their pattern and colours.

use std::path::Path;

use gamut_dng::{
    CalibrationIlluminant, CameraProfile, DngDecoder, DngRewrite, RawPhotometry, Value, tags,
};
use hdrcam_model::{BayerPattern, Frame, Image};
use moxcms::Matrix3d;

use super::Colour;
use super::colour::is_plausible;
use crate::contain::contained;
use crate::limits::check_size;
use crate::open::read_all;
use crate::{FileError, MAX_IMAGE_BYTES};

const XYZ_OF_SRGB: [[f64; 3]; 3] =
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]];
const MOST_IMAGES: usize = 64;

/// That of the largest image in the file. Each is held to the limits, since all get decoded.
pub(super) fn largest_size(path: &Path) -> Result<(usize, usize), FileError> {
    let bytes = read_all(path, MAX_IMAGE_BYTES)?;
    let file = gamut_ifd::read(&bytes).map_err(|cause| FileError::decode(path, cause))?;
    let (mut waiting, mut largest) = (file.ifds, (0, 0));
    for _ in 0..MOST_IMAGES {
        let Some(image) = waiting.pop() else { return Ok(largest) };
        if let [Some(width), Some(height)] =
            [tags::IMAGE_WIDTH, tags::IMAGE_LENGTH].map(|tag| image.get_u32(tag))
        {
            let size = (width as usize, height as usize);
            check_size(path, size)?;
            largest = if size.0 * size.1 > largest.0 * largest.1 { size } else { largest };
        }
        let offsets =
            image.get_u64_vec(tags::SUB_IFDS).unwrap_or_default().into_iter().take(MOST_IMAGES);
        waiting.extend(
            offsets.flat_map(|offset| {
                gamut_ifd::read_ifd_at(&bytes, offset, file.order, file.variant)
            }),
        );
    }
    Err(FileError::decode(path, format!("it holds over {MOST_IMAGES} images")))
}

/// Codes are stretched to 16 bits, so that files with different levels make one bracket.
pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<(Frame, Colour), FileError> {
    let decoder = DngDecoder::new();
    let dng = contained(path, || {
        decoder.decode(bytes).or_else(|_| decoder.decode(&with_defaults(bytes)?))
    })?;
    let linear = contained(path, || dng.raw.to_linear())?;
    let (width, height) = (linear.width as usize, linear.height as usize);
    check_size(path, (width, height))?;
    let crop = dng.raw.default_crop().map(|(origin, size)| {
        [0, 1].map(|i| origin[i] as usize..origin[i] as usize + size[i] as usize)
    });
    let fits = |[columns, rows]: &[std::ops::Range<usize>; 2]| {
        columns.end <= width && rows.end <= height && columns.len() * rows.len() > 0
    };
    let [columns, rows] = crop.filter(fits).unwrap_or([0..width, 0..height]);
    let code = |x: usize, y: usize, c: usize| {
        let pixel = (rows.start + y) * width + columns.start + x;
        (linear.samples[pixel * usize::from(linear.samples_per_pixel) + c] * 65_535.0 + 0.5) as u16
    };
    let grey = || {
        Image::from_rows(columns.len(), rows.len(), |y| {
            (0..columns.len()).map(|x| code(x, y, 0)).collect()
        })
    };
    let frame = match dng.raw.photometry() {
        RawPhotometry::Cfa { repeat: (2, 2), pattern, plane_color, .. } => {
            let colour = |x: usize, y: usize| {
                plane_color.get(usize::from(
                    *pattern.get((rows.start + y) % 2 * 2 + (columns.start + x) % 2)?,
                ))
            };
            let is_it = |own: &BayerPattern| {
                (0..4).all(|i| {
                    colour(i % 2, i / 2)
                        .is_some_and(|&c| usize::from(c) == own.channel_at(i % 2, i / 2))
                })
            };
            BayerPattern::ALL.into_iter().find(is_it).map(|pattern| Frame::Bayer(grey(), pattern))
        }
        RawPhotometry::LinearRaw { planes: 1 } => Some(Frame::Mono(grey())),
        RawPhotometry::LinearRaw { planes: 3 } => {
            Some(Frame::Rgb(Image::from_rows(columns.len(), rows.len(), |y| {
                (0..columns.len()).map(|x| [0, 1, 2].map(|c| code(x, y, c))).collect()
            })))
        }
        _ => None,
    };
    Ok((
        frame.ok_or_else(|| FileError::decode(path, "its sensor has no Bayer pattern"))?,
        colour(&dng.profile),
    ))
}

/// The decoder insists on tags that the format lets a file leave out, or mark as unknown.
fn with_defaults(bytes: &[u8]) -> gamut_dng::Result<Vec<u8>> {
    const D65: u16 = 21;
    let mut file = DngRewrite::open(bytes)?;
    let first = &mut file.file_mut().ifds[0];
    if first.get_u32(tags::CALIBRATION_ILLUMINANT1).unwrap_or(0) == 0 {
        first.set(tags::CALIBRATION_ILLUMINANT1, Value::Short(vec![D65]));
    }
    if first.get(tags::AS_SHOT_NEUTRAL).is_none() {
        first.set(tags::AS_SHOT_NEUTRAL, Value::Rational(vec![(1, 1); 3]));
    }
    if first.get(tags::COLOR_MATRIX1).is_none() {
        let srgb = Matrix3d { v: XYZ_OF_SRGB }.inverse().v;
        first.set(
            tags::COLOR_MATRIX1,
            Value::SRational(
                srgb.as_flattened().iter().map(|k| ((k * 1e4) as i32, 10_000)).collect(),
            ),
        );
    }
    Ok(file.write()?.bytes)
}

/// The matrix is the one for daylight, which white balance adapts.
fn colour(profile: &CameraProfile) -> Colour {
    let neutral = profile.as_shot_neutral();
    let gains = neutral.map(|own| neutral.iter().copied().fold(0.0, f64::max) / own);
    let is_daylight = profile.calibration_illuminant1() == CalibrationIlluminant::D65;
    let camera_of_xyz = profile
        .second_illuminant()
        .filter(|_| !is_daylight)
        .map_or(profile.color_matrix1(), |second| &second.0);
    let camera_of_xyz = Matrix3d {
        v: [0, 1, 2].map(|row| [0, 1, 2].map(|column| camera_of_xyz[3 * row + column])),
    };
    let white_keeping = camera_of_xyz
        .mat_mul(Matrix3d { v: XYZ_OF_SRGB })
        .v
        .map(|row| row.map(|k| k / row.iter().sum::<f64>()));
    Colour {
        is_linear: true,
        white_balance: Some(gains)
            .filter(|gains| gains.iter().all(|gain| (1.0..=16.0).contains(gain))),
        matrix: Some(Matrix3d { v: white_keeping }.inverse().v).filter(is_plausible),
    }
}

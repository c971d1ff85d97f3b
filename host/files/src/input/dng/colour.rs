//! A DNG's white balance and colour matrix, from the tags of the specification's chapter 6.

use gamut_dng::tags;

use crate::Colour;
use crate::colour_space::{Matrix, Primaries, applied, diagonal, inverse, product, xyz_of};
use crate::input::colour::is_plausible;
use crate::tiff_directory::Directory;

const DAYLIGHT_KELVIN: f64 = 6500.0;
/// What a recipe takes.
const LARGEST_GAIN: f64 = 16.0;

/// The camera under one light.
struct Calibration {
    /// The reciprocal of that light's temperature, in which matrices are interpolated.
    warmth: f64,
    camera_of_xyz: Matrix,
}

/// The matrix is the one for daylight, which white balance adapts. LibRaw does the same.
pub(crate) fn read(tags: &Directory, is_grey: bool, notices: &mut Vec<String>) -> Colour {
    let plain = Colour { is_linear: true, ..Colour::default() };
    if is_grey {
        return plain;
    }
    let calibrations = calibrations(tags);
    let from_daylight = |own: &&Calibration| (own.warmth - 1.0 / DAYLIGHT_KELVIN).abs();
    let daylight = calibrations.iter().min_by(|a, b| from_daylight(a).total_cmp(&from_daylight(b)));
    let matrix = daylight.map(|daylight| {
        let camera_of_srgb = product(daylight.camera_of_xyz, Primaries::SRGB.to_xyz());
        inverse(camera_of_srgb.map(|row| row.map(|k| k / row.iter().sum::<f64>())))
    });

    let neutral = tags.array(tags::AS_SHOT_NEUTRAL).or_else(|| {
        let white = tags.array(tags::AS_SHOT_WHITE_XY).unwrap_or(Primaries::SRGB.white());
        Some(applied(interpolated(&calibrations, white)?, xyz_of(white)))
    });
    let gains = neutral.map(|n| n.map(|own| n.into_iter().fold(0.0, f64::max) / own));
    let white_balance = gains.filter(|g| g.iter().all(|gain| (1.0..=LARGEST_GAIN).contains(gain)));
    if gains.is_some() && white_balance.is_none() {
        notices.push("the files' white balance is out of range; --white-balance gives one".into());
    }
    Colour { white_balance, matrix: matrix.filter(is_plausible), ..plain }
}

/// The coolest light's comes first.
fn calibrations(tags: &Directory) -> Vec<Calibration> {
    let matrix = |tag| tags.array::<9>(tag).and_then(|k| Matrix::try_from(k.as_chunks().0).ok());
    let balance = diagonal(tags.array(tags::ANALOG_BALANCE).unwrap_or([1.0; 3]));
    let sets = [
        [tags::CALIBRATION_ILLUMINANT1, tags::COLOR_MATRIX1, tags::CAMERA_CALIBRATION1],
        [tags::CALIBRATION_ILLUMINANT2, tags::COLOR_MATRIX2, tags::CAMERA_CALIBRATION2],
        [tags::CALIBRATION_ILLUMINANT3, tags::COLOR_MATRIX3, tags::CAMERA_CALIBRATION3],
    ];
    let calibration = |[light, of_model, of_unit]: [u16; 3]| {
        let unit = product(balance, matrix(of_unit).unwrap_or(diagonal([1.0; 3])));
        let warmth = 1.0 / kelvin_of_light(tags.whole(light));
        Some(Calibration { warmth, camera_of_xyz: product(unit, matrix(of_model)?) })
    };
    let mut found: Vec<_> = sets.into_iter().filter_map(calibration).collect();
    found.sort_by(|a, b| a.warmth.total_cmp(&b.warmth));
    found
}

/// The camera's matrix under a light of chromaticity `xy`.
fn interpolated(calibrations: &[Calibration], xy: [f64; 2]) -> Option<Matrix> {
    let warmth = 1.0 / kelvin_of_white(xy);
    let Some([cool, warm]) = calibrations.windows(2).find(|pair| warmth < pair[1].warmth) else {
        return calibrations.last().map(|warmest| warmest.camera_of_xyz);
    };
    let share = ((warmth - cool.warmth) / (warm.warmth - cool.warmth)).max(0.0);
    let mixed = |row: usize, column: usize| {
        (1.0 - share) * cool.camera_of_xyz[row][column] + share * warm.camera_of_xyz[row][column]
    };
    Some([0, 1, 2].map(|row| [0, 1, 2].map(|column| mixed(row, column))))
}

/// McCamy's cubic for the correlated colour temperature.
fn kelvin_of_white([x, y]: [f64; 2]) -> f64 {
    let slope = (x - 0.332) / (0.1858 - y);
    ((449.0 * slope + 3525.0) * slope + 6823.3) * slope + 5520.33
}

/// By EXIF's LightSource code. An unknown light is taken for daylight.
fn kelvin_of_light(code: Option<usize>) -> f64 {
    match code {
        Some(3 | 17) => 2850.0,
        Some(16) => 2925.0,
        Some(24) => 3200.0,
        Some(15) => 3525.0,
        Some(2 | 14) => 4150.0,
        Some(13 | 23) => 5000.0,
        Some(1 | 4 | 9 | 18 | 20) => 5500.0,
        Some(12) => 6400.0,
        Some(11 | 22) => 7500.0,
        _ => DAYLIGHT_KELVIN,
    }
}

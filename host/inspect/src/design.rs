//! Sizes a camera array for a conveyor, by equations 9.1 to 9.6 of the thesis.

use serde::Serialize;

/// Green light.
const WAVELENGTH_MM: f64 = 550e-6;
/// Where the apertures of machine-vision lenses end.
const LARGEST_F_NUMBER: f64 = 22.0;

/// What the line and the task demand. Every number is above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Requirements {
    /// The widest board.
    pub board_width_mm: f64,
    /// The conveyor's speed.
    pub speed_mm_per_s: f64,
    /// On the board.
    pub pixels_per_mm: f64,
    /// Pixels across and along the conveyor.
    pub sensor: (usize, usize),
    /// Across the conveyor.
    pub sensor_width_mm: f64,
    /// From the sensor to the board.
    pub distance_mm: f64,
    /// How many frames show each point, across and along the conveyor.
    pub multiplicity: [f64; 2],
    /// The tallest part.
    pub depth_of_field_mm: f64,
    /// The largest circle of confusion.
    pub defocus_pixels: f64,
    /// How far the board may move in an exposure.
    pub blur_pixels: f64,
    /// As they are sent.
    pub bits_per_pixel: f64,
    /// The cameras at hand, if their number is fixed.
    pub cameras: Option<usize>,
    /// A camera's highest frame rate, if it is known.
    pub frame_rate_limit: Option<f64>,
    /// What a camera's link carries.
    pub link_mbit_per_s: f64,
}

/// An array that meets them, as far as one can.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Design {
    /// The number given, or else the fewest that suffice.
    pub cameras: usize,
    /// Before rounding up.
    pub cameras_exact: f64,
    /// The multiplicity across the conveyor that they give.
    pub overlap: f64,
    /// The same with one camera fewer, unless there is only one.
    pub overlap_with_one_fewer: Option<f64>,
    /// One camera's, across and along the conveyor.
    pub field_of_view_mm: [f64; 2],
    /// Equation 9.1.
    pub focal_length_mm: f64,
    /// Equation 9.3; none if the parts reach the camera.
    pub f_number: Option<f64>,
    /// Equation 9.5.
    pub max_shutter_s: f64,
    /// Equation 9.6.
    pub min_frame_rate: f64,
    /// Of all the cameras together.
    pub data_rate_mbit_per_s: f64,
    /// Each requirement that cannot be met, and why.
    pub unmet: Vec<String>,
}

/// Works the equations.
pub fn design(needs: &Requirements) -> Design {
    let Requirements { pixels_per_mm, distance_mm: distance, depth_of_field_mm: depth, .. } =
        *needs;
    let (columns, rows) = (needs.sensor.0 as f64, needs.sensor.1 as f64);
    let (view, pixel_speed) = (columns / pixels_per_mm, needs.speed_mm_per_s * pixels_per_mm);
    let cameras_exact = needs.board_width_mm * needs.multiplicity[0] / view;
    // A product that is whole but for rounding needs no further camera.
    let fewest = (cameras_exact - 1e-9).ceil().max(1.0) as usize;
    let cameras = needs.cameras.unwrap_or(fewest);
    let overlap_of = |cameras: usize| cameras as f64 * view / needs.board_width_mm;
    let focal = distance / (1.0 + view / needs.sensor_width_mm);
    let circle = needs.defocus_pixels * needs.sensor_width_mm / columns;
    let f_number = (depth < distance)
        .then(|| depth * focal * focal / (circle * (distance - focal) * (distance - depth)));
    let max_shutter_s = needs.blur_pixels / pixel_speed;
    let rate = pixel_speed / rows * needs.multiplicity[1];
    let each_mbit = columns * rows * needs.bits_per_pixel * rate / 1e6;

    let mut unmet = Vec::new();
    if cameras < fewest {
        let given = overlap_of(cameras);
        unmet.push(format!("overlap: {cameras} cameras give {given:.3}, and {fewest} are needed"));
    }
    // Rayleigh's limit, at the working aperture.
    let diffraction = |n: f64| 1.22 * WAVELENGTH_MM * n * distance / (distance - focal);
    match f_number {
        None => unmet.push("depth of field: the tallest part reaches the camera".into()),
        Some(n) if n > LARGEST_F_NUMBER => unmet.push(format!(
            "depth of field: it needs f/{n:.1}, and lenses close to f/{LARGEST_F_NUMBER}"
        )),
        Some(n) if diffraction(n) > circle => unmet.push(format!(
            "depth of field: at f/{n:.1}, diffraction blurs by {:.1} pixels",
            diffraction(n) / circle * needs.defocus_pixels
        )),
        Some(_) => {}
    }
    if let Some(limit) = needs.frame_rate_limit.filter(|&limit| rate > limit) {
        unmet.push(format!("frame rate: it needs {rate:.2} fps, and the cameras give {limit}"));
    }
    if each_mbit > needs.link_mbit_per_s {
        let link = needs.link_mbit_per_s;
        unmet.push(format!("data rate: a camera sends {each_mbit:.0} Mbit/s on a link of {link}"));
    }
    Design {
        cameras,
        cameras_exact,
        overlap: overlap_of(cameras),
        overlap_with_one_fewer: (cameras > 1).then(|| overlap_of(cameras - 1)),
        field_of_view_mm: [view, rows / pixels_per_mm],
        focal_length_mm: focal,
        f_number,
        max_shutter_s: max_shutter_s.min(1.0 / rate),
        min_frame_rate: rate,
        data_rate_mbit_per_s: each_mbit * cameras as f64,
        unmet,
    }
}

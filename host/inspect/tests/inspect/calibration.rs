//! A camera's homography from the calibration board.

use hdrcam_inspect::calibration::calibrate;
use hdrcam_inspect::simulate::PITCH_MM;
use hdrcam_inspect::{InspectError, Point, RigCamera, Shot};
use hdrcam_model::{Image, Response, Srgb8};

use crate::support::{options, simulation};

fn camera_of(picture: &Srgb8) -> Result<RigCamera, InspectError> {
    let radiance = picture
        .map(|pixel| pixel.map(|code| Response::Srgb.signal(f64::from(code) / 255.0) as f32));
    calibrate(&Shot::of_radiance("board.png".into(), &radiance), PITCH_MM)
}

#[test]
fn any_piece_of_the_board_either_way_up_gives_the_same_coordinates() {
    let picture = &simulation(options(1)).calibration_frames()[0];
    let whole = camera_of(picture).unwrap();
    assert!(whole.residual_px < 0.1 && (whole.pixels_per_mm() - 9.0).abs() < 0.06, "{whole:?}");
    let turned = Image::from_fn(300, 280, |x, y| picture.at(600 - y, 100 + x));
    let (piece, at) = (camera_of(&turned).unwrap(), Point::new(150.0, 120.0));
    let there = whole.homography.apply(piece.homography.inverse().apply(at));
    assert!((there - Point::new(600.0 - at.y, 100.0 + at.x)).norm() < 0.1, "{there}");
}

#[test]
fn too_few_dots_and_a_mirror_image_are_refused() {
    let picture = &simulation(options(1)).calibration_frames()[0];
    let mirrored = Image::from_fn(640, 440, |x, y| picture.at(639 - x, y));
    for (picture, cause) in [
        (picture.crop(0..150, 0..150), "too few"),
        (picture.crop(0..1, 0..1), "too few"),
        (mirrored, "mirrored"),
    ] {
        let said = camera_of(&picture).unwrap_err().to_string();
        assert!(said.contains("board.png") && said.contains(cause), "{said}");
    }
}

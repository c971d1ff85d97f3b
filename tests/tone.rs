//! Tone mapping, on every engine.

use hdrcam_model::Image;

use crate::support::*;

#[test]
fn black_stays_dark_and_any_other_constant_frame_shows_as_the_key() {
    for (code, expected) in [(0, 0..=20), (90, 108..=110), (255, 108..=110)] {
        let folder = Folder::with_rgb(&[(0.01, Image::from_fn(9, 5, |_, _| [code; 3]))]);
        for engine in ENGINES {
            let (_, picture) = folder.merge(&format!("--engine {engine}"));
            let is_right = |value| expected.contains(value);
            assert!(
                picture.pixels().as_flattened().iter().all(is_right),
                "{engine}: {:?}",
                picture.at(0, 0)
            );
        }
    }
}

#[test]
fn a_ramp_rises_and_follows_float_at_the_ends_of_key_and_white_point() {
    let ramp = Image::from_fn(96, 3, |x, _| [(x as f32 / 8.0 - 5.5).exp2(); 3]);
    let folder = photograph(&ramp, &[0.01, 0.1, 1.0]);
    for (key, white) in [(0.001, 1), (0.001, 10_000), (1.0, 1), (1.0, 10_000)] {
        let flags = format!("--response linear --key {key} --white-point {white}");
        let [float, model, rtl] =
            ENGINES.map(|engine| folder.merge(&format!("{flags} --engine {engine}")).1);
        assert_eq!(rtl, model);
        assert!(float.row(1).is_sorted() && float.at(0, 1) < float.at(95, 1), "{flags}");
        let mut pairs = float.pixels().as_flattened().iter().zip(model.pixels().as_flattened());
        assert!(pairs.all(|(a, b)| a.abs_diff(*b) <= 1), "{flags}");
    }
}

#[test]
fn the_matrix_mixes_the_picture_and_leaves_the_radiance() {
    let folder = Folder::with_rgb(&[(1.0, Image::from_fn(4, 4, |_, _| [200, 120, 40]))]);
    for engine in ENGINES {
        let (radiance, picture) = folder.merge(&format!("--engine {engine}"));
        let (same, mixed) = folder.merge(&format!("--engine {engine} --matrix 0,0,1,1,0,0,-1,0,0"));
        let [red, _, blue] = picture.at(1, 1);
        assert_eq!((same, mixed.at(1, 1)), (radiance, [blue, red, 0]));
    }
}

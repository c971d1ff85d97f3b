use hdrcam_algorithms::flicker::{Deflicker, brightness, flickering, noticeable};
use hdrcam_model::{Image, Srgb8};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

fn ramp(top: f64) -> Srgb8 {
    Image::from_fn(64, 4, |x, _| [(top * (x + 16) as f64 / 80.0) as u8; 3])
}

#[test]
fn the_measure_is_the_thesiss() {
    assert!((brightness(&Image::new(2, 1, vec![[3; 3], [63; 3]])) - 16.0).abs() < 1e-9);
    assert!((noticeable(100.0) - 9.75).abs() < 0.01);
    assert_eq!(flickering(&[100.0, 109.0, 120.0, 120.0, 100.0]), [2, 4]);
}

#[test]
fn a_slow_change_is_left_alone() {
    let mut deflicker = Deflicker::default();
    for top in (60..250).step_by(5) {
        let mut picture = ramp(top.into());
        assert!(deflicker.correct(&mut picture).is_none() && picture == ramp(top.into()));
    }
}

#[test]
fn any_jumps_are_removed_and_the_picture_catches_up() {
    let (mut random, mut deflicker, mut seen) =
        (SmallRng::seed_from_u64(1), Deflicker::default(), Vec::new());
    for _ in 0..60 {
        let own = ramp([0.0, 2000.0, random.random_range(0.0..300.0)][random.random_range(0..3)]);
        let corrected = (0..80).take_while(|_| {
            let mut picture = own.clone();
            let correction = deflicker.correct(&mut picture);
            seen.push(brightness(&picture));
            correction.is_some()
        });
        assert!(corrected.count() < 80);
    }
    assert_eq!(flickering(&seen), []);
}

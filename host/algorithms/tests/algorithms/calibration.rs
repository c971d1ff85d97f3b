use hdrcam_algorithms::calibration::{CalibrationError, Method, calibrate, check_times};
use hdrcam_model::{Bracket, Image, Levels, Recipe, Shutter};

use crate::camera::{scene, shoot, srgb};

const LEVELS: Levels = Levels { black: 0, white: 255 };
const METHODS: [Method; 4] =
    [Method::Debevec, Method::MannPicard, Method::MitsunagaNayar, Method::GrossbergNayar];

/// A toe and a shoulder, as cameras give their JPEGs.
fn contrasty(signal: f64) -> f64 {
    let plain = srgb(signal);
    0.5 * plain + 0.5 * plain * plain * (3.0 - 2.0 * plain)
}

/// The rows are those of `make stills`. Only the scale is fitted.
#[test]
fn each_method_recovers_each_curve_within_a_twentieth_of_a_stop() {
    type Curve = fn(f64) -> f64;
    let curves: [(&str, Curve); 4] = [
        ("sRGB", srgb),
        ("gamma 2.6", |s| s.powf(1.0 / 2.6)),
        ("linear", |s| s),
        ("an S-curve", contrasty),
    ];
    let (scene, mut worst) = (scene(400, 300), 0.0_f64);
    for (name, curve) in curves {
        let brackets = [&[1.0, 3.0, 9.0, 27.0, 81.0][..], &[1.0, 8.0, 64.0]]
            .map(|times| shoot(times, curve, |_| scene.clone()));
        let error = |bracket: &Bracket, method| {
            let found = calibrate(bracket, LEVELS, method).unwrap().response();
            let signals = (0..2000)
                .map(|i| (f64::from(i) / 1999.0).powi(2))
                .filter(|&s| (20.0..=240.0).contains(&(255.0 * curve(s))));
            let stops =
                Vec::from_iter(signals.map(|signal| (found.signal(curve(signal)) / signal).log2()));
            let mean = stops.iter().sum::<f64>() / stops.len() as f64;
            (stops.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / stops.len() as f64).sqrt()
        };
        let errors =
            brackets.each_ref().map(|bracket| METHODS.map(|method| error(bracket, method)));
        println!("\n| {name} | {:.3?} | {:.3?} |", errors[0], errors[1]);
        worst = errors.into_iter().flatten().fold(worst, f64::max);
    }
    assert!(worst < 0.05);
}

#[test]
fn histograms_need_no_registration() {
    let scene = scene(400, 300);
    let rolled = |k: usize| Image::from_fn(400, 300, |x, y| scene.at((x + 90 * k) % 400, y));
    let bracket = shoot(&[1.0, 4.0, 16.0, 64.0], contrasty, rolled);
    let found = calibrate(&bracket, LEVELS, Method::GrossbergNayar).unwrap().response();
    assert!(
        (found.signal(contrasty(0.5)) / found.signal(contrasty(0.05)) / 10.0).log2().abs() < 0.1
    );
    assert!(matches!(
        calibrate(&bracket, LEVELS, Method::Debevec),
        Err(CalibrationError::Unexplained(_))
    ));
}

#[test]
fn a_poor_bracket_says_what_it_lacks() {
    let (varied, wall) = (scene(100, 80), Image::from_fn(100, 80, |_, _| [0.05; 3]));
    for method in METHODS {
        let fault = |times: &[f64], scene: &hdrcam_model::Radiance| {
            calibrate(&shoot(times, srgb, |_| scene.clone()), LEVELS, method).unwrap_err()
        };
        assert_eq!(fault(&[8.0, 8.0], &varied), CalibrationError::OneTime);
        assert_eq!(fault(&[1e-6, 1e5], &varied), CalibrationError::FewPixels);
        assert!(matches!(
            fault(&[1.0, 4.0], &wall),
            CalibrationError::FewCodes(_) | CalibrationError::FewPixels
        ));
    }
}

#[test]
fn times_that_are_equal_reversed_or_far_off_contradict_the_pixels() {
    let true_one = shoot(&[2.0, 8.0, 32.0], contrasty, |_| scene(200, 150));
    let check = |times: [f64; 3]| {
        let mut exposures = true_one.exposures().to_vec();
        exposures
            .iter_mut()
            .zip(times)
            .for_each(|(own, time)| own.shutter = Shutter::from_seconds(time).unwrap());
        let bracket = Bracket::new(exposures, 8).unwrap();
        check_times(&bracket, &Recipe::for_bracket(&bracket)).is_ok()
    };
    assert_eq!(
        [[2.0, 8.0, 32.0], [1.0, 3.0, 9.0], [1.0; 3], [32.0, 8.0, 2.0], [1e-3, 8.0, 32.0]]
            .map(check),
        [true, true, false, false, false]
    );
}

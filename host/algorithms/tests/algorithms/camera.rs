//! A simulated scene, and a camera with any curve.

use hdrcam_model::{Bracket, Exposure, Frame, Image, Noise, Radiance, Response, Shutter};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// Tiles and waves over ten stops up to 1, defined between the pixels too.
pub fn light(x: f64, y: f64) -> [f32; 3] {
    let tiles =
        (3.0 * (x / 7.3 + (y / 31.0).sin()).sin() * (y / 5.1 + (x / 23.0).cos()).sin()).tanh();
    let stops = 4.2 * (x / 71.0 + y / 113.0).sin() * (y / 97.0).cos() + 0.7 * tiles - 5.0;
    [0.3 * (x / 40.0).sin(), 0.0, 0.3 * (y / 50.0).cos()].map(|tint| (stops + tint).exp2() as f32)
}

pub fn scene(width: usize, height: usize) -> Radiance {
    Image::from_fn(width, height, |x, y| light(x as f64, y as f64))
}

pub fn srgb(signal: f64) -> f64 {
    Response::Srgb.code(signal)
}

/// 8-bit frames with the default noise, of `scene(k)` for `times[k]` seconds.
pub fn shoot(
    times: &[f64],
    curve: impl Fn(f64) -> f64,
    scene: impl Fn(usize) -> Radiance,
) -> Bracket {
    let mut random = SmallRng::seed_from_u64(1);
    let exposure = |(k, &time): (usize, &f64)| {
        let scene = scene(k);
        let mut code = |light: f32| {
            let (signal, normal) = (
                f64::from(light) * time,
                (0..3).map(|_| random.random_range(-1.0..1.0)).sum::<f64>(),
            );
            (255.0
                * curve(
                    (signal + normal * Noise::default().variance(signal).sqrt()).clamp(0.0, 1.0),
                ))
            .round() as u16
        };
        let frame = Frame::Rgb(Image::from_fn(scene.width(), scene.height(), |x, y| {
            scene.at(x, y).map(&mut code)
        }));
        Exposure {
            name: format!("frame {k}"),
            frame,
            shutter: Shutter::from_seconds(time).unwrap(),
        }
    };
    Bracket::new(times.iter().enumerate().map(exposure).collect(), 8).unwrap()
}

/// The share of pixels whose green is over half a stop from the truth's.
pub fn share_wrong(radiance: &Radiance, truth: &Radiance) -> f64 {
    let pairs = radiance.pixels().iter().zip(truth.pixels());
    pairs.filter(|(own, truth)| (own[1] / truth[1]).log2().abs() > 0.5).count() as f64
        / truth.pixels().len() as f64
}

//! What a camera makes of the light: vignetting, noise, clipping and 8-bit sRGB.

use std::sync::LazyLock;

use hdrcam_model::{Image, Response, Srgb8};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::canvas::Colour;
use crate::geometry::Bounds;
use crate::{Point, RigCamera};

/// In electrons.
const FULL_WELL: f32 = 10_000.0;
const READ_NOISE: f32 = 8.0;
/// The share of the light that is lost in a corner.
const VIGNETTING: f64 = 0.15;
const LEVELS: usize = 1 << 14;

static CODES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let code = |level: usize| {
        (Response::Srgb.code(level as f64 / (LEVELS - 1) as f64) * 255.0).round() as u8
    };
    (0..LEVELS).map(code).collect()
});

/// `signal` gives the light from a point of the tester's plane, as a share of white. It is also
/// told where in the frame that is, with the corners at a distance of 1.
pub(super) fn expose(
    camera: &RigCamera,
    seed: u64,
    signal: impl Fn(Point, Point) -> Colour + Sync,
) -> Srgb8 {
    let ((width, height), back) = (camera.size, camera.homography.inverse());
    let middle = Bounds::of_image(camera.size).centre();
    let (codes, reach) = (&*CODES, 1.0 / middle.norm());
    Image::from_rows(width, height, |y| {
        let mut random = SmallRng::seed_from_u64(seed.wrapping_add(y as u64));
        let pixel = |x: usize| {
            let place = Point::new(x as f64, y as f64);
            let aside = (place - middle) * reach;
            let passed = (1.0 - VIGNETTING * aside.norm_squared()) as f32;
            signal(back.apply(place), aside).map(|signal| {
                let electrons = signal * passed * FULL_WELL;
                let noise = normal(&mut random) * (electrons + READ_NOISE * READ_NOISE).sqrt();
                codes[(((electrons + noise) / FULL_WELL * LEVELS as f32) as usize).min(LEVELS - 1)]
            })
        };
        (0..width).map(pixel).collect()
    })
}

/// The sum of four even draws, which is near enough to a standard normal one.
fn normal(random: &mut SmallRng) -> f32 {
    let sum: u32 = random.random::<u32>().to_le_bytes().into_iter().map(u32::from).sum();
    (sum as f32 - 510.0) / 147.8
}

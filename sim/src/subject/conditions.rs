//! What changes from frame to frame.

use std::f64::consts::TAU;

use hdrcam_model::camera::Shift;
use rand::{Rng, SeedableRng, rngs::SmallRng};

/// Seconds in which the object goes there and back, at a motion of 1.
const RETURN_TRIP: f64 = 2.0;
/// Seconds from one dimming to the next.
const LIGHT_CYCLE: f64 = 4.0;
/// A hand's drift, sway and tremor: hertz, and share of the shake.
const SHAKES: [(f64, f64); 3] = [(0.7, 0.5), (2.3, 0.3), (8.9, 0.2)];

/// How a scene is filmed. By default the object moves and the sensor has its noise, on a tripod
/// in steady light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The speed of the room's train, or of a ball before a map: at 1 it goes there and back in
    /// two seconds. At 0 the train stands, and there is no ball.
    pub motion: f64,
    /// The most pixels by which the camera strays, along each axis.
    pub shake: u8,
    /// Stops by which the light dims, for two seconds in every four. Negative stops brighten it.
    pub light: f64,
    /// If not 0, the light is switched instead, each time that so many seconds have passed.
    pub switch: f64,
    /// If not 0, the camera sees a part of the scene, and takes so many seconds to pan across
    /// it. It rests as long at each end, starting at the right.
    pub pan: f64,
    /// The noise, as a multiple of the sensor's own.
    pub noise: f64,
    /// Decides the noise and the path of the shake.
    pub seed: u64,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { motion: 1.0, noise: 1.0, ..Self::STILL }
    }
}

impl Conditions {
    /// Nothing changes, and there is no noise.
    pub const STILL: Self =
        Self { motion: 0.0, shake: 0, light: 0.0, switch: 0.0, pan: 0.0, noise: 0.0, seed: 0 };

    /// How far the object is to the left, from -1 to 1.
    pub(super) fn swing(&self, seconds: f64) -> f32 {
        (TAU * self.motion * seconds / RETURN_TRIP).sin() as f32
    }

    /// What the light is multiplied by.
    pub(super) fn brightness(&self, seconds: f64) -> f32 {
        let dimmed = if self.switch > 0.0 {
            (seconds / self.switch).floor().max(0.0) % 2.0
        } else {
            // A cosine with its peaks cut off: each change takes a third of a second.
            (0.5 - 2.0 * (TAU * seconds / LIGHT_CYCLE).cos()).clamp(0.0, 1.0)
        };
        (-self.light * dimmed).exp2() as f32
    }

    /// The pixels of the scene, besides a picture of `size` and its shake, across and down.
    pub(super) fn unseen(&self, size: (usize, usize)) -> [usize; 2] {
        if self.pan > 0.0 { [size.0 * 3 / 2, size.1 * 4 / 5] } else { [0; 2] }
    }

    /// The pixels by which a picture of `size` is right of the scene's left end.
    pub(super) fn panned(&self, size: (usize, usize), seconds: f64) -> usize {
        if self.pan <= 0.0 {
            return 0;
        }
        let phase = (seconds / self.pan).rem_euclid(4.0);
        let part = 1.0 - (phase - 1.0).min(4.0 - phase).clamp(0.0, 1.0);
        (self.unseen(size)[0] as f64 * part * part * (3.0 - 2.0 * part)).round() as usize
    }

    pub(super) fn shift(&self, seconds: f64) -> Shift {
        let mut rng = SmallRng::seed_from_u64(self.seed);
        let mut axis = || {
            let wave = |(hertz, share): (f64, f64)| {
                share * (TAU * (hertz * seconds + rng.random::<f64>())).sin()
            };
            (f64::from(self.shake) * SHAKES.map(wave).iter().sum::<f64>()).round() as i32
        };
        Shift { dx: axis(), dy: axis() }
    }
}

//! A built-in scene: a toy train in a room with a sunlit window.
//!
//! It is ray traced without random numbers, so the only noise in a photograph is the sensor's.
//! Lengths are metres: x to the right, y up, z toward the window.

mod bookcase;
mod camera;
pub(crate) mod layers;
mod light;
mod noise;
mod outdoors;
mod shape;
mod table;
mod texture;
mod train;
mod vector;
mod walls;
mod world;

use crate::sensor::Sensor;
use hdrcam_model::{Bracket, Exposure, Radiance, Shutter};

/// Seconds that hold the window without clipping.
pub const SHORT_SHUTTER: f64 = MIDDLE_SHUTTER / 8.0;
/// Seconds that expose the room and the train well.
pub const MIDDLE_SHUTTER: f64 = 1.0 / 512.0;
/// Seconds that reach into the shadow under the table.
pub const LONG_SHUTTER: f64 = MIDDLE_SHUTTER * 8.0;
/// The three, shortest first and 3 stops apart.
pub const SHUTTERS: [f64; 3] = [SHORT_SHUTTER, MIDDLE_SHUTTER, LONG_SHUTTER];
/// Seconds from one frame to the next.
pub const FRAME_INTERVAL: f64 = 1.0 / 60.0;

/// The room at an instant, without motion blur. Only the train and its shadow depend on `seconds`.
///
/// # Panics
/// If `width` or `height` is 0.
pub fn room(width: usize, height: usize, seconds: f64) -> Radiance {
    render(train::at_frame(seconds / FRAME_INTERVAL), camera::View::new(width, height), 0)
}

/// The room with `train` on its track, from row `top` down.
fn render(train: Vec<world::Group>, view: camera::View, top: usize) -> Radiance {
    let groups =
        [train, vec![train::track()], table::groups(), bookcase::groups(), walls::groups()];
    let world = world::World::new(groups.into_iter().flatten().collect());
    // Lights and paints are stated as signal in the middle exposure.
    let signal = camera::render(&world, view, top);
    signal.map(|colour| (*colour * (1.0 / MIDDLE_SHUTTER as f32)).0)
}

/// The room through the default [`Sensor`]: exposure `n` of [`SHUTTERS`] is taken at
/// `n * FRAME_INTERVAL`, with seed `n`.
///
/// # Panics
/// If `width` or `height` is below 3, too small for a mosaic.
pub fn moving_bracket(width: usize, height: usize) -> Bracket {
    let sensor = Sensor::default();
    let exposure = |(index, name): (usize, &str)| {
        let shutter = Shutter::from_seconds(SHUTTERS[index]).expect("the shutters are in range");
        let scene = room(width, height, index as f64 * FRAME_INTERVAL);
        Exposure {
            name: name.to_owned(),
            frame: sensor.expose(&scene, shutter, index as u64),
            shutter,
        }
    };
    let exposures = ["short", "middle", "long"].into_iter().enumerate();
    Bracket::new(exposures.map(exposure).collect(), sensor.bits)
        .unwrap_or_else(|error| panic!("{error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(flags: impl ExactSizeIterator<Item = bool>) -> f64 {
        let count = flags.len();
        flags.filter(|&flag| flag).count() as f64 / count as f64
    }

    #[test]
    fn the_room_spans_more_than_the_sensors_ten_stops() {
        let scene = room(160, 128, 0.0);
        let mut green: Vec<f32> = scene.pixels().iter().map(|pixel| pixel[1]).collect();
        green.sort_by(f32::total_cmp);
        let outliers = green.len() / 200;
        let stops = (green[green.len() - outliers] / green[outliers]).log2();
        assert!((10.0..16.0).contains(&stops), "{stops} stops");
    }

    #[test]
    fn each_shutter_suits_its_part_of_the_room() {
        let bracket = moving_bracket(160, 128);
        let within = |index: usize, codes: std::ops::Range<u16>| {
            let samples = bracket.exposures()[index].frame.samples();
            share(samples.iter().map(|code| codes.contains(code)))
        };
        assert_eq!(within(0, 1023..1024), 0.0, "the short one never clips");
        assert!(within(1, 1023..1024) > 0.05, "the middle loses the window");
        assert!(within(1, 0..8) > 0.02, "and the shadows");
        assert!(within(1, 32..1000) > 0.6, "but holds the room");
        assert!(within(2, 0..8) < 0.01, "the long one holds the shadows");
    }

    #[test]
    fn the_train_moves_and_the_upper_half_stays_still() {
        let [before, after] = [0.0, FRAME_INTERVAL].map(|seconds| room(160, 128, seconds));
        let pairs = before.pixels().iter().zip(after.pixels());
        let changed = pairs.map(|(a, b)| (a[0] / b[0]).log2().abs() > 0.5);
        assert_eq!(share(changed.clone().take(160 * 64)), 0.0);
        assert!(share(changed) > 0.025);
    }

    #[test]
    fn any_size_and_moment_gives_finite_positive_radiance() {
        for (width, height, seconds) in [(1, 1, 0.0), (301, 3, -5.0), (2, 99, 1e6), (97, 55, 0.2)] {
            let scene = room(width, height, seconds);
            assert_eq!(scene.size(), (width, height));
            let samples = scene.pixels().as_flattened();
            assert!(samples.iter().all(|s| s.is_finite() && *s > 0.0));
        }
    }

    #[test]
    fn the_bracket_is_the_same_on_any_number_of_threads() {
        let on_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            pool.build().unwrap().install(|| moving_bracket(50, 40))
        };
        assert!(on_threads(1) == on_threads(3));
    }
}

use hdrcam_model::camera::SENSOR_PATTERN;

use super::*;
use crate::scene::{self, FRAME_INTERVAL, LONG_SHUTTER, MIDDLE_SHUTTER, SHORT_SHUTTER};

const SIZE: (usize, usize) = (96, 72);

fn shutter(seconds: f64) -> Shutter {
    Shutter::from_seconds(seconds).unwrap()
}

fn ramps() -> Radiance {
    Image::from_fn(SIZE.0, SIZE.1, |x, y| [x as f32, y as f32, (x * y % 97) as f32])
}

/// The share of pixels whose red differs by more than half a stop.
fn changed(a: &Radiance, b: &Radiance) -> f64 {
    let pairs = a.pixels().iter().zip(b.pixels());
    pairs.filter(|(a, b)| (a[0] / b[0]).log2().abs() > 0.5).count() as f64 / a.pixels().len() as f64
}

#[test]
fn a_still_map_is_sampled_exactly() {
    let subject = Subject::new(Scene::Map(ramps()), Conditions::STILL);
    assert!(subject.truth(SIZE, 1.3) == ramps());
    let expected = SENSOR_PATTERN.mosaic(&ramps()).map(|&v| (v / 64.0 * 1023.0).round() as u16);
    assert!(subject.expose(SIZE, 1.3, shutter(1.0 / 64.0), 5) == expected.map(|&c| c.min(1023)));
}

#[test]
fn the_sliding_train_is_where_ray_tracing_puts_it() {
    let subject = Subject::new(Scene::Room, Conditions::default());
    let size = (160, 128);
    // The middle of the run and its two ends.
    for (seconds, frame) in [(0.0, 1.0), (0.5, 5.0), (1.5, 13.0)] {
        let traced = scene::room(size.0, size.1, frame * FRAME_INTERVAL);
        let error = changed(&subject.truth(size, seconds), &traced);
        let motion = changed(&subject.truth(size, seconds + 0.7), &traced);
        assert!(error < motion / 3.0, "{error} against {motion} at {seconds} s");
    }
}

#[test]
fn a_ball_moves_before_a_map() {
    let grey = Scene::Map(Image::new(1, 1, vec![[50.0; 3]]));
    let subject = Subject::new(grey, Conditions::default());
    let moved = changed(&subject.truth(SIZE, 0.0), &subject.truth(SIZE, 0.5));
    assert!((0.02..0.06).contains(&moved), "{moved}");
}

#[test]
fn shake_moves_the_content_by_what_it_reports() {
    let subject = Subject::new(Scene::Map(ramps()), Conditions { shake: 6, ..Conditions::STILL });
    let centre = |seconds| {
        let Shift { dx: x, dy: y } = subject.shake(seconds);
        assert!(x.abs() <= 6 && y.abs() <= 6);
        subject.truth(SIZE, seconds).at((40 + x) as usize, (30 + y) as usize)
    };
    let moments = (0..60).map(|frame| f64::from(frame) / 30.0);
    assert!(moments.clone().all(|seconds| centre(seconds) == centre(0.0)));
    assert!(moments.clone().any(|seconds| subject.shake(seconds).dx > 2));
    assert!(moments.clone().any(|seconds| subject.shake(seconds).dy < -2));
}

#[test]
fn the_light_dims_by_its_stops_and_returns() {
    let subject = Subject::new(Scene::Map(ramps()), Conditions { light: 3.0, ..Conditions::STILL });
    assert_eq!([0.0, 2.0, 4.0].map(|s| subject.truth(SIZE, s).at(80, 0)[0]), [80.0, 10.0, 80.0]);
}

#[test]
fn noise_is_the_sensors_and_depends_on_the_seed_and_the_frame() {
    let take = |seed, frame| {
        let conditions = Conditions { noise: 1.0, seed, ..Conditions::STILL };
        let subject = Subject::new(Scene::Map(Image::new(1, 1, vec![[0.5; 3]])), conditions);
        subject.expose((256, 256), 0.0, shutter(1.0), frame)
    };
    let errors = take(1, 0).map(|&code| (f64::from(code) - 511.5) * 12_000.0 / 1023.0);
    let mean = |power| errors.pixels().iter().map(|e| e.powi(power)).sum::<f64>() / 65_536.0;
    assert!(mean(1).abs() < 1.5, "{} electrons", mean(1));
    assert!((mean(2) / (6000.0 + 9.5 * 9.5) - 1.0).abs() < 0.03, "{}", mean(2));
    assert!(take(1, 0) == take(1, 0));
    assert!(take(1, 0) != take(1, 1) && take(1, 0) != take(2, 0) && take(0, 1) != take(1, 0));
}

#[test]
fn metering_brackets_a_map_in_any_unit() {
    for unit in [1e-20, 1.0, 1e20] {
        let wedge = Image::from_fn(SIZE.0, SIZE.1, |x, _| [unit * (x as f32 / 8.0).exp2(); 3]);
        let subject = Subject::new(Scene::metered(&wedge), Conditions::STILL);
        let code = |seconds, x| subject.expose(SIZE, 0.0, shutter(seconds), 0).at(x, 0);
        assert!((500..1023).contains(&code(SHORT_SHUTTER, 94)));
        assert!((64..256).contains(&code(MIDDLE_SHUTTER, 48)));
        assert!(code(LONG_SHUTTER, 0) > 10);
    }
}

#[test]
fn any_map_and_size_gives_finite_radiance() {
    let odd = [f32::NAN, f32::INFINITY, -1.0, f32::MAX, 0.0, 1e-40];
    let maps = odd.map(|value| Image::new(3, 1, vec![[value; 3], [0.0; 3], [value, 0.0, 1.0]]));
    let scenes = maps.into_iter().flat_map(|map| [Scene::metered(&map), Scene::Map(map)]);
    let black = Scene::metered(&Image::new(1, 1, vec![[0.0; 3]]));
    for scene in scenes.chain([black, Scene::Room]) {
        let subject = Subject::new(scene, Conditions { light: 2.0, ..Conditions::default() });
        for size in [(1, 1), (16, 16), (2, 99), (301, 3)] {
            let truth = subject.truth(size, 0.9);
            assert!(truth.pixels().as_flattened().iter().all(|v| v.is_finite() && *v >= 0.0));
            assert!(subject.expose(size, 0.9, shutter(1.0), 0).pixels().iter().all(|&c| c < 1024));
        }
    }
}

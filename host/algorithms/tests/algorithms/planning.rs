use hdrcam_algorithms::planning::{Limits, LogHistogram, Planner, contribution, coverage, plan};
use hdrcam_model::Image;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// Equally many pixels at each of `stops`.
fn scene(stops: &[f32]) -> LogHistogram {
    LogHistogram::of_radiance(&Image::from_fn(stops.len(), 1, |x, _| [stops[x].exp2(); 3])).unwrap()
}

#[test]
fn a_contribution_peaks_at_one_and_is_nothing_at_both_ends() {
    let peak = (0..4000).map(|step| contribution(f64::from(step) / -1000.0)).fold(0.0, f64::max);
    assert!(
        peak > 0.9999
            && contribution(0.0) < 1e-9
            && contribution(3.0) < 1e-9
            && contribution(-12.0) < 0.001
    );
}

#[test]
fn each_mode_of_a_scene_gets_an_exposure_and_the_brightest_comes_first() {
    let histogram = scene(&[2.0, 2.0, 2.0, 8.0, 8.0, 14.0]);
    let shutters = plan(&histogram, &Limits::default());
    assert_eq!(shutters.len(), 3);
    for (time, stops) in shutters.iter().zip([14.0, 8.0, 2.0]) {
        assert!(contribution(stops + time.log2()) > 0.97, "{shutters:?}");
    }
    assert_eq!(plan(&histogram, &Limits { count: 1, ..Limits::default() }), shutters[..1]);
    assert_eq!(
        plan(&histogram, &Limits { coverage: 0.6, ..Limits::default() }),
        [shutters[0], shutters[2]]
    );
}

#[test]
fn any_scene_gets_times_within_any_limits() {
    let mut random = SmallRng::seed_from_u64(1);
    for _ in 0..300 {
        let centre = random.random_range(-20.0..40.0);
        let histogram =
            scene(&Vec::from_iter((0..6).map(|_| centre + random.random_range(-9.0..9.0))));
        let step = 1e-6;
        let shortest = step * f64::from(random.random_range(1..50));
        let [longest, total] = [0; 2].map(|_| shortest * f64::from(random.random_range(1..5000)));
        let limits = Limits {
            count: random.random_range(1..6),
            coverage: 2.0,
            total,
            shortest,
            longest,
            step,
        };
        let shutters = plan(&histogram, &limits);
        let is_allowed = |time: &f64| {
            (shortest..=longest).contains(time)
                && (time / step - (time / step).round()).abs() < 1e-6
        };
        assert!(
            (1..=limits.count).contains(&shutters.len()) && shutters.iter().all(is_allowed),
            "{shutters:?} {limits:?}"
        );
        assert!(
            shutters.iter().sum::<f64>() <= total + step * limits.count as f64,
            "{shutters:?} {limits:?}"
        );
        assert!((0.0..=1.0).contains(&coverage(&histogram, &shutters)));
    }
}

#[test]
fn a_settled_sequence_outlasts_a_flash_and_follows_a_lasting_change() {
    let (room, flash) = (scene(&[4.0, 9.0]), scene(&[7.0, 12.0]));
    let mut planner = Planner::new(&[1.0], Limits::default());
    assert_eq!([&room, &room].map(|scene| planner.round(scene)), [true, false]);
    assert_eq!([&flash, &flash, &flash, &room].map(|scene| planner.round(scene)), [false; 4]);
    assert_eq!([&flash; 5].map(|scene| planner.round(scene)), [false, false, false, true, false]);
    assert!(planner.is_settled() && coverage(&flash, planner.shutters()) > 0.95);
}

#[test]
fn a_histogram_needs_a_pixel_with_light() {
    assert_eq!(LogHistogram::of_core(&[0; 256], 1.0, 1.0), None);
    let pixels = vec![[0.0; 3], [-1.0; 3], [f32::NAN; 3], [f32::INFINITY; 3]];
    assert_eq!(LogHistogram::of_radiance(&Image::new(4, 1, pixels)), None);
}

use hdrcam_algorithms::planning::{Limits, LogHistogram, coverage, equidistant, plan};
use hdrcam_link::{Held, PilotOptions, PixelFormat, Planning};
use hdrcam_model::Image;
use hdrcam_sim::subject::Scene;
use hdrcam_sim::virtual_camera::Engine;

use super::film::{Film, NOISY};
use super::{maps, mean, range, row};

#[test]
fn optimal_shutters_cover_more_than_equidistant_ones() {
    let histograms: Vec<_> =
        maps().iter().map(|map| LogHistogram::of_radiance(&map.1).unwrap()).collect();
    for count in 2..=4 {
        let limits = Limits { count, coverage: f64::INFINITY, ..Limits::default() };
        let percent = |shutters: &dyn Fn(&LogHistogram) -> Vec<f64>| {
            mean(&Vec::from_iter(histograms.iter().map(|h| 100.0 * coverage(h, &shutters(h)))))
        };
        let (optimal, even) =
            (percent(&|h| plan(h, &limits)), percent(&|h| equidistant(h, count, &limits)));
        let what = format!("Mean coverage of {count} exposures, optimal and equidistant");
        row(what, format!("{optimal:.1}% and {even:.1}%"), "80.4% and 75.9%");
        assert!(optimal > even + 4.5);
    }
}

/// Gives the rounds that it took.
fn settles_from_the_longest_shutter(film: &Film, still_frames: usize) -> f64 {
    film.set_shutters("16ms");
    let mut planning = Planning::new(&film.control).unwrap();
    let rounds = film.settle(&mut planning);
    let settled = film.control.shutters().unwrap();
    assert!(rounds <= 8 && settled.len() > 1, "{rounds} rounds, to {settled:?}");
    let pilot = PilotOptions { plans: true, ..PilotOptions::default() };
    for (frame, findings) in film.frames(PixelFormat::Bayer8, pilot, still_frames) {
        assert_eq!((frame.shutters(), findings.held), (settled.clone(), None));
    }
    rounds as f64
}

#[test]
fn the_sequence_settles_and_then_never_changes() {
    let film = |map| Film::start(Engine::Model, (160, 128), Scene::metered(map), NOISY);
    let rounds = Vec::from_iter(
        maps().iter().map(|map| settles_from_the_longest_shutter(&film(&map.1), 90)),
    );
    row("Planning rounds to settle from the longest shutter", range(&rounds, 0), "");
}

#[test]
#[ignore = "slow: make test-slow"]
fn it_does_so_on_the_gateware() {
    let film = Film::start(Engine::rtl().unwrap(), (64, 48), Scene::Room, NOISY);
    row("Planning rounds on the gateware", settles_from_the_longest_shutter(&film, 12), "");
}

#[test]
fn black_and_white_scenes_keep_the_shutters_in_range_and_say_so() {
    for radiance in [0.0, 1e12] {
        let scene = Scene::Map(Image::new(1, 1, vec![[radiance; 3]]));
        let film = Film::start(Engine::Model, (64, 48), scene, NOISY);
        let mut planning = Planning::new(&film.control).unwrap();
        assert!(film.settle(&mut planning) <= 8);
        let round = planning.round(&film.control).unwrap();
        assert_eq!(round.held, Some(Held::NoLight), "{round:?}");
        assert!(round.shutters.iter().all(|time| (15e-6..1.0 / 60.0).contains(&time.seconds())));
    }
}

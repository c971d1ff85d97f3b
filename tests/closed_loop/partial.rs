use hdrcam_algorithms::partial::CostModel;
use hdrcam_link::{Feature, Frame, PilotOptions, PixelFormat};
use hdrcam_model::{Image, Radiance};
use hdrcam_sim::subject::Scene;
use hdrcam_sim::virtual_camera::Engine;

use super::film::{Film, NOISY};
use super::{maps, mean, row};
use crate::support::psnr_mu;

const SHORTEST: f64 = 62.5e-6;
/// Frames in which the windows are found, and frames that are measured.
const FRAMES: [usize; 2] = [12, 9];

/// A dim patterned wall, and a lamp that is 200 times as bright.
fn lamp() -> Scene {
    Scene::Map(Image::from_fn(320, 240, |x, y| {
        let (x, y) = (x as f32, y as f32);
        let wall = 30.0 + 15.0 * (x / 9.0).sin() * (y / 7.0).cos();
        let glow = 6000.0 * (-((x - 200.0).hypot(y - 70.0) / 8.0).powi(2)).exp();
        [1.0, 0.9, 0.7].map(|tint| tint * (wall + glow))
    }))
}

/// What the last frames cost under the thesis's model and by the camera's clock, and their score.
fn measure(film: &Film, truth: &Radiance, is_partial: bool) -> [f64; 3] {
    let pilot = PilotOptions { is_partial, ..PilotOptions::default() };
    let frames = film.frames(PixelFormat::LogRgb32, pilot, FRAMES[0] + FRAMES[1]);
    let frames: Vec<&Frame> = frames[FRAMES[0]..].iter().map(|(frame, _)| frame).collect();
    let cost = |frame: &&Frame| {
        let each = frame.exposures().unwrap().exposures.iter().zip(frame.shutters());
        each.map(|(used, time)| {
            CostModel::THESIS
                .seconds(std::slice::from_ref(&(0..used.rows as usize)), time.seconds())
        })
        .sum()
    };
    let number = |frame: &Frame| frame.exposures().unwrap().frame;
    let is_whole_turns =
        |(a, b): &(&Frame, &Frame)| number(b) > number(a) && (number(b) - number(a)) % 3 == 0;
    let mut pairs = frames.iter().flat_map(|&a| frames.iter().rev().map(move |&b| (a, b)));
    let (first, last) = pairs.find(is_whole_turns).unwrap();
    [
        mean(&Vec::from_iter(frames.iter().map(cost))),
        (last.seconds() - first.seconds()) / f64::from(number(last) - number(first)),
        psnr_mu(&last.radiance().unwrap(), truth, SHORTEST),
    ]
}

/// The percent saved under each cost, and the decibels lost.
fn compare(name: &str, engine: Engine, size: (usize, usize), scene: Scene) -> [f64; 3] {
    let film = Film::start(engine, size, scene, NOISY);
    film.set_shutters("62.5us,500us,4ms");
    film.control.set(Feature::FrameRate, "1000").unwrap();
    // Partial frames have no other choice, and so the scores differ by the windows alone.
    film.control.set(Feature::Reference, "2").unwrap();
    let truth = film.subject.truth(size, 0.0);
    let [full, partial] = [false, true].map(|is_partial| measure(&film, &truth, is_partial));
    let [thesis, ours] = [0, 1].map(|k| 100.0 * (1.0 - partial[k] / full[k]));
    let figures =
        format!("{thesis:.0}% and {ours:.0}%, at {:.2} dB against {:.2}", partial[2], full[2]);
    row(
        format!("Capture time saved on {name}, with the thesis's camera and with ours"),
        figures,
        "20% to 49%",
    );
    [thesis, ours, full[2] - partial[2]]
}

#[test]
fn a_small_bright_region_saves_a_fifth_of_the_time() {
    let [thesis, ours, lost] = compare("a lamp", Engine::Model, (640, 480), lamp());
    assert!(thesis >= 20.0 && ours >= 20.0 && lost < 1.0);
}

#[test]
fn no_scene_loses_a_decibel() {
    for (name, map) in maps() {
        // Metered for 1/512 s, and so a stop less for the longest here.
        let Scene::Map(map) = Scene::metered(&map) else { unreachable!() };
        let scene = Scene::Map(map.map(|pixel| pixel.map(|channel| channel / 4.0)));
        assert!(compare(&name, Engine::Model, (640, 480), scene)[2] < 1.0);
    }
}

#[test]
#[ignore = "slow: make test-slow"]
fn the_gateware_merges_the_windows_that_the_loop_asks_for() {
    let film = Film::start(Engine::rtl().unwrap(), (96, 96), lamp(), NOISY);
    film.set_shutters("62.5us,500us,4ms");
    let truth = film.subject.truth((96, 96), 0.0);
    let [full, partial] = [false, true].map(|is_partial| measure(&film, &truth, is_partial));
    assert!(partial[0] < 0.97 * full[0] && partial[2] > full[2] - 1.0, "{partial:?} {full:?}");
}

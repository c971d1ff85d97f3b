use hdrcam_algorithms::registration::{Offset, Tracker, between_images};
use hdrcam_files::parse_shutters;
use hdrcam_link::{Alignment, Frame, Held, PilotOptions, PixelFormat, Planning};
use hdrcam_model::camera::SENSOR_PATTERN;
use hdrcam_model::{Exposure, Image, InputKind, Recipe, Shutter};
use hdrcam_sim::scene::{FRAME_INTERVAL, SHUTTERS};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::Engine;

use super::film::{Film, NOISY};
use super::{maps, mean, range, row};

/// The frames in which the loop finds its thresholds.
const WARM_UP: usize = 10;
/// Those in which it plans the shutters.
const PLANNING: usize = 24;

/// How far `offset` is from what the content did between two sensor frames.
fn error(subject: &Subject, [from, to]: [u32; 2], offset: Offset) -> f64 {
    let [from, to] = [from, to].map(|frame| subject.position_in(frame.into()).unwrap());
    (f64::from(to.dx - from.dx) - offset[0]).hypot(f64::from(to.dy - from.dy) - offset[1])
}

/// The mean error of the shifts that the frame store really used.
fn mean_error(film: &Film, alignment: Alignment, count: usize) -> f64 {
    let errors = |frame: &Frame| {
        let made = frame.exposures().unwrap();
        let reference = made.exposures[made.reference as usize];
        let others = made.exposures.iter().filter(|used| **used != reference);
        Vec::from_iter(others.map(|used| {
            let offset = [used.shift.0 - reference.shift.0, used.shift.1 - reference.shift.1];
            error(
                &film.subject,
                [reference, *used].map(|e| made.frame - e.age),
                offset.map(f64::from),
            )
        }))
    };
    let pilot = PilotOptions { alignment, ..PilotOptions::default() };
    let frames = film.frames(PixelFormat::Bayer8, pilot, WARM_UP + count);
    mean(&Vec::from_iter(frames[WARM_UP..].iter().flat_map(|(frame, _)| errors(frame))))
}

#[test]
fn measured_shifts_are_right_within_half_a_pixel() {
    let mut errors = [const { Vec::new() }; 3];
    for (name, map) in maps() {
        let film =
            Film::stepped((640, 480), Scene::metered(&map), Conditions { shake: 20, ..NOISY });
        let plans = PilotOptions { plans: true, ..PilotOptions::default() };
        film.frames(PixelFormat::Bayer8, plans, PLANNING);
        let found = [(Alignment::Measured, 60), (Alignment::Predicted, 30), (Alignment::None, 30)]
            .map(|(alignment, count)| mean_error(&film, alignment, count));
        println!("{name}: {found:.2?}");
        errors.iter_mut().zip(found).for_each(|(all, error)| all.push(error));
    }
    for (name, errors) in ["measured", "predicted", "not registered"].iter().zip(&errors) {
        let ours = format!("{:.2} px ({})", mean(errors), range(errors, 2));
        row(
            format!("Shift error of a shaking camera, {name}"),
            ours,
            if *name == "measured" { "0.78 to 2.77 px" } else { "" },
        );
    }
    assert!(mean(&errors[0]) < 0.5 && mean(&errors[2]) > 2.0);
}

#[test]
fn predicted_shifts_follow_a_pan() {
    let film = Film::stepped((320, 256), Scene::Room, Conditions { pan: 1.0, ..NOISY });
    let [predicted, none] =
        [Alignment::Predicted, Alignment::None].map(|alignment| mean_error(&film, alignment, 120));
    row(
        "Shift error in a smooth pan, predicted and not registered",
        format!("{predicted:.2} and {none:.2} px"),
        "",
    );
    assert!(predicted < none / 2.0);
}

#[test]
fn measured_shifts_are_right_on_the_gateware() {
    let shaken = Conditions { shake: 8, ..NOISY };
    let film = Film::start(Engine::rtl().unwrap(), (128, 96), Scene::Room, shaken);
    film.settle(&mut Planning::new(&film.control).unwrap());
    let error = mean_error(&film, Alignment::Measured, 12);
    row("Shift error on the gateware, measured", format!("{error:.2} px"), "");
    assert!(error < 0.5 && mean_error(&film, Alignment::None, 6) > 1.0);
}

#[test]
fn a_tripod_gives_no_shift_and_nor_does_a_blank_wall() {
    for alignment in [Alignment::Predicted, Alignment::Measured] {
        let moving_train = Film::stepped((320, 256), Scene::Room, Conditions::default());
        assert_eq!(mean_error(&moving_train, alignment, 30), 0.0);

        let blank = Scene::Map(Image::new(1, 1, vec![[30.0; 3]]));
        let wall = Film::stepped((160, 128), blank, Conditions { shake: 8, ..NOISY });
        wall.control.set_shutters(&parse_shutters("1/4096,1/512,1/64").unwrap()).unwrap();
        let frames = wall.frames(
            PixelFormat::Bayer8,
            PilotOptions { alignment, ..PilotOptions::default() },
            60,
        );
        for (frame, findings) in &frames[WARM_UP..] {
            assert!(
                frame.exposures().unwrap().exposures.iter().all(|used| used.shift == (0, 0)),
                "{findings:?}"
            );
            assert_eq!(findings.held, Some(Held::NoMatch), "{alignment:?} {findings:?}");
        }
    }
}

/// One frame in ten is black, white, or of something else.
fn spoiled(mosaic: Image<u16>, number: u32) -> Image<u16> {
    let (width, height) = mosaic.size();
    match number % 30 {
        9 => mosaic.map(|_| 0),
        19 => mosaic.map(|_| 1023),
        29 => Image::from_fn(width, height, |x, y| mosaic.at(width - 1 - x, height - 1 - y)),
        _ => mosaic,
    }
}

#[test]
fn the_filter_lowers_the_error_where_frames_are_spoiled() {
    let (mut raw, mut filtered) = (Vec::new(), Vec::new());
    let recipe = Recipe::new(InputKind::Bayer, 10, 2);
    for (_, map) in maps() {
        let subject =
            Subject::new(Scene::metered(&map), Conditions { shake: 10, pan: 2.0, ..NOISY });
        let expose = |number: u32| {
            let shutter = Shutter::from_seconds(SHUTTERS[number as usize % 2]).unwrap();
            let mosaic = subject.expose(
                (320, 256),
                f64::from(number) * FRAME_INTERVAL,
                shutter,
                number.into(),
            );
            let frame = hdrcam_model::Frame::Bayer(spoiled(mosaic, number), SENSOR_PATTERN);
            (number, Exposure { name: String::new(), frame, shutter })
        };
        let mut tracker = Tracker::default();
        for two in Vec::from_iter((120..240).map(expose)).windows(2) {
            let newest = two[1].0;
            let [shorter, longer] = [0, 1].map(|k| &two[(k + 1 + newest as usize) % 2]);
            let found = between_images(&shorter.1, &longer.1, &recipe);
            let placed =
                tracker.place(newest, &[newest - shorter.0, newest - longer.0], &[found], 0);
            raw.push(error(&subject, [shorter.0, longer.0], found.offset));
            filtered.push(error(&subject, [shorter.0, longer.0], placed.offsets[1]));
        }
    }
    let ours = format!("{:.2} and {:.2} px", mean(&raw), mean(&filtered));
    row("Shift error in a pan with a frame in ten spoiled, raw and filtered", ours, "");
    assert!(mean(&filtered) < 0.5 * mean(&raw));
    assert!(filtered.iter().all(|&error| error < 16.0), "{}", range(&filtered, 1));
}

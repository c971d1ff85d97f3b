//! Parts are put where they are, and defects come first.

use hdrcam_inspect::compare::{Finding, compare};
use hdrcam_inspect::simulate::{Fault, Passing, SimulationOptions};
use hdrcam_inspect::{Board, Method, Point, ScanOptions, Scanner};

use crate::support::{BUILT_IN, assert_refused, options, rows, scan_options, scanner, simulation};

#[track_caller]
fn assert_placed(passing: &Passing, board: &Board) {
    let error = passing.truth.error_of(&BUILT_IN.layout, board).unwrap();
    assert!(error.mean_mm < 0.03 && error.worst_mm < 0.1, "{error:?} by {:?}", board.method);
    assert!(board.sightings.iter().all(|seen| seen.as_ref().is_some_and(|seen| seen.is_whole)));
}

#[test]
fn each_method_places_every_part_under_one_camera_and_three() {
    for cameras in [1, 3] {
        for method in [Method::Features, Method::Fiducials, Method::Reference] {
            let overlap = if method == Method::Reference { 1.1 } else { 2.1 };
            let has_fixture = method == Method::Fiducials;
            let simulation =
                simulation(SimulationOptions { overlap, has_fixture, ..options(cameras) });
            let mut scanner = scanner(&simulation, method);
            if method == Method::Reference {
                scanner.scan_good(&rows(&simulation.good())).unwrap();
            }
            let passing = simulation.boards().next().unwrap();
            assert_placed(&passing, &scanner.scan(&rows(&passing)).unwrap());
        }
    }
}

#[test]
fn cameras_with_no_common_trigger_are_tied_together() {
    let simulation =
        simulation(SimulationOptions { is_free_running: true, overlap: 2.5, ..options(3) });
    let passing = simulation.good();
    let (rows, options) = (rows(&passing), scan_options(&simulation, Method::Features));
    let scan = |options| Scanner::new(BUILT_IN.layout.clone(), options).unwrap().scan(&rows);
    assert_placed(&passing, &scan(options.clone()).unwrap());
    assert_refused(scan(ScanOptions { is_free_running: false, ..options }), &["frame"]);
}

#[test]
fn one_camera_needs_no_rig() {
    let simulation = simulation(options(1));
    let (passing, scanner) =
        (simulation.good(), Scanner::new(BUILT_IN.layout.clone(), ScanOptions::default()));
    let board = scanner.unwrap().scan(&rows(&passing)).unwrap();
    assert!(passing.truth.error_of(&BUILT_IN.layout, &board).unwrap().mean_mm < 0.1);
    assert!((board.pixels_per_mm - 9.0).abs() < 0.1);
}

#[test]
fn a_crop_is_upright_and_holds_both_solder_and_black_plastic() {
    let simulation = simulation(options(1));
    let board = scanner(&simulation, Method::Features).scan(&rows(&simulation.good())).unwrap();
    let both = BUILT_IN.layout.components.iter().zip(board.sightings.iter().flatten());
    let mut checked = 0;
    for (own, seen) in both {
        let light = |x: f64, y: f64| {
            let pixel =
                seen.to_crop.apply(Point::new(x, y).component_mul(&own.size)).map(f64::round);
            seen.crop.at(pixel.x as usize, pixel.y as usize)[1]
        };
        if own.part.package == "R_0603" {
            // Solder reflects 62 times as much as the body; the longer exposure clips at 42.
            let ratio = light(0.45, 0.0).min(light(-0.45, 0.0)) / light(0.0, 0.0);
            assert!(ratio > 46.0, "{} has {ratio}", own.part.name);
            checked += 1;
        } else if own.part.name.starts_with('U') {
            assert!(
                light(-0.38, 0.38) > 1.8 * light(0.38, 0.38),
                "{} has no dot at pin 1",
                own.part.name
            );
            assert!(seen.to_crop.apply(Point::new(-1.0, 1.0)) < seen.to_crop.apply(Point::zeros()));
            checked += 1;
        }
    }
    assert_eq!(checked, 28);
}

#[test]
fn planted_defects_rank_first_and_sound_parts_raise_no_alarm() {
    let simulation = simulation(SimulationOptions { defects: 20, ..options(1) });
    let mut scanner = scanner(&simulation, Method::Features);
    let good = scanner.scan_good(&rows(&simulation.good())).unwrap();
    let passing = simulation.boards().next().unwrap();
    let ranking = compare(&BUILT_IN.layout, &scanner.scan(&rows(&passing)).unwrap(), &good);
    let fault = |component| {
        passing.truth.defects.iter().find(|own| own.component == component).map(|own| own.fault)
    };
    assert!(ranking[..20].iter().all(|own| fault(own.component).is_some()), "{ranking:?}");
    assert!(ranking[20..].iter().all(|own| own.finding == Finding::Same));
    let named_rightly = ranking.iter().filter(|own| match (fault(own.component), own.finding) {
        (Some(Fault::Missing), Finding::Different) => true,
        (Some(Fault::Shifted { mm }), Finding::Shifted { mm: found }) => (mm - found).abs() < 0.1,
        (Some(Fault::Turned { degrees }), Finding::Turned { degrees: found }) => {
            (degrees - found).abs() < 6.0
        }
        _ => false,
    });
    assert!(named_rightly.count() >= 16, "{ranking:?}");
}

#[test]
fn a_lost_frame_is_named_with_its_neighbour() {
    let simulation = simulation(SimulationOptions { has_fixture: true, ..options(1) });
    let mut rows = rows(&simulation.good());
    let middle = rows.len() / 2;
    rows.drain(middle..middle + 1);
    let [before, after] = [middle - 1, middle].map(|k| rows[k].shots[0].name.clone());
    assert_refused(
        scanner(&simulation, Method::Features).scan(&rows),
        &["too little overlap", &before, &after, "residual"],
    );
}

#[test]
fn a_frame_that_breaks_the_conveyors_pace_is_warned_of() {
    let simulation = simulation(SimulationOptions { overlap: 4.5, ..options(1) });
    let (mut rows, scanner) = (rows(&simulation.good()), scanner(&simulation, Method::Features));
    assert_eq!(scanner.scan(&rows).unwrap().warnings, [""; 0]);
    rows.remove(5);
    rows.iter_mut().enumerate().for_each(|(index, row)| row.index = index);
    assert!(scanner.scan(&rows).unwrap().warnings[0].contains(&rows[5].shots[0].name));
}

#[test]
fn registration_by_fiducials_needs_a_fixture() {
    let simulation = simulation(options(1));
    let scanned = scanner(&simulation, Method::Fiducials).scan(&rows(&simulation.good()));
    assert_refused(scanned, &["too few fiducials", "frame ", "residual"]);
}

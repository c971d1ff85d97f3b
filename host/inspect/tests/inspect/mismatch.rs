//! CAD data that does not fit the board never gives crops.

use std::sync::LazyLock;

use hdrcam_inspect::parts::{Layout, Part, Side};
use hdrcam_inspect::{Board, InspectError, Method, Row, ScanOptions, Scanner};

use crate::support::{
    BUILT_IN, assert_refused, layout_with, options, rows, scan_options, simulation,
};

static PASS: LazyLock<(Vec<Row>, ScanOptions)> = LazyLock::new(|| {
    let simulation = simulation(options(1));
    (rows(&simulation.good()), scan_options(&simulation, Method::Features))
});

fn scan(layout: Layout) -> Result<Board, InspectError> {
    Scanner::new(layout, PASS.1.clone())?.scan(&PASS.0)
}

#[test]
fn the_right_fiducials_do_not_excuse_other_parts() {
    let revised =
        layout_with(|parts| parts[3..].iter_mut().for_each(|part| part.x_mm = 84.0 - part.x_mm));
    assert_refused(scan(revised), &["does not match its CAD data", "frame ", "residual"]);
}

#[test]
fn a_fiducial_that_is_off_its_place_is_named() {
    for by in [0.5, 1.5] {
        assert_refused(
            scan(layout_with(|parts| parts[2].y_mm -= by)),
            &["FID", "frame ", "residual"],
        );
    }
}

#[test]
fn a_file_at_another_scale_is_refused_under_a_rig() {
    let shrink = |part: &mut Part| (part.x_mm, part.y_mm) = (part.x_mm * 0.9, part.y_mm * 0.9);
    assert_refused(scan(layout_with(|parts| parts.iter_mut().for_each(shrink))), &["frame "]);
}

#[test]
fn two_fiducials_suffice_and_the_parts_tell_which_is_which() {
    let (whole, board) = (
        scan(BUILT_IN.layout.clone()).unwrap(),
        scan(layout_with(|parts| drop(parts.remove(0)))).unwrap(),
    );
    for (own, theirs) in board.sightings.iter().flatten().zip(whole.sightings[1..].iter().flatten())
    {
        assert!(own.frame != theirs.frame || (own.pixel - theirs.pixel).norm() < 1.0);
    }
}

#[test]
fn a_bottom_side_that_is_drawn_from_above_gives_the_same_crops() {
    let whole = scan(BUILT_IN.layout.clone()).unwrap();
    for turn in [1.0, -1.0] {
        let mirror = |part: &mut Part| {
            (part.x_mm, part.degrees, part.side) = (-part.x_mm, turn * part.degrees, Side::Bottom)
        };
        let board = scan(layout_with(|parts| parts.iter_mut().for_each(mirror))).unwrap();
        for (own, theirs) in board.sightings.iter().flatten().zip(whole.sightings.iter().flatten())
        {
            let pairs = own.crop.pixels().iter().zip(theirs.crop.pixels());
            let stops: f32 = pairs.map(|(a, b)| (a[1] / b[1]).log2().abs()).sum();
            assert!(stops < 0.05 * own.crop.pixels().len() as f32);
        }
    }
}

#[test]
fn a_pass_that_is_cut_short_leaves_parts_unseen() {
    let scanner = Scanner::new(BUILT_IN.layout.clone(), PASS.1.clone()).unwrap();
    let board = scanner.scan(&PASS.0[..PASS.0.len() - 3]).unwrap();
    let unseen = board.sightings.iter().filter(|seen| seen.is_none()).count();
    assert!((1..100).contains(&unseen), "{unseen}");
    assert_eq!(board.warnings, ["no frame saw FID2"]);
}

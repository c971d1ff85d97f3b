//! A panel of like boards, whose frames match at every multiple of its pitch.

use hdrcam_inspect::simulate::{Simulation, SimulationOptions, Specimen};
use hdrcam_inspect::{Method, Shot};
use hdrcam_model::Image;

use crate::support::{assert_refused, options, rows, scanner, simulation};

/// Five copies of a piece of the built-in board, 25 mm apart.
fn panel(overlap: f64) -> Simulation {
    let plain = simulation(options(1));
    let mosaic = scanner(&plain, Method::Features).scan(&rows(&plain.good())).unwrap().mosaic;
    let tiled = Image::from_fn(5 * 225, 360, |x, y| mosaic.at(200 + x % 225, 60 + y));
    let specimen = Specimen::of_picture(&Shot::of_radiance("panel".into(), &tiled), 125.0);
    Simulation::new(specimen, SimulationOptions { overlap, ..options(1) }).unwrap()
}

#[test]
fn the_conveyors_pace_tells_its_boards_apart() {
    let simulation = panel(1.5);
    let (mut by_reference, passing) =
        (scanner(&simulation, Method::Reference), simulation.boards().next().unwrap());
    by_reference.scan_good(&rows(&simulation.good())).unwrap();
    let mut rows = rows(&passing);
    for scanner in [&by_reference, &scanner(&simulation, Method::Features)] {
        let error =
            passing.truth.error_of(scanner.layout(), &scanner.scan(&rows).unwrap()).unwrap();
        assert!(error.worst_mm < 0.1, "{error:?}");
    }
    rows.remove(2);
    assert_refused(scanner(&simulation, Method::Features).scan(&rows), &["too little overlap"]);
}

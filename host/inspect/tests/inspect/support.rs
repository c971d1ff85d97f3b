//! Simulated passes of the built-in board.

use std::sync::LazyLock;

use hdrcam_inspect::parts::{Layout, LayoutOptions, Part};
use hdrcam_inspect::simulate::{Passing, Simulation, SimulationOptions, Specimen};
use hdrcam_inspect::{Board, InspectError, Method, Row, ScanOptions, Scanner, Splitter};

pub static BUILT_IN: LazyLock<Specimen> = LazyLock::new(Specimen::built_in);

/// Small frames keep the tests quick.
pub fn options(cameras: usize) -> SimulationOptions {
    let sensor = Some((if cameras == 1 { 640 } else { 320 }, 440));
    SimulationOptions { cameras, sensor, pixels_per_mm: 9.0, ..SimulationOptions::default() }
}

pub fn simulation(options: SimulationOptions) -> Simulation {
    Simulation::new(BUILT_IN.clone(), options).unwrap()
}

pub fn scan_options(simulation: &Simulation, method: Method) -> ScanOptions {
    let (rig, is_free_running) =
        (Some(simulation.calibrated_rig().unwrap()), simulation.options.is_free_running);
    ScanOptions { rig, method, is_free_running, ..ScanOptions::default() }
}

pub fn scanner(simulation: &Simulation, method: Method) -> Scanner {
    Scanner::new(simulation.specimen().layout.clone(), scan_options(simulation, method)).unwrap()
}

/// The rows that show the board, which must be one run.
pub fn rows(passing: &Passing) -> Vec<Row> {
    let mut splitter = Splitter::new(None);
    let mut passes: Vec<_> = passing.rows().filter_map(|row| splitter.push(row).unwrap()).collect();
    passes.extend(splitter.finish());
    assert_eq!(passes.len(), 1);
    passes.remove(0)
}

/// The built-in board's layout, with its parts changed.
pub fn layout_with(change: impl FnOnce(&mut Vec<Part>)) -> Layout {
    let mut parts = BUILT_IN.layout.components.iter().map(|own| own.part.clone()).collect();
    change(&mut parts);
    Layout::new(&parts, &LayoutOptions::default()).unwrap()
}

#[track_caller]
pub fn assert_refused(scanned: Result<Board, InspectError>, words: &[&str]) {
    let said = scanned.map(|board| board.agreement).expect_err("it was accepted").to_string();
    assert!(words.iter().all(|word| said.contains(word)), "{said}");
}

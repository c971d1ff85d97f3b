//! The memory of a process that scans one long recording from files, and writes every report.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use hdrcam_inspect::output::Inspection;
use hdrcam_inspect::parts::{Centroids, Layout, LayoutOptions};
use hdrcam_inspect::simulate::{Simulation, SimulationOptions};
use hdrcam_inspect::{Board, Recording, RecordingOptions, Rig, ScanOptions, Scanner, Splitter};

use crate::boards::Subject;
use crate::{DEFECTS, Outcome};

/// The argument that makes this program the one that is measured.
pub const CHILD: &str = "scan-folder";
const REPORTED: [usize; 4] = [1, 5, 20, 60];

pub fn measure(subject: &Subject) -> Outcome {
    let folder = tempfile::tempdir()?;
    let options = SimulationOptions { defects: DEFECTS, ..SimulationOptions::default() };
    let simulation = Simulation::new(subject.specimen.clone(), options)?;
    simulation.write(folder.path(), REPORTED[REPORTED.len() - 1], &[], |_| {})?;
    fs::write(folder.path().join("rig.json"), simulation.calibrated_rig()?.to_json())?;
    println!("\n{}, from one recording's files to the reports\n", subject.name);
    println!("| Boards | Peak memory (MB) | Seconds a board |\n|---|---|---|");
    let status = Command::new(env::current_exe()?).arg(CHILD).arg(folder.path()).status()?;
    if status.success() { Ok(()) } else { Err("the scan failed".into()) }
}

pub fn scan_folder(folder: &Path) -> Outcome {
    let layout = Layout::new(
        &Centroids::read(&folder.join("parts.csv"), None)?.parts,
        &LayoutOptions::default(),
    )?;
    let options =
        ScanOptions { rig: Some(Rig::read(&folder.join("rig.json"))?), ..ScanOptions::default() };
    let scanner = Scanner::new(layout, options)?;
    let boards = |name: &str| -> Outcome<_> {
        let (mut rows, mut splitter) = (
            Recording::open(&[folder.join(name)], &RecordingOptions::default())?,
            Splitter::new(None),
        );
        let passes = std::iter::from_fn(move || {
            rows.find_map(|row| row.and_then(|row| splitter.push(row)).transpose())
                .or_else(|| splitter.finish().map(Ok))
        });
        Ok(passes.map(|rows| scanner.scan(&rows?)))
    };
    let good: Board = boards("good")?.next().ok_or("no good board")??;
    let started = Instant::now();
    for (number, board) in (1..).zip(boards("boards")?) {
        Inspection::new(scanner.layout(), &board?, Some(&good))
            .write(&folder.join("result"), "Board")?;
        if REPORTED.contains(&number) {
            let seconds = started.elapsed().as_secs_f64() / number as f64;
            println!("| {number} | {:.0} | {seconds:.2} |", peak_kilobytes()? / 1e3);
        }
    }
    Ok(())
}

fn peak_kilobytes() -> Outcome<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
    Ok(peak.ok_or("the kernel gives no peak")?.parse()?)
}

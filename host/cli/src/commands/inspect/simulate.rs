//! `hdrcam inspect simulate`.

use std::path::PathBuf;

use clap::{Args, value_parser};
use hdrcam_inspect::simulate::{Simulation, SimulationOptions, Specimen, Written};
use hdrcam_inspect::{RecordingOptions, Row, ScanOptions, Scanner, read_photograph};
use serde_json::json;

use super::counted;
use super::options::LayoutFlags;
use crate::failure::Failure;
use crate::options::{self, within};
use crate::report::{Report, Status};

#[derive(Args)]
pub struct Arguments {
    /// A photograph of a board [default: the built-in board]
    picture: Option<PathBuf>,
    /// Its centroid file [default: fiducials are added, and busy spots stand in for parts]
    #[arg(long, value_name = "FILE", requires = "picture")]
    parts: Option<PathBuf>,
    /// The width of a picture that has no centroid file
    #[arg(long, value_name = "MM", default_value = "100", value_parser = within(20.0..=600.0),
        requires = "picture", conflicts_with = "parts")]
    width: f64,
    /// The folder for the recordings, the calibration frames, parts.csv and truth.json
    #[arg(short, long, visible_alias = "output", value_name = "DIR")]
    out: PathBuf,
    /// Side by side across the belt
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u8).range(1..=32))]
    cameras: u8,
    /// On the board
    #[arg(long, value_name = "PX_PER_MM", default_value = "12", value_parser = within(4.0..=60.0))]
    resolution: f64,
    /// A camera's pixels [default: 1032x776, or as wide as makes the cameras span the board]
    #[arg(long, value_name = "WxH", value_parser = sensor)]
    sensor: Option<(usize, usize)>,
    /// How many of a camera's frames show each point; the good board gets at least 2.1
    #[arg(long, value_name = "V", default_value = "2.1", value_parser = within(0.5..=20.0))]
    overlap: f64,
    /// The boards that pass, besides the good one
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u16).range(1..=1000))]
    boards: u16,
    /// The parts of each that are missing, shifted or turned
    #[arg(long, value_name = "N", default_value = "0")]
    defects: usize,
    /// Carry the boards between rails with marks, for scan --method fiducials
    #[arg(long)]
    fixture: bool,
    /// Give the cameras no common trigger
    #[arg(long)]
    free_running: bool,
    /// The same seed gives the same frames
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    #[command(flatten)]
    layout: LayoutFlags,
}

fn sensor(text: &str) -> Result<(usize, usize), String> {
    let fits =
        |size: &(usize, usize)| [size.0, size.1].iter().all(|side| (64..=8192).contains(side));
    Some(options::size(text)?).filter(fits).ok_or_else(|| "each side is from 64 to 8192".into())
}

fn specimen(arguments: &Arguments) -> Result<Specimen, Failure> {
    let Some(picture) = &arguments.picture else { return Ok(Specimen::built_in()) };
    let shot = read_photograph(picture, &RecordingOptions::default())?;
    let Some(parts) = &arguments.parts else {
        return Ok(Specimen::of_picture(&shot, arguments.width));
    };
    let (layout, rows) = (arguments.layout.read(parts)?, [Row { index: 0, shots: vec![shot] }]);
    let board = Scanner::new(layout.clone(), ScanOptions::default())?.scan(&rows)?;
    Ok(Specimen::of_board(layout, &board))
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (cameras, count) = (arguments.cameras.into(), arguments.boards.into());
    let options = SimulationOptions {
        cameras,
        pixels_per_mm: arguments.resolution,
        sensor: arguments.sensor,
        overlap: arguments.overlap,
        defects: arguments.defects,
        has_fixture: arguments.fixture,
        is_free_running: arguments.free_running,
        seed: arguments.seed,
    };
    let (simulation, mut status) = (Simulation::new(specimen(arguments)?, options)?, Status::new());
    let inputs: Vec<_> = arguments.picture.iter().chain(&arguments.parts).cloned().collect();
    let Written { calibration, boards, good, parts, truth, rows, size: (width, height) } =
        simulation.write(&arguments.out, count, &inputs, |number| {
            status.step(&format!("board {number}"))
        })?;
    let text = format!(
        "{} under {} of {width}x{height}, in {rows} frames each\n",
        counted(count, "board"),
        counted(cameras, "camera")
    );
    let json = json!({ "boards": count, "cameras": cameras, "frames": rows, "width": width, "height": height });
    Ok(Report { text, json }
        .with_outputs(&[calibration, vec![boards, good, parts, truth]].concat()))
}

//! `hdrcam inspect`.

mod calibrate;
mod demo;
mod design;
mod live;
mod options;
mod parts;
mod scan;
mod simulate;
mod summary;

use clap::{Args, Subcommand};
use hdrcam_inspect::InspectError;

use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Size a camera array for a conveyor
    Design(design::Arguments),
    /// List the parts of a centroid (pick-and-place) file
    Parts(parts::Arguments),
    /// Write the calibration board, or measure a rig from frames of it
    Calibrate(calibrate::Arguments),
    /// Picture every part of a board, and rank them against a good board's
    Scan(Box<scan::Arguments>),
    /// Pass boards under simulated cameras, and record the truth
    Simulate(simulate::Arguments),
    /// Simulate, calibrate and scan the built-in board
    Demo(demo::Arguments),
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    match &arguments.command {
        Command::Design(arguments) => Ok(design::run(arguments)),
        Command::Parts(arguments) => parts::run(arguments),
        Command::Calibrate(arguments) => calibrate::run(arguments),
        Command::Scan(arguments) => scan::run(arguments, as_json),
        Command::Simulate(arguments) => simulate::run(arguments),
        Command::Demo(arguments) => demo::run(arguments, as_json),
    }
}

impl From<InspectError> for Failure {
    fn from(error: InspectError) -> Self {
        let failure = if error.is_usage() { Self::wrong_call(&error) } else { Self::new(&error) };
        failure.hint(error.hint())
    }
}

/// As in `1 camera` and `3 cameras`.
fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

//! The `hdrcam` command. It only parses and prints; the libraries do the work.

mod camera;
mod commands;
mod core_limits;
mod failure;
mod input;
mod interrupt;
#[cfg(feature = "maker-raws")]
mod maker_raws;
mod options;
mod recipe;
mod report;
mod target;

use std::hint::black_box;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    align, build, calibrate, capture, demo, exposure, flash, generate, get, info, inspect, list,
    manual, merge, plan, record, set, sim, tonemap, video, view,
};
use failure::Failure;

/// An open HDR camera: drive it, simulate it, generate and build its Verilog, or merge brackets.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the result as one JSON object
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Merge a bracket of exposures into a ghost-free HDR image
    Merge(merge::Arguments),
    /// Find how far the camera moved between the exposures of a bracket
    Align(align::Arguments),
    /// Recover a camera's response from a bracket
    Calibrate(calibrate::Arguments),
    /// Make a picture of a radiance map
    Tonemap(tonemap::Arguments),
    /// Find the shutters that measure a radiance map best
    Plan(plan::Arguments),
    /// Make HDR video from a recording of alternating exposures
    Video(video::Arguments),
    /// Find cameras
    List(list::Arguments),
    /// Show what a camera is, its state and its counters
    Info(info::Arguments),
    /// Read a camera's features, or save its settings
    Get(get::Arguments),
    /// Write a camera's features, or load its settings
    Set(set::Arguments),
    /// Show, set or plan a camera's exposure sequence
    Exposure(exposure::Arguments),
    /// Take one HDR frame from a camera
    Capture(capture::Arguments),
    /// Record video or numbered frames from a camera
    Record(record::Arguments),
    /// See a camera live, or retouch a bracket, in a browser
    View(view::Arguments),
    /// Picture every component of a circuit board that passes under cameras
    Inspect(inspect::Arguments),
    /// Write the Verilog, with a page on its ports, a C header, constraints and a testbench
    Generate(generate::Arguments),
    /// Count the logic with Yosys, find the clock rate with nextpnr, or make a board's bitstream
    Build(build::Arguments),
    /// Load a bitstream into a board
    Flash(flash::Arguments),
    /// Run a virtual camera, which the commands for cameras and GigE Vision software can drive
    Sim(sim::Arguments),
    /// Run the built-in moving scene through the Verilog, and record a clip from the camera
    Demo(demo::Arguments),
    /// Print a script that completes these commands in a shell
    Completions(manual::Completions),
    /// Write a man page for each command
    Man(manual::Pages),
}

/// glibc gives freed frames back to the kernel, and faulting them in again can take half of a
/// stream's time. Once it has freed a block this large, it keeps up to twice as much (mallopt(3)).
fn keep_freed_frames() {
    drop(black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn main() -> ExitCode {
    keep_freed_frames();
    #[cfg(feature = "maker-raws")]
    hdrcam_files::use_raw_converter(&maker_raws::Rawler);
    let Arguments { command, json } = Arguments::parse();
    if let Err(failure) = interrupt::watch() {
        return failure.print();
    }
    let result = match command {
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Align(arguments) => align::run(&arguments),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Tonemap(arguments) => tonemap::run(&arguments),
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Video(arguments) => video::run(&arguments, json),
        Command::List(arguments) => list::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Get(arguments) => get::run(&arguments),
        Command::Set(arguments) => set::run(&arguments),
        Command::Exposure(arguments) => exposure::run(&arguments),
        Command::Capture(arguments) => capture::run(&arguments),
        Command::Record(arguments) => record::run(&arguments, json),
        Command::View(arguments) => view::run(&arguments, json),
        Command::Inspect(arguments) => inspect::run(&arguments, json),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Build(arguments) => build::run(&arguments),
        Command::Flash(arguments) => flash::run(&arguments),
        Command::Sim(arguments) => {
            return sim::run(&arguments, json).map_or_else(Failure::print, |()| ExitCode::SUCCESS);
        }
        Command::Demo(arguments) => demo::run(&arguments),
        Command::Completions(arguments) => {
            Ok(manual::completions(&arguments, Arguments::command()))
        }
        Command::Man(arguments) => manual::man(&arguments, Arguments::command()),
    };
    match result.and_then(|report| report.print(json)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.print(),
    }
}

//! `hdrcam merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_algorithms::registration::{Offset, undo_shifts};
use hdrcam_algorithms::{contribution_map, contribution_shares, measure_noise};
use hdrcam_files::{FileError, OutputFormat, Outputs, check_outputs};
use hdrcam_model::fixed::Job;
use hdrcam_model::float::{self, PaperWeights};
use hdrcam_model::{Bracket, Deghost, Merged, Recipe, golden};
use serde_json::json;

use super::align::{self, thousandths};
use crate::failure::Failure;
use crate::input::{Align, Engine, InputOptions, name_of};
use crate::options::{self, DEGHOST_NAMES, RecipeOptions, Shifts};
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    #[arg(required = true)]
    bracket: Vec<PathBuf>,
    /// Radiance as .exr, .hdr or .pfm, or a tone-mapped .png, .jpg or .tif; may repeat
    #[arg(short, long = "output", value_name = "OUT", required = true)]
    outputs: Vec<PathBuf>,
    /// What computes the merge
    #[arg(long, default_value = "float", ignore_case = true)]
    engine: Engine,
    /// Draw which exposure weighs most: blue for the shortest, through cyan, to green
    #[arg(long, value_name = "MAP.png")]
    contribution: Option<PathBuf>,
    /// With --engine rtl, write every signal during the frame's first four lines
    #[arg(long, value_name = "FILE.vcd")]
    waveform: Option<PathBuf>,
    /// How to register the frames [default: none]
    #[arg(long, ignore_case = true)]
    align: Option<Align>,
    /// Register them by hand: how far each lies right and down, shortest first
    #[arg(long, value_name = "DX,DY/DX,DY/...", value_parser = options::shifts, allow_hyphen_values = true)]
    shifts: Option<Shifts>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let formats = arguments.outputs.iter().map(|path| OutputFormat::from_path(path));
    let formats = formats.collect::<Result<Vec<_>, _>>()?;
    check_extra_outputs(arguments)?;
    let extras = arguments.contribution.iter().chain(&arguments.waveform);
    let targets: Vec<_> = arguments.outputs.iter().chain(extras).cloned().collect();
    check_outputs(&targets, &arguments.bracket)?;

    let loaded = arguments.input.bracket(&arguments.bracket, &arguments.recipe)?;
    check_outputs(&targets, &loaded.sources)?;
    let mut recipe =
        arguments.input.recipe(Recipe::for_bracket(&loaded.bracket), &arguments.recipe);
    recipe.check(loaded.bracket.bits(), loaded.bracket.exposures().len())?;
    let (bracket, offsets) = &register(arguments, loaded.bracket, &recipe)?;
    measure(arguments, bracket, &mut recipe);

    let mut outputs = Outputs::new();
    let merged = match arguments.engine {
        Engine::Float => float::merge(bracket, &recipe, PaperWeights::Published)?,
        Engine::Model => {
            let job = job(bracket, &recipe)?;
            job.decode(golden::run_still(&job))
        }
        Engine::Rtl => {
            simulate(&job(bracket, &recipe)?, arguments.waveform.as_deref(), &mut outputs)?
        }
    };
    for (path, format) in arguments.outputs.iter().zip(formats) {
        if format.holds_radiance() {
            outputs.radiance(path, &merged.radiance)?;
        } else {
            outputs.picture(path, &merged.picture)?;
        }
    }
    if let Some(path) = &arguments.contribution {
        outputs.picture(path, &contribution_map(&merged.dominant, bracket.exposures().len()))?;
    }
    outputs.commit()?;
    Ok(report(arguments.engine, bracket, &recipe, &merged, offsets).with_outputs(&targets))
}

fn check_extra_outputs(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(map) = &arguments.contribution
        && OutputFormat::from_path(map)?.holds_radiance()
    {
        let message =
            format!("{} cannot hold the contribution map, which is a picture", map.display());
        return Err(Failure::wrong_call(message).hint("name a .png, .jpg or .tif file".to_owned()));
    }
    if arguments.waveform.is_some() && arguments.engine != Engine::Rtl {
        let failure = Failure::wrong_call("only the Verilog has a waveform");
        return Err(failure.hint("add --engine rtl".to_owned()));
    }
    Ok(())
}

fn register(
    arguments: &Arguments,
    bracket: Bracket,
    recipe: &Recipe,
) -> Result<(Bracket, Vec<Offset>), Failure> {
    let exposures: Vec<_> = bracket.exposures().iter().collect();
    let offsets: Vec<_> = match (&arguments.shifts, arguments.align) {
        (Some(_), Some(Align::None)) => {
            return Err(Failure::wrong_call("--shifts cannot go with --align none"));
        }
        (Some(Shifts(given)), _) if given.len() != exposures.len() => {
            let (given, count) = (given.len(), exposures.len());
            return Err(Failure::wrong_call(format!(
                "--shifts has {given} shifts, for {count} exposures"
            )));
        }
        (Some(Shifts(given)), _) => {
            let [x, y] = given[recipe.reference];
            given.iter().map(|[dx, dy]| [dx - x, dy - y]).collect()
        }
        (None, Some(Align::Shift)) => {
            align::find(&bracket, recipe).iter().map(|found| found.offset).collect()
        }
        (None, _) => {
            let none = vec![[0.0; 2]; exposures.len()];
            return Ok((bracket, none));
        }
    };
    let moved = Bracket::new(undo_shifts(&exposures, &offsets, recipe), bracket.bits());
    Ok((moved.map_err(FileError::from)?, offsets))
}

/// Raises the recipe's noise if the frames have more.
fn measure(arguments: &Arguments, bracket: &Bracket, recipe: &mut Recipe) {
    if recipe.deghost == Deghost::Adaptive
        && arguments.recipe.noise.is_none()
        && let Some(noise) = measure_noise(bracket, recipe)
    {
        let flag = format!("--noise {:.0},{:.1}", noise.full_well, noise.read);
        tell("note", format!("the frames are noisier than the default; using {flag}"));
        recipe.noise = noise;
    }
}

fn job(bracket: &Bracket, recipe: &Recipe) -> Result<Job, Failure> {
    let job = Job::new(bracket, recipe)?;
    let (from, to) = (bracket.bits() as usize, job.shape.bits);
    if from > to {
        tell("note", format!("{from}-bit samples are rounded to the core's {to} bits"));
    }
    Ok(job)
}

fn simulate(job: &Job, waveform: Option<&Path>, outputs: &mut Outputs) -> Result<Merged, Failure> {
    let mut core = super::start_core(job.shape, waveform.is_some())?;
    let pixels = core.prepare_still(job)?;
    if let Some(path) = waveform {
        let clocks = 4 * pixels.width() + hdrcam_hdl::Core::latency(job.shape);
        outputs.bytes(path, &core.waveform(&pixels, clocks)?)?;
    }
    Ok(job.decode(core.run_frame(&pixels)?.0))
}

fn report(
    engine: Engine,
    bracket: &Bracket,
    recipe: &Recipe,
    merged: &Merged,
    offsets: &[Offset],
) -> Report {
    let (width, height) = bracket.size();
    let (engine, deghost) = (name_of(engine), DEGHOST_NAMES[recipe.deghost as usize]);
    let shares = contribution_shares(&merged.dominant, bracket.exposures().len());
    let mut text = format!("merged {width}x{height} on the {engine} engine, deghost {deghost}\n");
    let mut exposures = Vec::new();
    for (k, (exposure, share)) in bracket.exposures().iter().zip(shares).enumerate() {
        let (name, seconds) = (&exposure.name, exposure.shutter.seconds());
        let role = if k == recipe.reference { " (reference)" } else { "" };
        let percent = 100.0 * share;
        let [dx, dy] = offsets[k].map(thousandths);
        let moved =
            if [dx, dy] == [0.0; 2] { String::new() } else { format!(", lay at {dx:.2},{dy:.2}") };
        text +=
            &format!("  {k}: {seconds:>11.6} s, {percent:5.1}% of pixels, {name}{role}{moved}\n");
        exposures
            .push(json!({"file": name, "seconds": seconds, "share": share, "dx": dx, "dy": dy}));
    }
    let json = json!({
        "engine": engine,
        "deghost": deghost,
        "width": width,
        "height": height,
        "exposures": exposures,
        "reference": recipe.reference,
        "noise": {"full_well": recipe.noise.full_well, "read": recipe.noise.read},
    });
    Report { text, json }
}

//! `hdrcam merge`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hdrcam_algorithms::{contribution_map, contribution_shares, measure_noise};
use hdrcam_files::{OutputFormat, Outputs, ReadOptions, check_outputs, read_bracket};
use hdrcam_model::fixed::Job;
use hdrcam_model::float::{self, PaperWeights};
use hdrcam_model::{BayerPattern, Bracket, Deghost, Merged, Recipe, Response, golden};
use serde_json::json;

use crate::failure::Failure;
use crate::options::{self, DEGHOST_NAMES, RecipeOptions, Times};
use crate::report::{Report, tell};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    /// The equations, for any number of exposures
    Float,
    /// The golden fixed-point model of the core
    Model,
    /// The generated Verilog, under Verilator
    Rtl,
}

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
    /// Exposure times, in the order of the files [default: from the list, else EXIF]
    #[arg(long, value_name = "T,T,...", value_parser = options::times, allow_hyphen_values = true,
        help_heading = "Input")]
    times: Option<Times>,
    /// The files are mosaics with this pattern
    #[arg(long, value_parser = options::pattern(), ignore_case = true, help_heading = "Input")]
    bayer: Option<BayerPattern>,
    /// How many low bits of a sample are used
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=16),
        help_heading = "Input")]
    bits: Option<u32>,
    /// The size of headerless raw files
    #[arg(long, value_name = "WxH", value_parser = options::size, help_heading = "Input")]
    size: Option<(usize, usize)>,
    /// How to register the frames
    #[arg(long, default_value = "none", value_parser = ["none"], help_heading = "Input")]
    align: String,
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

    let options = ReadOptions {
        times: arguments.times.clone().map(|times| times.0),
        bayer: arguments.bayer,
        bits: arguments.bits,
        size: arguments.size,
    };
    let loaded = read_bracket(&arguments.bracket, &options)?;
    check_outputs(&targets, &loaded.sources)?;
    loaded.notices.iter().for_each(|notice| tell("note", notice));
    let keeps_codes = arguments.recipe.has_levels();
    let bracket = &if keeps_codes { loaded.bracket } else { loaded.bracket.unstretched() };
    let recipe = recipe(arguments, bracket)?;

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
    Ok(report(arguments.engine, bracket, &recipe, &merged).with_outputs(&targets))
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

fn recipe(arguments: &Arguments, bracket: &Bracket) -> Result<Recipe, Failure> {
    let mut defaults = Recipe::for_bracket(bracket);
    if arguments.size.is_some() {
        defaults.response = Response::Linear;
    }
    let mut recipe = arguments.recipe.applied_to(defaults);
    recipe.check(bracket.bits(), bracket.exposures().len())?;
    if recipe.deghost == Deghost::Adaptive
        && arguments.recipe.noise.is_none()
        && let Some(noise) = measure_noise(bracket, &recipe)
    {
        let flag = format!("--noise {:.0},{:.1}", noise.full_well, noise.read);
        tell("note", format!("the frames are noisier than the default; using {flag}"));
        recipe.noise = noise;
    }
    Ok(recipe)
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

fn report(engine: Engine, bracket: &Bracket, recipe: &Recipe, merged: &Merged) -> Report {
    let (width, height) = bracket.size();
    let engine = engine.to_possible_value().expect("no engine is hidden");
    let (engine, deghost) = (engine.get_name(), DEGHOST_NAMES[recipe.deghost as usize]);
    let shares = contribution_shares(&merged.dominant, bracket.exposures().len());
    let mut text = format!("merged {width}x{height} on the {engine} engine, deghost {deghost}\n");
    let mut exposures = Vec::new();
    for (k, (exposure, share)) in bracket.exposures().iter().zip(shares).enumerate() {
        let (name, seconds) = (&exposure.name, exposure.shutter.seconds());
        let role = if k == recipe.reference { " (reference)" } else { "" };
        let percent = 100.0 * share;
        text += &format!("  {k}: {seconds:>11.6} s, {percent:5.1}% of pixels, {name}{role}\n");
        exposures.push(json!({"file": name, "seconds": seconds, "share": share}));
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

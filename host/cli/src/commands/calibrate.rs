//! `hdrcam calibrate`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::calibration::{Method, calibrate, check_times};
use hdrcam_algorithms::estimate_noise;
use hdrcam_algorithms::registration::undo_poses;
use hdrcam_algorithms::still::Alignment;
use hdrcam_files::{Outputs, ResponseFile, check_outputs};
use hdrcam_model::{Bracket, Recipe, Response};
use serde_json::json;

use super::check_is_plot;
use crate::camera::{CameraOption, take_control};
use crate::failure::Failure;
use crate::input::InputOptions;
use crate::options::one_of;
use crate::recipe::RecipeOptions;
use crate::report::{Report, Status};

const NAMES: [&str; 4] = ["debevec", "mann-picard", "mitsunaga-nayar", "grossberg-nayar"];
const METHODS: [Method; 4] =
    [Method::Debevec, Method::MannPicard, Method::MitsunagaNayar, Method::GrossbergNayar];

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    /// [default: the camera shoots its own, of a still scene]
    bracket: Vec<PathBuf>,
    /// The response file, for --response
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How to recover it; the last needs no alignment
    #[arg(long, default_value = "debevec", ignore_case = true, value_parser = one_of(NAMES, METHODS))]
    method: Method,
    /// Where to draw the curve [default: beside the response file, as FILE.svg]
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOption,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let plot =
        arguments.plot.clone().unwrap_or_else(|| arguments.output.with_added_extension("svg"));
    check_is_plot(&plot)?;
    let (targets, mut status) = ([arguments.output.clone(), plot], Status::new());
    check_outputs(&targets, &arguments.bracket)?;
    let (mut bracket, recipe) = read(arguments, &targets, &mut status)?;
    check_times(&bracket, &recipe).map_err(|found| {
        Failure::new(found).hint("give the true times with --times, or in a list".to_owned())
    })?;
    if arguments.method != Method::GrossbergNayar && !arguments.bracket.is_empty() {
        status.step("aligning");
        let found = Alignment::Rigid.find(&bracket, &recipe, &mut |event| status.event(event));
        bracket = undo_poses(
            bracket,
            &Vec::from_iter(found.iter().map(|found| found.pose)),
            &recipe,
            false,
        );
    }

    status.step("calibrating");
    let found = calibrate(&bracket, recipe.levels, arguments.method)?;
    let noise = estimate_noise(&bracket, &Recipe { response: found.response(), ..recipe.clone() });
    let name = match recipe.response {
        Response::Linear => "linear",
        Response::Srgb => "sRGB",
        _ => "the given curve",
    };
    let mut outputs = Outputs::new();
    outputs.bytes(
        &targets[0],
        ResponseFile { table: found.table.clone(), noise }.to_string().as_bytes(),
    )?;
    outputs.bytes(&targets[1], found.plot(&recipe.response, name).as_bytes())?;
    outputs.commit()?;

    let (residual, assumed) = (found.residual(&found.response()), found.residual(&recipe.response));
    let mut text = format!(
        "the exposures agree within {residual:.3} stops, and within {assumed:.3} under {name}\n"
    );
    text +=
        &noise.map_or("too little of the scene is smooth to measure the noise\n".into(), |noise| {
            format!(
                "the noise is that of a full well of {:.0} electrons and a read noise of {:.1}\n",
                noise.full_well, noise.read
            )
        });
    let json = json!({
        "method": NAMES[arguments.method as usize],
        "signal": found.table.signals(),
        "residual_stops": residual,
        "noise": noise.map(|noise| json!({"full_well": noise.full_well, "read": noise.read})),
    });
    Ok(Report { text, json }.with_outputs(&targets))
}

fn read(
    arguments: &Arguments,
    targets: &[PathBuf],
    status: &mut Status,
) -> Result<(Bracket, Recipe), Failure> {
    if !arguments.bracket.is_empty() {
        let (loaded, recipe) = arguments.input.bracket(&arguments.bracket, &arguments.recipe)?;
        check_outputs(targets, &loaded.sources)?;
        return Ok((loaded.bracket, recipe));
    }
    let control = take_control(&arguments.camera.open()?)?;
    status.step("shooting a bracket");
    let bracket = control.sweep()?;
    let recipe = Recipe { levels: control.levels()?, ..Recipe::for_bracket(&bracket) };
    Ok((bracket, recipe))
}

//! `hdrcam generate`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_files::{Outputs, check_outputs};
use hdrcam_hdl::{PowerUp, handover};
use hdrcam_model::fixed::{Shape, check_shutters};
use hdrcam_model::{BayerPattern, Recipe};
use serde_json::json;

use crate::failure::Failure;
use crate::options::{self, Times};
use crate::recipe::RecipeOptions;
use crate::report::Report;
use crate::target::{Target, TargetOptions};

#[derive(Args)]
#[command(after_help = "The flags from --times on set a core's registers and tables at power-up.")]
pub struct Arguments {
    #[command(flatten)]
    target: TargetOptions,
    /// The folder to write [default: hdrcam-TARGET]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The root module's name, so that several can share a design [default: hdrcam_TARGET]
    #[arg(long, value_parser = module_name)]
    name: Option<String>,
    /// The time of each exposure in use [default: all of them, 3 stops apart]
    #[arg(long, value_name = "T,T,...", value_parser = options::times, allow_hyphen_values = true)]
    times: Option<Times>,
    /// The mosaic's pattern [default: rggb]
    #[arg(long, value_parser = options::pattern(), ignore_case = true)]
    bayer: Option<BayerPattern>,
    #[command(flatten)]
    recipe: RecipeOptions,
}

fn module_name(text: &str) -> Result<String, String> {
    // The prefix also keeps it clear of Verilog's keywords.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if text.starts_with("hdrcam_") && text.len() <= 48 && text.chars().all(is_plain) {
        Ok(text.to_owned())
    } else {
        Err("give hdrcam_ and then letters, digits or underscores, 48 in all at most".into())
    }
}

fn power_up(arguments: &Arguments, shape: Shape) -> Result<PowerUp, Failure> {
    let mut shutters = match &arguments.times {
        Some(times) => times.0.clone(),
        None => PowerUp::default_shutters(shape),
    };
    shutters.sort_by(|a, b| a.seconds().total_cmp(&b.seconds()));
    check_shutters(&shutters, shape.exposures).map_err(Failure::wrong_call)?;
    let bits = shape.bits as u32;
    arguments.recipe.check_for_core()?;
    arguments.recipe.refuse_auto()?;
    let recipe = arguments.recipe.applied_to(Recipe::new(shape.input, bits, shutters.len()))?;
    recipe.check(bits, shutters.len())?;
    Ok(PowerUp::new(shape, &recipe, &shutters, arguments.bayer.unwrap_or(BayerPattern::Rggb)))
}

fn refuse_power_up_flags(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.times.is_none()
        && arguments.bayer.is_none()
        && !arguments.recipe.changes_anything()
    {
        return Ok(());
    }
    let failure =
        Failure::wrong_call("the flags from --times on are a core's; a host sets a camera");
    Err(failure.hint("use hdrcam exposure and hdrcam set once it runs".to_owned()))
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let target = arguments.target.target()?;
    let name = arguments.name.as_deref().unwrap_or(target.module());
    let files = match target {
        Target::Core(shape) => handover::files(&power_up(arguments, shape)?, name),
        Target::Camera(blueprint) => {
            refuse_power_up_flags(arguments)?;
            handover::camera_files(&blueprint, name)
        }
        Target::Board(board, blueprint) => {
            refuse_power_up_flags(arguments)?;
            let project = arguments.target.project(board, &blueprint, name)?;
            [project.files, handover::register_files(&blueprint, name).into()].concat()
        }
    };
    let out = arguments.out.clone().unwrap_or_else(|| target.module().replace('_', "-").into());
    let paths: Vec<_> = files.iter().map(|(name, _)| out.join(name)).collect();
    super::create_folder(&out)?;
    check_outputs(&paths, arguments.target.constraints.as_slice())?;
    let mut outputs = Outputs::new();
    for (path, (_, text)) in paths.iter().zip(&files) {
        outputs.bytes(path, text.as_bytes())?;
    }
    outputs.commit()?;
    let report = Report { text: String::new(), json: json!({"module": name}) };
    Ok(report.with_outputs(&paths))
}

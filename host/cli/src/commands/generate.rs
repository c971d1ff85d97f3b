//! `hdrcam generate`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_files::{Outputs, check_outputs};
use hdrcam_hdl::{CORE_NAME, PowerUp, handover};
use hdrcam_model::fixed::check_shutters;
use hdrcam_model::{BayerPattern, Recipe};
use serde_json::json;

use crate::failure::Failure;
use crate::options::{self, RecipeOptions, ShapeOptions, Times};
use crate::report::Report;

#[derive(Args)]
#[command(after_help = "The flags from --times on set the registers and tables at power-up.")]
pub struct Arguments {
    #[command(flatten)]
    shape: ShapeOptions,
    /// The folder to write
    #[arg(long, value_name = "DIR", default_value = "hdrcam-core")]
    out: PathBuf,
    /// The root module's name, so that different cores can share a design
    #[arg(long, default_value = CORE_NAME, value_parser = module_name)]
    name: String,
    /// The time of each exposure in use [default: all of them, 3 stops apart]
    #[arg(long, value_name = "T,T,...", value_parser = options::times, allow_hyphen_values = true)]
    times: Option<Times>,
    /// The mosaic's pattern
    #[arg(long, default_value = "rggb", value_parser = options::pattern(), ignore_case = true)]
    bayer: BayerPattern,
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

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let shape = arguments.shape.shape()?;
    let mut shutters = match &arguments.times {
        Some(times) => times.0.clone(),
        None => PowerUp::default_shutters(shape),
    };
    shutters.sort_by(|a, b| a.seconds().total_cmp(&b.seconds()));
    check_shutters(&shutters, shape.exposures).map_err(Failure::wrong_call)?;
    let bits = shape.bits as u32;
    let recipe = arguments.recipe.applied_to(Recipe::new(shape.input, bits, shutters.len()));
    recipe.check(bits, shutters.len())?;

    let core = PowerUp::new(shape, &recipe, &shutters, arguments.bayer);
    let files = handover::files(&core, &arguments.name);
    let paths: Vec<_> = files.iter().map(|(name, _)| arguments.out.join(name)).collect();
    super::create_folder(&arguments.out)?;
    check_outputs(&paths, &[])?;
    let mut outputs = Outputs::new();
    for (path, (_, text)) in paths.iter().zip(&files) {
        outputs.bytes(path, text.as_bytes())?;
    }
    outputs.commit()?;
    let report = Report { text: String::new(), json: json!({"module": arguments.name}) };
    Ok(report.with_outputs(&paths))
}

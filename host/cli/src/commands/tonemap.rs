//! `hdrcam tonemap`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::tone::tone_map;
use hdrcam_files::{Outputs, check_outputs, read_radiance};
use hdrcam_model::Tone;
use serde_json::json;

use super::check_is_picture;
use crate::failure::Failure;
use crate::recipe::{OperatorOptions, ToneOptions};
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// An .exr, .hdr or .pfm file, or a .dng from merge
    radiance: PathBuf,
    /// A .png, .jpg or .tif file; may repeat
    #[arg(short, long = "output", value_name = "OUT", required = true)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    operator: OperatorOptions,
    #[command(flatten)]
    tone: ToneOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let look = arguments.operator.look(arguments.tone.applied_to(Tone::default()), 0.0);
    look.tone.check()?;
    arguments.outputs.iter().try_for_each(|path| check_is_picture(path))?;
    check_outputs(&arguments.outputs, std::slice::from_ref(&arguments.radiance))?;
    let picture = tone_map(&read_radiance(&arguments.radiance)?, &look);
    let mut outputs = Outputs::new();
    arguments.outputs.iter().try_for_each(|path| outputs.picture(path, &picture))?;
    outputs.commit()?;
    let json = json!({"operator": look.operator.name(), "width": picture.width(), "height": picture.height()});
    Ok(Report { text: String::new(), json }.with_outputs(&arguments.outputs))
}

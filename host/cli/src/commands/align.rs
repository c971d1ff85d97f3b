//! `hdrcam align`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::registration::Registered;
use hdrcam_algorithms::still::Alignment;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input::{Align, InputOptions};
use crate::recipe::RecipeOptions;
use crate::report::{Report, Status};

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    #[arg(required = true)]
    bracket: Vec<PathBuf>,
    /// The kind of motion to look for
    #[arg(long, default_value = "rigid", ignore_case = true)]
    align: Align,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (loaded, recipe) = arguments.input.bracket(&arguments.bracket, &arguments.recipe)?;
    let mut status = Status::new();
    let found = Alignment::from(arguments.align)
        .find(&loaded.bracket, &recipe, &mut |event| status.event(event));
    let (mut text, mut frames) = (String::new(), Vec::new());
    for (k, (exposure, found)) in loaded.bracket.exposures().iter().zip(found).enumerate() {
        let ([dx, dy], degrees, confidence) =
            (found.pose.offset, found.pose.degrees, found.confidence);
        let (name, role) =
            (&exposure.name, if k == recipe.reference { " (reference)" } else { "" });
        text += &format!(
            "{k}: {dx:8.2} right, {dy:8.2} down, {degrees:6.3}°, confidence {confidence:.2}, {name}{role}\n"
        );
        frames.push(describe(name, found));
    }
    Ok(Report { text, json: json!({"frames": frames, "reference": recipe.reference}) })
}

pub fn describe(name: &str, Registered { pose, confidence }: Registered) -> Value {
    let [dx, dy, degrees, confidence] = [pose.offset[0], pose.offset[1], pose.degrees, confidence]
        .map(|n| (n * 1e4).round() / 1e4 + 0.0);
    json!({"file": name, "dx": dx, "dy": dy, "degrees": degrees, "confidence": confidence})
}

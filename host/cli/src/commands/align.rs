//! `hdrcam align`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::registration::{Estimate, align};
use hdrcam_model::{Bracket, Recipe};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input::InputOptions;
use crate::options::RecipeOptions;
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    #[arg(required = true)]
    bracket: Vec<PathBuf>,
    /// The kind of motion to look for
    #[arg(long, default_value = "shift", value_parser = ["shift"], ignore_case = true)]
    align: String,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let bracket = arguments.input.bracket(&arguments.bracket, &arguments.recipe)?.bracket;
    let recipe = arguments.input.recipe(Recipe::for_bracket(&bracket), &arguments.recipe);
    recipe.check(bracket.bits(), bracket.exposures().len())?;
    let (mut text, mut frames) = (String::new(), Vec::<Value>::new());
    for (k, (exposure, found)) in
        bracket.exposures().iter().zip(find(&bracket, &recipe)).enumerate()
    {
        let ([dx, dy], confidence) = (found.offset.map(thousandths), thousandths(found.confidence));
        let (name, role) =
            (&exposure.name, if k == recipe.reference { " (reference)" } else { "" });
        text += &format!(
            "{k}: {dx:8.2} right, {dy:8.2} down, confidence {confidence:.2}, {name}{role}\n"
        );
        frames.push(
            json!({"file": name, "dx": dx, "dy": dy, "degrees": 0.0, "confidence": confidence}),
        );
    }
    Ok(Report { text, json: json!({"frames": frames, "reference": recipe.reference}) })
}

pub fn thousandths(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

/// Registers `bracket`, with a warning for each exposure that it is not sure of.
pub fn find(bracket: &Bracket, recipe: &Recipe) -> Vec<Estimate> {
    let found = align(bracket, recipe);
    for (exposure, estimate) in bracket.exposures().iter().zip(&found).filter(|e| !e.1.is_usable())
    {
        let (name, confidence) = (&exposure.name, estimate.confidence);
        let advice = "what cannot be matched is not moved; merge --shifts sets shifts by hand";
        tell(
            "warning",
            format!("low confidence ({confidence:.2}) in the shift of {name}: {advice}"),
        );
    }
    found
}

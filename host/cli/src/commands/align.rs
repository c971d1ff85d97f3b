//! `hdrcam align`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::flow::{self, Field};
use hdrcam_algorithms::registration::Registered;
use hdrcam_algorithms::still::{self, Alignment, Preparation};
use hdrcam_files::{Outputs, check_outputs};
use serde_json::{Value, json};

use super::check_is_picture;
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
    /// Draw the motion that --align flow found: the hue is its direction, and white is none
    #[arg(long, value_name = "MAP.png")]
    flow_map: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (targets, flags) = (arguments.flow_map.as_slice(), &arguments.recipe);
    targets.iter().try_for_each(|path| check_is_picture(path))?;
    if !targets.is_empty() && arguments.align != Align::Flow {
        return Err(no_flow_to_draw());
    }
    let (loaded, recipe) = arguments.input.bracket(&arguments.bracket, flags)?;
    check_outputs(targets, &loaded.sources)?;
    let names: Vec<_> = loaded.bracket.exposures().iter().map(|own| own.name.clone()).collect();
    let (reference, alignment) = (recipe.reference, Alignment::from(arguments.align));
    let mut status = Status::new();
    let tell = &mut |event| status.event(event);
    let (poses, fields) = if arguments.align == Align::Flow {
        // As in a merge, since what fits depends on the response and the noise.
        let (response, measures_noise) = (flags.response_choice(&recipe), flags.measures_noise());
        let wanted = Preparation { response, alignment, measures_noise, ..Preparation::default() };
        let prepared = still::prepare(loaded.bracket, recipe, &wanted, tell)?;
        let (prepared, fields) = flow::follow_prepared(prepared, tell);
        (prepared.poses, fields)
    } else {
        (alignment.find(&loaded.bracket, &recipe, tell), Vec::new())
    };
    if let Some(path) = &arguments.flow_map {
        let mut outputs = Outputs::new();
        outputs.picture(path, &flow::picture_of_fields(&fields))?;
        outputs.commit()?;
    }

    let (mut text, mut frames) = (String::new(), Vec::new());
    for (k, (name, found)) in names.iter().zip(poses).enumerate() {
        let ([dx, dy], degrees, confidence) =
            (found.pose.offset, found.pose.degrees, found.confidence);
        let role = if k == reference { " (reference)" } else { "" };
        let local =
            fields.get(k).filter(|field| field.share() > 0.0).map_or(String::new(), |field| {
                format!(
                    "; {:.1}% moved by up to {:.1} px more",
                    100.0 * field.share(),
                    field.longest()
                )
            });
        text += &format!(
            "{k}: {dx:8.2} right, {dy:8.2} down, {degrees:6.3}°, confidence {confidence:.2}, {name}{role}{local}\n"
        );
        frames.push(describe(name, found, fields.get(k)));
    }
    let report = Report { text, json: json!({"frames": frames, "reference": reference}) };
    Ok(if targets.is_empty() { report } else { report.with_outputs(targets) })
}

pub fn no_flow_to_draw() -> Failure {
    Failure::wrong_call("--flow-map draws only what --align flow finds")
        .hint("give --align flow".to_owned())
}

pub fn describe(
    name: &str,
    Registered { pose, confidence }: Registered,
    field: Option<&Field>,
) -> Value {
    let short = |number: f64| (number * 1e4).round() / 1e4 + 0.0;
    let [dx, dy, degrees, confidence] =
        [pose.offset[0], pose.offset[1], pose.degrees, confidence].map(short);
    let mut json =
        json!({"file": name, "dx": dx, "dy": dy, "degrees": degrees, "confidence": confidence});
    if let Some(field) = field {
        json["flow"] =
            json!({"share": short(field.share()), "longest": short(field.longest().into())});
    }
    json
}

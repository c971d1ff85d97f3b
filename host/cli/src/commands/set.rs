//! `hdrcam set`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use hdrcam_link::{Key, LinkError, Settings, TableSource, printable};
use hdrcam_model::{Noise, Response};

use crate::camera::{CameraOption, take_control, values_report};
use crate::failure::Failure;
use crate::options::{self, ResponseFlag};
use crate::report::Report;

#[derive(Args)]
#[command(group = ArgGroup::new("changes").required(true).multiple(true))]
pub struct Arguments {
    /// Such as ToneKey=0.25, BalanceRatio=1.9,1,1.4 or ShiftX.0=-3; they act together
    #[arg(value_name = "FEATURE=VALUE", group = "changes")]
    assignments: Vec<String>,
    /// Start from a file that get --save wrote
    #[arg(long, value_name = "FILE.toml", group = "changes")]
    load: Option<PathBuf>,
    /// Load tables for this response: linear, srgb, gamma:G or a file from calibrate [default with --noise: linear]
    #[arg(long, value_parser = options::response, group = "changes")]
    response: Option<ResponseFlag>,
    /// Load tables for this noise, in electrons [default with --response: 12000,9.5]
    #[arg(long, value_name = "FULL_WELL,READ", value_parser = options::numbers::<2>, group = "changes")]
    noise: Option<[f64; 2]>,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let assignments = arguments.assignments.iter().map(|text| assignment(text));
    let assignments = assignments.collect::<Result<Vec<_>, _>>()?;
    let file = arguments.load.as_deref().map(Settings::load).transpose()?;

    let linear = ResponseFlag::Curve(Response::Linear);
    let (response, measured) = arguments
        .response
        .as_ref()
        .unwrap_or(&linear)
        .load()?
        .ok_or_else(Failure::auto_without_a_bracket)?;

    let camera = arguments.camera.open()?;
    let mut changes = camera.changes();
    if let (Some(settings), Some(path)) = (&file, &arguments.load) {
        let in_file = |error| LinkError::Settings { path: path.clone(), cause: format!("{error}") };
        changes.settings(settings).map_err(in_file)?;
    }
    for (key, value) in assignments {
        changes.set(key, value).map_err(LinkError::Feature)?;
    }
    if arguments.response.is_some() || arguments.noise.is_some() {
        let noise = arguments.noise.map(|[full_well, read]| Noise { full_well, read });
        changes.tables(TableSource::Curves(response, noise.or(measured).unwrap_or_default()));
    }
    let has_loaded_tables = take_control(&camera)?.apply(&changes)?.has_loaded_tables;

    let mut report = values_report(&changes.values());
    if has_loaded_tables {
        report.text += "loaded the tables\n";
    }
    report.json["tables_loaded"] = has_loaded_tables.into();
    Ok(report)
}

fn assignment(text: &str) -> Result<(Key, &str), Failure> {
    let (name, value) = text.split_once('=').ok_or_else(|| {
        let failure = Failure::wrong_call(format!("`{}` has no value", printable(text)));
        failure.hint("write FEATURE=VALUE, with no spaces: ToneKey=0.25".to_owned())
    })?;
    Ok((name.parse().map_err(LinkError::Feature)?, value))
}

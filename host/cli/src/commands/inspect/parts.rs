//! `hdrcam inspect parts`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_inspect::InspectError;
use hdrcam_inspect::parts::{Centroids, Part, Side, Unit};
use serde_json::json;

use super::{counted, options};
use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// A pick-and-place file, as a layout tool saves it
    centroid_file: PathBuf,
    /// Its unit, if it names none
    #[arg(long, ignore_case = true, value_parser = options::unit())]
    units: Option<Unit>,
    /// List one side only
    #[arg(long, ignore_case = true, value_parser = options::side())]
    side: Option<Side>,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let Centroids { unit, mut parts } = Centroids::read(&arguments.centroid_file, arguments.units)?;
    if let Some(side) = arguments.side {
        parts.retain(|part| part.side == side);
        if parts.is_empty() {
            return Err(InspectError::EmptySide(side).into());
        }
    }
    let width = parts.iter().map(|part| part.name.chars().count()).fold(4, usize::max).min(24);
    let mut text = format!(
        "{:width$} {:>9} {:>9} {:>7}  side    package\n",
        "name", "x mm", "y mm", "degrees"
    );
    for Part { name, x_mm, y_mm, degrees, side, package, .. } in &parts {
        text += format!("{name:width$} {x_mm:9.3} {y_mm:9.3} {degrees:7.1}  {side:6}  {package}")
            .trim_end();
        text.push('\n');
    }
    let on = |side| parts.iter().filter(|part| part.side == side).count();
    let other = match on(Side::Other) {
        0 => String::new(),
        count => format!(", {count} on drawing layers"),
    };
    let fiducials = parts.iter().filter(|part| part.is_fiducial()).count();
    text += &format!(
        "{}, read in {unit}: {} on top, {} on the bottom{other}; {}\n",
        counted(parts.len(), "part"),
        on(Side::Top),
        on(Side::Bottom),
        counted(fiducials, "fiducial")
    );
    Ok(Report { text, json: json!({ "unit": unit, "fiducials": fiducials, "parts": parts }) })
}

//! `hdrcam exposure`.

use clap::Args;
use hdrcam_files::{TimeError, parse_shutters};
use hdrcam_link::{FeatureError, LinkError, printable};
use serde_json::json;

use crate::camera::{CameraOption, seconds, shutters_text, take_control};
use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The new sequence in any order, such as 1/4000,1/500,1/60 [default: only show it]
    #[arg(value_name = "T,T,...", allow_negative_numbers = true)]
    times: Option<String>,
    /// Return only once the sensor's own headers show a frame with these times
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let wanted = match &arguments.times {
        Some(text) if text.trim().eq_ignore_ascii_case("auto") => {
            let failure = Failure::wrong_call("automatic exposure is not available yet");
            return Err(
                failure.hint("give the times: hdrcam exposure 1/4000,1/500,1/60".to_owned())
            );
        }
        times => times.as_deref().map(parse_shutters).transpose(),
    };
    let wanted = wanted.map_err(|error| match error {
        TimeError::Range(error) => Failure::wrong_call(FeatureError::Shutter(error.0)),
        _ => Failure::wrong_call(printable(&error.to_string())),
    })?;
    let camera = arguments.camera.open()?;
    // The guard is kept while waiting, so that nobody changes the times meanwhile.
    let mut control = None;
    if let Some(wanted) = wanted {
        let mut changes = camera.changes();
        changes.shutters(&wanted).map_err(LinkError::Feature)?;
        control.insert(take_control(&camera)?).apply(&changes)?;
    }
    if arguments.wait {
        camera.wait_for_shutters()?;
    }
    let (shutters, latest) = (camera.shutters()?, camera.shutters_used()?);
    let json = json!({"shutters": seconds(&shutters), "latest_frame": seconds(&latest)});
    Ok(Report { text: shutters_text(&shutters) + "\n", json })
}

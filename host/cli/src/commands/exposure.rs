//! `hdrcam exposure`.

use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_files::{TimeError, parse_shutters};
use hdrcam_link::{
    Alignment, Camera, CameraAddress, Control, Feature, FeatureError, LinkError, Log, PilotOptions,
    Planning, RecordOptions, Recorder, Round, printable,
};
use serde_json::json;

use super::record::{self, alignment};
use crate::camera::{CameraOption, seconds, shutters_text, take_control};
use crate::failure::Failure;
use crate::report::{Report, Status, tell};

/// Without `--follow`, a scene that keeps changing is given up on after these.
const MOST_ROUNDS: u32 = 24;

#[derive(Args)]
pub struct Arguments {
    /// The new sequence in any order, such as 1/4000,1/500,1/60, or auto for the one that suits
    /// the scene best [default: only show it]
    #[arg(value_name = "T,T,...|auto", allow_negative_numbers = true)]
    times: Option<String>,
    /// Return only once the sensor's own headers show a frame with these times
    #[arg(long)]
    wait: bool,
    /// With auto, go on until Ctrl-C. Over Ethernet, register the frames too
    #[arg(long)]
    follow: bool,
    /// With --follow, where the shifts come from [default: measured]
    #[arg(long, requires = "follow", ignore_case = true, value_parser = alignment())]
    align: Option<Alignment>,
    /// With auto, write each frame's shutters, coverage and shifts
    #[arg(long, value_name = "FILE.csv")]
    log: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let times = arguments.times.as_deref();
    if times.is_some_and(|text| text.trim().eq_ignore_ascii_case("auto")) {
        return plan(arguments);
    } else if arguments.follow || arguments.log.is_some() {
        return Err(Failure::wrong_call("--follow and --log go with auto"));
    }
    let wanted = times.map(parse_shutters).transpose().map_err(|error| match error {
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
    report(&camera)
}

fn report(camera: &Camera) -> Result<Report, Failure> {
    let (shutters, latest) = (camera.shutters()?, camera.shutters_used()?);
    let is_cameras = camera.read([Feature::Auto])? != [0];
    if is_cameras {
        tell("note", "the camera sets these times itself, until you give some");
    }
    let json = json!({"shutters": seconds(&shutters), "latest_frame": seconds(&latest), "camera_auto": is_cameras});
    Ok(Report { text: shutters_text(&shutters) + "\n", json })
}

fn plan(arguments: &Arguments) -> Result<Report, Failure> {
    let alignment = arguments.align.unwrap_or(Alignment::Measured);
    let pilot = PilotOptions { plans: true, alignment, is_partial: false };
    let options = RecordOptions { log: arguments.log.clone(), pilot, ..RecordOptions::default() };
    let recorder = Recorder::without_output(options)?;
    let control = take_control(&arguments.camera.open()?)?;
    let is_serial = matches!(control.address(), CameraAddress::Serial { .. });
    if is_serial && arguments.align.is_some_and(|alignment| alignment != Alignment::None) {
        return Err(LinkError::StreamOverSerial.into());
    }
    let (coverage, rounds) = if arguments.follow && !is_serial {
        (record::watch(&recorder, &control, "following")?.findings.coverage, None)
    } else {
        let (last, rounds) =
            plan_by_histograms(&control, arguments.follow, arguments.log.as_deref())?;
        (last.coverage, Some(rounds))
    };
    let mut report = report(&control)?;
    coverage.inspect(|coverage| {
        tell("note", format!("they cover {:.1}% of the scene", 100.0 * coverage))
    });
    (report.json["coverage"], report.json["rounds"]) = (coverage.into(), rounds.into());
    Ok(report.with_outputs(arguments.log.as_slice()))
}

/// Gives the last frame's round, and the count of those that were planned from.
fn plan_by_histograms(
    control: &Control,
    follows: bool,
    log: Option<&Path>,
) -> Result<(Round, u32), Failure> {
    let (mut planning, mut log) = (Planning::new(control)?, log.map(Log::create).transpose()?);
    let (mut status, mut last, mut rounds, mut frames) = (Status::new(), None::<Round>, 0, 0);
    let ended = loop {
        let round = match planning.round(control) {
            Ok(round) => round,
            Err(LinkError::Interrupted) if last.is_some() => break Ok(()),
            Err(error) => break Err(error),
        };
        log.iter_mut().try_for_each(|log| log.round(&round))?;
        (rounds, frames) = (rounds + u32::from(round.is_current), frames + 1);
        if let Some(held) =
            round.held.filter(|_| last.as_ref().is_none_or(|last| last.held != round.held))
        {
            status.warn(held);
        }
        status.show(|| format!("planning: {}", shutters_text(&round.shutters)));
        let is_settled = last.insert(round).is_settled;
        if !follows && (is_settled || rounds >= MOST_ROUNDS || frames >= 10 * MOST_ROUNDS) {
            if !is_settled {
                status.warn(
                    "the scene keeps changing; these are the latest times, and --follow keeps up",
                );
            }
            break Ok(());
        }
    };
    let logged = log.filter(|_| last.is_some()).map_or(Ok(()), Log::finish);
    ended?;
    logged?;
    Ok((last.expect("it ends well only after a round"), rounds))
}

//! `hdrcam capture`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_link::{Capture, Captured, format_name};
use serde_json::{Value, json};

use crate::camera::{CameraOption, seconds, shutters_text, take_control};
use crate::failure::Failure;
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    /// Radiance as .exr, .hdr, .pfm or .dng, or a tone-mapped .png, .jpg or .tif; may repeat
    #[arg(short, long = "output", value_name = "OUT", required_unless_present = "raw")]
    outputs: Vec<PathBuf>,
    /// Write the sensor's exposures and a times.txt, for merge --bayer bggr --bits 10
    #[arg(long, value_name = "DIR")]
    raw: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let capture = Capture::new(&arguments.outputs, arguments.raw.as_deref())?;
    let control = take_control(&arguments.camera.open()?)?;
    let captured = capture.run(&control, |loss| tell("warning", loss))?;

    let frames: Vec<_> = captured.iter().map(describe).collect();
    let mut json = frames[0].json.clone();
    json["frames"] = frames.iter().map(|frame| frame.json.clone()).collect();
    let text = frames.into_iter().map(|frame| frame.text).collect();
    let paths: Vec<_> = captured.into_iter().flat_map(|one| one.paths).collect();
    Ok(Report { text, json }.with_outputs(&paths))
}

fn describe(Captured { frame, paths }: &Captured) -> Report {
    let made = frame.exposures().expect("a captured frame has the times that are set");
    let (format, shutters) = (format_name(frame.format()), frame.shutters());
    let (width, lines) = frame.size();
    let height = lines / frame.format().lines(1, shutters.len());
    let (number, times) = (made.frame, shutters_text(&shutters));
    let json = json!({
        "frame": number,
        "format": format,
        "width": width,
        "height": height,
        "seconds": frame.seconds(),
        "shutters": seconds(&shutters),
        "ages": made.exposures.iter().map(|exposure| exposure.age).collect::<Value>(),
        "reference": made.reference,
        "tone_average": made.tone_average,
        "outputs": paths.iter().map(|path| path.to_string_lossy()).collect::<Value>(),
    });
    Report { text: format!("frame {number}: {width}x{height} {format} at {times}\n"), json }
}

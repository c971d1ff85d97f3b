//! `hdrcam record`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use hdrcam_files::FrameRate;
use hdrcam_link::{
    Alignment, Control, Event, PilotOptions, PixelFormat, Progress, RecordOptions, Recorder,
    format_name,
};
use serde_json::json;

use crate::camera::{CameraOption, take_control};
use crate::failure::Failure;
use crate::options::{one_of, rate};
use crate::report::{Report, Status, flicker_text, tell, warn_of_leftovers};

#[derive(Args)]
pub struct Arguments {
    /// Numbered frames (clip/%04d.exr, clip.png or a folder), a .y4m file, - for Y4M on standard
    /// output, or any other video through ffmpeg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Stop after this many whole frames [default: at Ctrl-C]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// What the camera sends [default: LogRGB32 for radiance; else RGB8, or BayerRG8 where the
    /// link is too slow for that]
    #[arg(long, ignore_case = true, value_parser = one_of(FORMATS.map(format_name), FORMATS))]
    format: Option<PixelFormat>,
    /// The frames a second that a video plays at [default: as its first frames came]
    #[arg(long, value_name = "FPS", value_parser = rate)]
    rate: Option<FrameRate>,
    /// Write each frame's number, time, shutters, coverage and shifts, and the losses before it
    #[arg(long, value_name = "FILE.csv")]
    log: Option<PathBuf>,
    /// Plan the shutters from each frame's histogram, and register the frames
    #[arg(long, help_heading = "The loop")]
    auto: bool,
    /// Where the shifts come from [default: measured with --auto, else none]
    #[arg(long, ignore_case = true, value_parser = alignment(), help_heading = "The loop")]
    align: Option<Alignment>,
    /// Read only the rows of the shorter exposures that the longer ones clip; for a tripod
    #[arg(long, help_heading = "The loop")]
    partial: bool,
    /// Leave sudden changes of brightness in the pictures
    #[arg(long, help_heading = "The loop")]
    no_deflicker: bool,
    #[command(flatten)]
    camera: CameraOption,
}

const FORMATS: [PixelFormat; 4] =
    [PixelFormat::Rgb8, PixelFormat::Bayer8, PixelFormat::LogRgb32, PixelFormat::Raw10];

pub fn alignment() -> impl TypedValueParser<Value = Alignment> {
    one_of(
        ["none", "predicted", "measured"],
        [Alignment::None, Alignment::Predicted, Alignment::Measured],
    )
}

/// Runs `recorder`, with a live line that starts with `doing`, and warnings.
pub fn watch(recorder: &Recorder, control: &Control, doing: &str) -> Result<Progress, Failure> {
    let (mut status, mut held) = (Status::new(), None);
    let recorded = recorder.record(control, |event, progress| {
        if let Event::Lost(loss) = event {
            status.warn(loss);
        } else if let Some(why) = progress.findings.held.filter(|&why| held != Some(why)) {
            status.warn(format!("frame {}: {why}", progress.frames - 1));
        }
        held = progress.findings.held;
        status.show(|| format!("{doing}: {}", summary(progress)));
        Ok(())
    });
    drop(status);
    recorded.map_err(|unfinished| {
        unfinished.kept.inspect(|kept| tell("note", kept));
        unfinished.error.into()
    })
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let Arguments { frames, format, rate, auto, partial, .. } = *arguments;
    let usual = if auto && !partial { Alignment::Measured } else { Alignment::None };
    let pilot = PilotOptions {
        plans: auto,
        alignment: arguments.align.unwrap_or(usual),
        is_partial: partial,
    };
    let (log, deflickers) = (arguments.log.clone(), !arguments.no_deflicker);
    let options =
        RecordOptions { frames, format, rate, log, deflickers, pilot, ..RecordOptions::default() };
    let recorder = Recorder::new(&arguments.output, options)?;
    if recorder.uses_standard_output() && io::stdout().is_terminal() {
        return Err(Failure::y4m_on_a_terminal());
    }
    let recorded = watch(&recorder, &take_control(&arguments.camera.open()?)?, "recording");
    let report = report(arguments, &recorder, &recorded?);
    if !recorder.uses_standard_output() {
        return Ok(report);
    }
    io::stderr().write_all(report.rendered(as_json).as_bytes()).ok();
    Ok(Report::nothing())
}

fn report(arguments: &Arguments, recorder: &Recorder, progress: &Progress) -> Report {
    let Progress { frames, lost, skipped, seconds, size: (width, height), .. } = *progress;
    let format = format_name(progress.format);
    let [first, last, next] = [0, frames - 1, frames].map(|index| recorder.path(index));
    warn_of_leftovers(&last, &next);
    let mut text = format!("recorded {width}x{height} {format}: {}\n", summary(progress));
    text += &flicker_text(&progress.flicker);
    let mut outputs = Vec::new();
    if first != last {
        text += &format!("wrote {} to {}\n", first.display(), last.display());
    } else if !recorder.uses_standard_output() {
        outputs.push(first.clone());
    }
    outputs.extend(arguments.log.clone());
    let json = json!({
        "frames": frames,
        "lost": lost,
        "skipped": skipped,
        "held": progress.held,
        "flicker_frames": progress.flicker,
        "seconds": seconds,
        "frame_rate": progress.rate(),
        "format": format,
        "width": width,
        "height": height,
        "first": first.to_string_lossy(),
        "last": last.to_string_lossy(),
    });
    Report { text, json }.with_outputs(&outputs)
}

fn summary(progress: &Progress) -> String {
    let Progress { frames, lost, skipped, .. } = progress;
    let rate = progress.rate().map(|rate| format!(" at {rate:.1} fps")).unwrap_or_default();
    let plural = if *frames == 1 { "" } else { "s" };
    format!("{frames} frame{plural}{rate}, {lost} lost, {skipped} skipped by the camera")
}

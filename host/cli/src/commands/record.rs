//! `hdrcam record`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use hdrcam_files::FrameRate;
use hdrcam_link::{Event, PixelFormat, Progress, RecordOptions, Recorder, format_name};
use serde_json::json;

use crate::camera::{CameraOption, take_control};
use crate::failure::Failure;
use crate::options::one_of;
use crate::report::{Report, tell};

/// Losses past this many are only counted.
const MOST_WARNINGS: usize = 20;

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
    /// Write each frame's number, time, shutters and the losses before it
    #[arg(long, value_name = "FILE.csv")]
    log: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOption,
}

const FORMATS: [PixelFormat; 4] =
    [PixelFormat::Rgb8, PixelFormat::Bayer8, PixelFormat::LogRgb32, PixelFormat::Raw10];

fn rate(text: &str) -> Result<FrameRate, &'static str> {
    text.parse().ok().and_then(FrameRate::from_hertz).ok_or("give a number from 0.001 to 100000")
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let Arguments { frames, format, rate, .. } = *arguments;
    let log = arguments.log.clone();
    let options = RecordOptions { frames, format, rate, log, ..RecordOptions::default() };
    let recorder = Recorder::new(&arguments.output, options)?;
    if recorder.uses_standard_output() && io::stdout().is_terminal() {
        let failure = Failure::wrong_call("a terminal cannot show Y4M");
        return Err(failure.hint("pipe it to a player: hdrcam record -o - | ffplay -".to_owned()));
    }
    let control = take_control(&arguments.camera.open()?)?;
    let mut meter = Meter::new();
    let recorded = recorder.run(&control, |event, progress| {
        meter.show(event, progress);
        Ok(())
    });
    meter.clear();
    if recorded.is_err() && meter.frames > 0 {
        tell("note", format!("the recording ends after {} frames", meter.frames));
    }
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
    if next != last && next.exists() {
        tell("warning", format!("{} is left from an earlier recording", next.display()));
    }
    let mut text = format!("recorded {width}x{height} {format}: {}\n", summary(progress));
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

/// The live line on standard error. Where that is no terminal, it is a new line now and then.
struct Meter {
    is_terminal: bool,
    shown: Option<Instant>,
    warnings: usize,
    frames: u64,
}

impl Meter {
    fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), shown: None, warnings: 0, frames: 0 }
    }

    fn show(&mut self, event: &Event, progress: &Progress) {
        self.frames = progress.frames;
        if let Event::Lost(loss) = event
            && self.warnings < MOST_WARNINGS
        {
            self.clear();
            self.warnings += 1;
            let is_last = self.warnings == MOST_WARNINGS;
            tell(
                "warning",
                format!("{loss}{}", if is_last { "; more are only counted" } else { "" }),
            );
        }
        let interval = Duration::from_millis(if self.is_terminal { 200 } else { 2000 });
        if self.shown.is_none_or(|shown| shown.elapsed() >= interval) {
            self.clear();
            self.shown = Some(Instant::now());
            let end = if self.is_terminal { "" } else { "\n" };
            write!(io::stderr(), "recording: {}{end}", summary(progress)).ok();
        }
    }

    fn clear(&self) {
        if self.is_terminal {
            write!(io::stderr(), "\r\x1b[K").ok();
        }
    }
}

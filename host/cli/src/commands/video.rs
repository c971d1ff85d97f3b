//! `hdrcam video`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Instant;

use clap::Args;
use hdrcam_algorithms::calibration::{Method, calibrate};
use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_algorithms::video::{Options, Sequence};
use hdrcam_files::{
    Colour, FileError, FrameRate, FrameSeries, FrameSource, MAX_EXPOSURES, Outputs, Video,
    VideoTarget,
};
use hdrcam_model::{Bracket, Exposure, Recipe};
use serde_json::json;

use super::video_merger::{Image, Merger};
use crate::failure::Failure;
use crate::input::{Engine, InputOptions, name_of};
use crate::interrupt::catch_interrupt;
use crate::options::{self, one_of};
use crate::recipe::{OperatorOptions, RecipeOptions};
use crate::report::{Report, Status, flicker_text, tell};

const USUAL_HERTZ: f64 = 60.0;
/// Frames that may wait between reading, merging and writing.
const QUEUE: usize = 2;

#[derive(Args)]
pub struct Arguments {
    /// A folder of frames, image files, a list with times, or a video file; --times repeat
    #[arg(required = true)]
    frames: Vec<PathBuf>,
    /// Numbered frames (clip/%04d.exr, clip.png or a folder), a .y4m file, - for Y4M on standard
    /// output, or any other video through ffmpeg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What computes the merge
    #[arg(long, default_value = "model", ignore_case = true)]
    engine: Engine,
    /// The frames that make an HDR frame [default: one turn of the times]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MAX_EXPOSURES as i64))]
    count: Option<u8>,
    /// How to register them
    #[arg(long = "align", default_value = "shift", ignore_case = true, action = clap::ArgAction::Set,
        value_parser = one_of(["none", "shift"], [false, true]))]
    aligns: bool,
    /// Take the newest frame as the reference, for motion at the full rate
    #[arg(long, conflicts_with = "reference")]
    newest: bool,
    /// Leave sudden changes of brightness in
    #[arg(long)]
    no_deflicker: bool,
    /// The frames a second that a video plays at [default: the input's, else 60]
    #[arg(long, value_name = "FPS", value_parser = options::rate)]
    rate: Option<FrameRate>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    recipe: RecipeOptions,
    #[command(flatten)]
    operator: OperatorOptions,
}

enum Destination {
    Series(FrameSeries),
    Video(VideoTarget),
}

/// What was written.
#[derive(Default)]
struct Written {
    frames: u64,
    size: (usize, usize),
    flicker: Vec<u64>,
}

impl Destination {
    fn path(&self, index: u64) -> PathBuf {
        match self {
            Self::Series(series) => series.path(index),
            Self::Video(target) => target.path().into(),
        }
    }

    /// Whatever stops it, the frames before are left whole.
    fn fill(
        &self,
        images: Receiver<Image>,
        rate: FrameRate,
        deflickers: bool,
        written: &mut Written,
    ) -> Result<(), FileError> {
        let (mut video, mut deflicker) = (None, Deflicker::default());
        let sent = images.into_iter().try_for_each(|mut image| {
            if let Image::Picture(picture) = &mut image
                && deflickers
                && deflicker.correct(picture).is_some()
            {
                written.flicker.push(written.frames);
            }
            let (mut files, path) = (Outputs::for_speed(), self.path(written.frames));
            match (self, &image) {
                (Self::Video(target), Image::Picture(picture)) => match &mut video {
                    None => {
                        video.insert(Video::create(target, picture.size(), rate)?).write(picture)
                    }
                    Some(video) => video.write(picture),
                },
                (_, Image::Picture(picture)) => files.picture(&path, picture),
                (_, Image::Radiance(radiance)) => files.radiance(&path, radiance),
            }?;
            files.commit().map(|()| written.frames += 1)
        });
        match sent.and(video.map_or(Ok(()), Video::finish)) {
            Err(FileError::Write { cause, .. }) if cause.kind() == io::ErrorKind::BrokenPipe => {
                Ok(())
            }
            other => other,
        }
    }
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let destination = match FrameSeries::from_path(&arguments.output, "exr")? {
        Some(series) => Destination::Series(series),
        None => Destination::Video(VideoTarget::from_path(&arguments.output)?),
    };
    let is_piped = matches!(destination, Destination::Video(VideoTarget::StandardOutput));
    if is_piped && io::stdout().is_terminal() {
        return Err(Failure::y4m_on_a_terminal());
    }
    if arguments.engine != Engine::Float {
        arguments.recipe.check_for_core()?;
    }
    let source = FrameSource::open(&arguments.frames, &arguments.input.read_options())?;
    source.notices.iter().for_each(|notice| tell("note", notice));
    source.check_outputs(|index| destination.path(index))?;
    let (count, bits) =
        (arguments.count.map_or(source.frames_in_a_turn(), usize::from), source.bits);
    if count > MAX_EXPOSURES {
        let failure =
            Failure::wrong_call(format!("the times do not repeat within {MAX_EXPOSURES} frames"));
        return Err(failure.hint("say how many frames make an HDR frame: --count 3".to_owned()));
    }
    let rate = arguments
        .rate
        .or(source.rate)
        .or(FrameRate::from_hertz(USUAL_HERTZ))
        .expect("60 is a rate");

    let colour = source.colour;
    let (started, mut written, mut held) = (Instant::now(), Written::default(), 0);
    let (read, filled) = thread::scope(|scope| {
        let ((to_merge, exposures), (to_write, images)) =
            (sync_channel(QUEUE), sync_channel(QUEUE));
        scope.spawn(move || {
            source.into_iter().try_for_each(|frame| to_merge.send(frame).map_err(drop))
        });
        let writer =
            scope.spawn(|| destination.fill(images, rate, !arguments.no_deflicker, &mut written));
        let read = merge_all(
            arguments,
            &destination,
            (count, bits, colour),
            exposures,
            to_write,
            &mut held,
        );
        (read, writer.join().expect("writing does not panic"))
    });
    let size = read.and_then(|size| Ok(filled.map(|()| size)?)).inspect_err(|_| {
        if written.frames > 0 {
            tell("note", format!("the output ends after {} frames", written.frames));
        }
    })?;
    written.size = size.ok_or_else(|| {
        Failure::new(format!("there are fewer frames than the {count} that make an HDR frame"))
    })?;
    let report = report(arguments, &destination, &written, held, started.elapsed().as_secs_f64());
    if is_piped {
        io::stderr().write_all(report.rendered(as_json).as_bytes()).ok();
        return Ok(Report::nothing());
    }
    Ok(report)
}

/// Gives the size of the HDR frames, if there were any.
fn merge_all(
    arguments: &Arguments,
    destination: &Destination,
    (count, bits, colour): (usize, u32, Colour),
    exposures: Receiver<Result<Exposure, FileError>>,
    to_write: SyncSender<Image>,
    held: &mut u64,
) -> Result<Option<(usize, usize)>, Failure> {
    let first = exposures.iter().take(count).collect::<Result<Vec<_>, _>>()?;
    let Some(kind) = first.first().map(|exposure| exposure.frame.kind()) else { return Ok(None) };
    let mut recipe =
        arguments.recipe.applied_to(colour.applied_to(Recipe::new(kind, bits, count)))?;
    recipe.check(bits, count)?;
    if arguments.recipe.recovers_response() {
        let bracket = Bracket::new(first.clone(), bits).map_err(FileError::from)?;
        recipe.response = calibrate(&bracket, recipe.levels, Method::GrossbergNayar)?.response();
    }
    let (follows_newest, aligns) = (arguments.newest, arguments.aligns);
    let mut sequence = Sequence::new(Options { count, bits, recipe, follows_newest, aligns });
    let wants_radiance =
        matches!(destination, Destination::Series(s) if s.format().holds_radiance());
    let mut merger = Merger::new(
        arguments.engine,
        &arguments.recipe,
        arguments.operator,
        colour,
        wants_radiance,
    );
    let (is_interrupted, mut status) = (catch_interrupt(Default::default())?, Status::new());
    let (mut size, mut was_held) = (None, false);
    for (index, exposure) in first.into_iter().map(Ok).chain(exposures).enumerate() {
        let Some(take) = sequence.push(exposure?).map_err(FileError::from)? else { continue };
        let is_held = take.placement.as_ref().is_some_and(|placement| placement.is_held);
        if is_held && !was_held {
            status.warn(format!(
                "the exposures up to frame {index} cannot be matched; keeping the last motion"
            ));
        }
        (*held, was_held) = (*held + u64::from(is_held), is_held);
        let image = merger.merge(&take)?;
        if let (None, Destination::Series(series)) =
            (size.replace(take.bracket.size()), destination)
        {
            series.prepare()?;
        }
        if to_write.send(image).is_err() || is_interrupted.load(Ordering::Relaxed) {
            break;
        }
        status.show(|| format!("merging: frame {index}"));
    }
    Ok(size)
}

fn report(
    arguments: &Arguments,
    destination: &Destination,
    written: &Written,
    held: u64,
    seconds: f64,
) -> Report {
    let Written { frames, size: (width, height), .. } = *written;
    let (engine, speed) = (name_of(arguments.engine), frames as f64 / seconds);
    let [first, last] = [0, frames.saturating_sub(1)].map(|index| destination.path(index));
    let mut text = format!(
        "merged {frames} frames of {width}x{height} on the {engine} engine, {speed:.1} a second\n"
    );
    text += &flicker_text(&written.flicker);
    let last_text = if first == last { String::new() } else { format!(" to {}", last.display()) };
    text += &format!("wrote {}{last_text}\n", first.display());
    let json = json!({
        "frames": frames,
        "width": width,
        "height": height,
        "engine": engine,
        "frames_per_second": speed,
        "flicker_frames": written.flicker,
        "held": held,
        "first": first.to_string_lossy(),
        "last": last.to_string_lossy(),
    });
    Report { text, json }
}

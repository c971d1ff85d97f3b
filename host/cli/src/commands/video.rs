//! `hdrcam video`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Instant;

use clap::Args;
use hdrcam_algorithms::calibration::{Method, calibrate};
use hdrcam_algorithms::video::{Cadence, Options, Sequence};
use hdrcam_files::{Colour, FileError, FrameRate, FrameSource, MAX_EXPOSURES, VideoTarget};
use hdrcam_model::{Bracket, Exposure, Levels, Recipe, Shutter};
use serde_json::json;

use super::video_merger::{Image, Merger};
use super::video_times::{TimeCheck, timed};
use super::video_writer::{Destination, Writer, Written};
use crate::core_limits::losses;
use crate::failure::Failure;
use crate::input::{Align, Engine, InputOptions, name_of};
use crate::interrupt::catch_interrupt;
use crate::options::{self, one_of};
use crate::recipe::{OperatorOptions, RecipeOptions};
use crate::report::{Report, Status, flicker_text, tell, warn_of_leftovers};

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
    #[arg(long, default_value = "shift", ignore_case = true,
        value_parser = one_of(["none", "shift", "flow"], [Align::None, Align::Shift, Align::Flow]))]
    align: Align,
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

/// What is known of the frames before they are read.
struct Clip {
    /// Those that make an HDR frame.
    count: usize,
    bits: u32,
    colour: Colour,
    /// The levels of raws, which their frames no longer have.
    applied: Option<Levels>,
    turn: Vec<Shutter>,
    repeats: bool,
}

/// What merging came to.
#[derive(Default)]
struct Merged {
    /// That of the HDR frames, if there were any.
    size: Option<(usize, usize)>,
    held: u64,
    /// The frames that did not have the time that was due.
    out_of_turn: Vec<usize>,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let destination = Destination::from_path(&arguments.output)?;
    let is_piped = matches!(destination, Destination::Video(VideoTarget::StandardOutput));
    if is_piped && io::stdout().is_terminal() {
        return Err(Failure::y4m_on_a_terminal());
    }
    if arguments.engine != Engine::Float {
        arguments.recipe.check_for_core()?;
    }
    let raw = arguments.recipe.added_to(arguments.input.raw_options()?)?;
    let source = FrameSource::open_with(&arguments.frames, &arguments.input.read_options(), &raw)?;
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

    let (colour, (turn, repeats)) = (source.colour, source.turn());
    let clip =
        Clip { count, bits, colour, applied: source.applied_levels(), turn: turn.into(), repeats };
    let (started, mut writer) =
        (Instant::now(), Writer::new(&destination, rate, !arguments.no_deflicker));
    let (merged, filled) = thread::scope(|scope| {
        let ((to_merge, exposures), (to_write, images)) =
            (sync_channel(QUEUE), sync_channel(QUEUE));
        scope.spawn(move || {
            source.into_iter().try_for_each(|frame| to_merge.send(frame).map_err(drop))
        });
        let writing = scope.spawn(|| images.into_iter().try_for_each(|image| writer.write(image)));
        let merged = merge_all(arguments, &destination, &clip, exposures, to_write);
        (merged, writing.join().expect("writing does not panic"))
    });
    let (written, ending) = writer.close(merged.is_ok() && filled.is_ok());
    let merged = merged.and_then(|merged| match filled.and(ending.result) {
        Err(FileError::Write { cause, .. }) if cause.kind() == io::ErrorKind::BrokenPipe => {
            Ok(merged)
        }
        other => Ok(other.map(|()| merged)?),
    });
    let merged = merged.inspect_err(|_| ending.kept.iter().for_each(|kept| tell("note", kept)))?;
    if merged.size.is_none() {
        return Err(too_few_frames(count, &merged));
    }
    let report =
        report(arguments, &destination, &written, &merged, started.elapsed().as_secs_f64());
    if is_piped {
        io::stderr().write_all(report.rendered(as_json).as_bytes()).ok();
        return Ok(Report::nothing());
    }
    Ok(report)
}

fn too_few_frames(count: usize, merged: &Merged) -> Failure {
    if merged.out_of_turn.is_empty() {
        return Failure::new(format!(
            "there are fewer frames than the {count} that make an HDR frame"
        ));
    }
    Failure::new(format!(
        "the frames show fewer exposure times than the {count} that make an HDR frame"
    ))
    .hint("give --times one time for each frame of a turn".to_owned())
}

fn merge_all(
    arguments: &Arguments,
    destination: &Destination,
    clip: &Clip,
    exposures: Receiver<Result<Exposure, FileError>>,
    to_write: SyncSender<Image>,
) -> Result<Merged, Failure> {
    let (&Clip { count, bits, colour, .. }, mut merged) = (clip, Merged::default());
    let Some(first) = exposures.iter().next().transpose()? else { return Ok(merged) };
    let kind = first.frame.kind();
    let usual = colour.applied_to(Recipe::new(kind, bits, count));
    let mut recipe = arguments.recipe.applied_after_reading(usual, clip.applied)?;
    recipe.check(bits, count)?;
    let cadence = Cadence::new(&clip.turn, clip.repeats, &recipe);
    let mut frames = timed([Ok(first)].into_iter().chain(exposures), cadence);
    let first = frames.by_ref().take(count).collect::<Result<Vec<_>, _>>()?;
    if arguments.recipe.recovers_response() {
        let exposures = first.iter().map(|frame| frame.exposure.clone()).collect();
        let bracket = Bracket::new(exposures, bits).map_err(FileError::from)?;
        recipe.response = calibrate(&bracket, recipe.levels, Method::GrossbergNayar)?.response();
    }
    if arguments.engine != Engine::Float {
        let lost = losses(first.iter().map(|frame| &frame.exposure), bits, clip.applied, &recipe);
        lost.iter().for_each(|loss| tell("note", loss));
    }
    let (follows_newest, aligns) = (arguments.newest, arguments.align != Align::None);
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
    let (mut check, mut was_held) = (TimeCheck::default(), false);
    for (index, frame) in first.into_iter().map(Ok).chain(frames).enumerate() {
        let frame = frame?;
        check.frame(index, &frame, &mut status);
        // A bracket of more than one turn holds some places twice.
        let place = frame.place.filter(|_| count <= clip.turn.len());
        let Some(take) = sequence.push_at(frame.exposure, place).map_err(FileError::from)? else {
            continue;
        };
        check.bracket(&take, &mut status);
        let is_held = take.placement.as_ref().is_some_and(|placement| placement.is_held);
        if is_held && !was_held {
            status.warn(format!(
                "the exposures up to frame {index} cannot be matched; keeping the last motion"
            ));
        }
        (merged.held, was_held) = (merged.held + u64::from(is_held), is_held);
        let take = if arguments.align == Align::Flow { take.followed() } else { take };
        let image = merger.merge(&take)?;
        if let (None, Destination::Series(series)) =
            (merged.size.replace(take.bracket.size()), destination)
        {
            series.prepare()?;
        }
        if to_write.send(image).is_err() || is_interrupted.load(Ordering::Relaxed) {
            break;
        }
        status.show(|| format!("merging: frame {index}"));
    }
    Ok(Merged { out_of_turn: check.out_of_turn, ..merged })
}

fn report(
    arguments: &Arguments,
    destination: &Destination,
    written: &Written,
    merged: &Merged,
    seconds: f64,
) -> Report {
    let (frames, (width, height)) = (written.frames, merged.size.unwrap_or_default());
    let (engine, speed) = (name_of(arguments.engine), frames as f64 / seconds);
    let [first, last] = [0, frames.saturating_sub(1)].map(|index| destination.path(index));
    warn_of_leftovers(&last, &destination.path(frames));
    let mut text = format!(
        "merged {frames} frames of {width}x{height} on the {engine} engine, {speed:.1} a second\n"
    );
    text += &flicker_text(&written.flicker);
    if !merged.out_of_turn.is_empty() {
        text += &format!("frames that were out of turn: {}\n", merged.out_of_turn.len());
    }
    let last_text = if first == last { String::new() } else { format!(" to {}", last.display()) };
    text += &format!("wrote {}{last_text}\n", first.display());
    let json = json!({
        "frames": frames,
        "width": width,
        "height": height,
        "engine": engine,
        "frames_per_second": speed,
        "flicker_frames": written.flicker,
        "held": merged.held,
        "out_of_turn_frames": merged.out_of_turn,
        "first": first.to_string_lossy(),
        "last": last.to_string_lossy(),
    });
    Report { text, json }
}

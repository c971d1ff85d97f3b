//! `hdrcam video`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Instant;

use clap::Args;
use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_algorithms::video::{Options, Sequence, Take, ToneFollower};
use hdrcam_files::{
    FileError, FrameRate, FrameSeries, FrameSource, MAX_EXPOSURES, Outputs, Video, VideoTarget,
};
use hdrcam_model::fixed::Job;
use hdrcam_model::float::{self, PaperWeights};
use hdrcam_model::golden::{Window, fast};
use hdrcam_model::{Exposure, Radiance, Recipe, Srgb8};
use hdrcam_sim::{CoreSim, input_pixels};
use serde_json::json;

use crate::failure::Failure;
use crate::input::{Align, Engine, InputOptions, name_of};
use crate::interrupt::catch_interrupt;
use crate::options::{self, RecipeOptions};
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
    #[arg(long, default_value = "shift", ignore_case = true)]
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
}

enum Destination {
    Series(FrameSeries),
    Video(VideoTarget),
}

enum Image {
    Radiance(Radiance),
    Picture(Srgb8),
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

struct Merger {
    engine: Engine,
    wants_radiance: bool,
    tone: ToneFollower,
    core: Option<CoreSim>,
}

impl Merger {
    fn merge(&mut self, Take { bracket, recipe, .. }: &Take) -> Result<Image, Failure> {
        if self.engine == Engine::Float {
            let merged = float::merge(bracket, recipe, PaperWeights::Published)?;
            return Ok(if self.wants_radiance {
                Image::Radiance(merged.radiance)
            } else {
                Image::Picture(merged.picture)
            });
        }
        let mut job = Job::new(bracket, recipe)?;
        if self.engine == Engine::Rtl && self.core.is_none() {
            self.core.insert(super::start_core(job.shape, false)?).load(&job.tables)?;
        }
        let output = self.tone.run(
            &mut job,
            |Job { frames, settings, tables, shape, .. }| match &mut self.core {
                Some(core) => core
                    .configure(settings)
                    .and_then(|()| Ok(core.run_frame(&input_pixels(frames))?.0)),
                None => {
                    let whole =
                        std::array::from_fn(|_| Window::whole(settings.width, settings.height));
                    Ok(fast::run_frame_within(
                        frames,
                        settings,
                        tables,
                        shape.bits,
                        Some(settings.average_min),
                        &whole,
                    ))
                }
            },
        )?;
        Ok(if self.wants_radiance {
            Image::Radiance(job.decode(output).radiance)
        } else {
            Image::Picture(output.display)
        })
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

    let (started, mut written, mut held) = (Instant::now(), Written::default(), 0);
    let (read, filled) = thread::scope(|scope| {
        let ((to_merge, exposures), (to_write, images)) =
            (sync_channel(QUEUE), sync_channel(QUEUE));
        scope.spawn(move || {
            source.into_iter().try_for_each(|frame| to_merge.send(frame).map_err(drop))
        });
        let writer =
            scope.spawn(|| destination.fill(images, rate, !arguments.no_deflicker, &mut written));
        let read =
            merge_all(arguments, &destination, (count, bits), exposures, to_write, &mut held);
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
    (count, bits): (usize, u32),
    exposures: Receiver<Result<Exposure, FileError>>,
    to_write: SyncSender<Image>,
    held: &mut u64,
) -> Result<Option<(usize, usize)>, Failure> {
    let Some(first) = exposures.recv().ok().transpose()? else { return Ok(None) };
    let recipe =
        arguments.input.recipe(Recipe::new(first.frame.kind(), bits, count), &arguments.recipe);
    recipe.check(bits, count)?;
    let (follows_newest, aligns) = (arguments.newest, arguments.align == Align::Shift);
    let mut sequence = Sequence::new(Options { count, bits, recipe, follows_newest, aligns });
    let wants_radiance =
        matches!(destination, Destination::Series(s) if s.format().holds_radiance());
    let mut merger = Merger {
        engine: arguments.engine,
        wants_radiance,
        tone: ToneFollower::default(),
        core: None,
    };
    let (is_interrupted, mut status) = (catch_interrupt(Default::default())?, Status::new());
    let (mut size, mut was_held) = (None, false);
    for (index, exposure) in [Ok(first)].into_iter().chain(exposures).enumerate() {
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

//! The stream into a recording.

mod log;
mod progress;
mod sink;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, FrameRate, FrameSeries, Kept, VideoTarget};
use hdrcam_protocol::camera::sensor::LINES_PER_SECOND;
use hdrcam_protocol::camera::{Feature, PixelFormat};

use crate::{Control, Event, LinkError, Pilot, PilotOptions, Stream, StreamOptions};
pub use log::Log;
pub use progress::Progress;
use sink::{Destination, Sink};

/// The data that gigabit Ethernet carries in packets of 1500 bytes.
const LINK_BYTES_PER_SECOND: f64 = 119e6;

/// How to record. The default goes on until it is interrupted.
#[derive(Clone, Debug, Default)]
pub struct RecordOptions {
    /// Stop after this many whole frames.
    pub frames: Option<u64>,
    /// What the camera sends. By default radiance files get LogRGB32, and pictures RGB8, or
    /// BayerRG8 where the link cannot carry RGB8 at the camera's rate.
    pub format: Option<PixelFormat>,
    /// The rate that a video plays at. By default, the one that its first frames came at.
    pub rate: Option<FrameRate>,
    /// A CSV file with a row for each frame.
    pub log: Option<PathBuf>,
    /// Whether the observer's frames have their statistics.
    pub statistics: bool,
    /// Whether sudden changes of brightness are taken out of pictures.
    pub deflickers: bool,
    /// The closed loop.
    pub pilot: PilotOptions,
}

/// Why a recording failed, and what is left of it.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct Unfinished {
    /// The first thing that went wrong.
    pub error: LinkError,
    /// The frames before that, if any play.
    pub kept: Option<Kept>,
}

/// A recording that has been checked, and has not begun.
#[derive(Clone, Debug)]
pub struct Recorder {
    destination: Destination,
    options: RecordOptions,
}

impl Recorder {
    /// Checks a recording to `output`: numbered images as [`FrameSeries`] names them, or a video
    /// as [`VideoTarget`] does.
    pub fn new(output: &Path, options: RecordOptions) -> Result<Self, LinkError> {
        options.pilot.check()?;
        let is_hdr = options.format.is_none_or(|format| format == PixelFormat::LogRgb32);
        let destination = match FrameSeries::from_path(output, if is_hdr { "exr" } else { "png" })?
        {
            Some(series) => Destination::Series(series),
            None => Destination::Video(VideoTarget::from_path(output)?),
        };
        options.format.map_or(Ok(()), |format| destination.check(format))?;
        options.log.as_deref().map_or(Ok(()), |log| destination.check_log(log))?;
        Ok(Self { destination, options })
    }

    /// One that keeps no frames, for the sake of its loop and its log. It streams BayerRG8, which
    /// leaves the monitor its picture.
    pub fn without_output(options: RecordOptions) -> Result<Self, LinkError> {
        let destination = Destination::Nowhere;
        options.log.as_deref().map_or(Ok(()), |log| destination.check_log(log))?;
        Ok(Self {
            destination,
            options: RecordOptions { format: Some(PixelFormat::Bayer8), ..options },
        })
    }

    /// Whether the recording takes standard output.
    pub fn uses_standard_output(&self) -> bool {
        matches!(self.destination, Destination::Video(VideoTarget::StandardOutput))
    }

    /// The video's file, or that of frame `index`.
    pub fn path(&self, index: u64) -> PathBuf {
        match &self.destination {
            Destination::Series(series) => series.path(index),
            Destination::Video(target) => target.path().into(),
            Destination::Nowhere => PathBuf::new(),
        }
    }

    /// Records from the first frame made with the present settings, until there are enough, the
    /// camera's [`interrupt_flag`](crate::Camera::interrupt_flag) is set, or a pipe is closed.
    ///
    /// `observe` sees each frame and each loss, but no trial, and may change settings through
    /// `control`. It succeeds only once the recording is known to play. After a failure, the
    /// frames before it are kept, and [`record`](Self::record) tells where.
    pub fn run(
        &self,
        control: &Control,
        observe: impl FnMut(&Event, &Progress) -> Result<(), LinkError>,
    ) -> Result<Progress, LinkError> {
        self.fill(control, observe, &mut None)
    }

    /// The same, and tells what a failure has left.
    pub fn record(
        &self,
        control: &Control,
        observe: impl FnMut(&Event, &Progress) -> Result<(), LinkError>,
    ) -> Result<Progress, Box<Unfinished>> {
        let mut kept = None;
        self.fill(control, observe, &mut kept).map_err(|error| Box::new(Unfinished { error, kept }))
    }

    fn fill(
        &self,
        control: &Control,
        mut observe: impl FnMut(&Event, &Progress) -> Result<(), LinkError>,
        kept: &mut Option<Kept>,
    ) -> Result<Progress, LinkError> {
        let [width, height, period] =
            control.read([Feature::Width, Feature::Height, Feature::FrameRate])?;
        let set_rate = LINES_PER_SECOND / f64::from(period);
        let format = self.format(f64::from(width) * f64::from(height) * set_rate);
        control.check_stream()?;
        let mut sink = Sink::new(&self.destination, &self.options, set_rate)?;
        let mut log = self.options.log.as_deref().map(Log::create).transpose()?;
        let mut progress = Progress::new(format);

        let is_piloted = self.options.pilot != PilotOptions::default();
        let mut pilot = is_piloted.then(|| Pilot::new(control, self.options.pilot)).transpose()?;

        let statistics = self.options.statistics || is_piloted;
        let stream = control.stream(StreamOptions { format, statistics })?;
        let recorded = self.pump(stream, &mut progress, |event, progress| {
            if let Event::Frame(frame) = event {
                let findings =
                    pilot.as_mut().map(|pilot| pilot.steer(control, frame)).transpose()?;
                if frame.is_trial() {
                    return Ok(());
                }
                progress.findings = findings.unwrap_or_default();
                progress.held += u64::from(progress.findings.held.is_some());
                let scale = sink.write(frame, progress)?;
                progress.flicker.extend(scale.map(|_| progress.frames));
                let found = (progress.findings, scale);
                log.as_mut().map_or(Ok(()), |log| log.frame(frame, progress, found))?;
            }
            progress.count(event);
            observe(event, progress)
        });
        // A camera that cannot be told has failed the recording already.
        if let Some(pilot) = pilot {
            pilot.finish(control).ok();
        }
        if progress.frames == 0 {
            return recorded.map(|()| progress);
        }
        let recorded = unless_stopped(recorded);
        let ending = sink.close(&progress, recorded.is_ok());
        *kept = ending.kept;
        if let Err(error) = recorded.and(unless_stopped(ending.result.map_err(LinkError::from))) {
            // The failure to report is the first.
            log.map(Log::finish_partial);
            return Err(error);
        }
        Ok(log.map_or(Ok(()), Log::finish).map(|()| progress)?)
    }

    /// Takes the stream by value, so that it stops before the recording is closed.
    fn pump(
        &self,
        mut stream: Stream,
        progress: &mut Progress,
        mut take: impl FnMut(&Event, &mut Progress) -> Result<(), LinkError>,
    ) -> Result<(), LinkError> {
        let mut early_losses = Ok(());
        let first = stream.current_frame(|loss| {
            if early_losses.is_ok() {
                early_losses = take(&Event::Lost(loss), progress);
            }
        })?;
        early_losses?;
        let mut first = Some(Event::Frame(first));
        while self.options.frames.is_none_or(|enough| progress.frames < enough) {
            let event = first.take().map_or_else(|| stream.next_event(), Ok)?;
            if matches!(&event, Event::Frame(frame) if frame.format() != progress.format) {
                return Err(LinkError::SettingsIgnored);
            }
            take(&event, progress)?;
        }
        Ok(())
    }

    fn format(&self, pixels_per_second: f64) -> PixelFormat {
        let fits = pixels_per_second * PixelFormat::Rgb8.bytes() as f64 <= LINK_BYTES_PER_SECOND;
        let picture = if fits { PixelFormat::Rgb8 } else { PixelFormat::Bayer8 };
        let default =
            if self.destination.holds_radiance() { PixelFormat::LogRgb32 } else { picture };
        self.options.format.unwrap_or(default)
    }
}

/// Ctrl-C, and a player that was closed, are ways to stop and no failures.
fn unless_stopped(result: Result<(), LinkError>) -> Result<(), LinkError> {
    match result {
        Err(LinkError::File(FileError::Write { cause, .. }))
            if cause.kind() == ErrorKind::BrokenPipe =>
        {
            Ok(())
        }
        Err(LinkError::Interrupted) => Ok(()),
        other => other,
    }
}

//! Where a recording's frames go.

use std::path::Path;

use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_files::{
    Ending, FileError, FrameRate, FrameSeries, OutputFormat, Outputs, Video, VideoTarget,
    check_outputs,
};
use hdrcam_model::Srgb8;
use hdrcam_protocol::camera::PixelFormat;

use super::{Progress, RecordOptions};
use crate::capture::add_image;
use crate::{Frame, LinkError, format_name};

/// A video's rate is measured over this many intervals: whole turns of a sequence of any length,
/// whose frames may differ in length.
const MEASURED_INTERVALS: u64 = 12;
/// A rate this near to a whole number is taken as that: the sensor's 60 fps are 60.015.
const WHOLE_RATE_TOLERANCE: f64 = 0.002;

#[derive(Clone, Debug)]
pub(super) enum Destination {
    Series(FrameSeries),
    Video(VideoTarget),
    Nowhere,
}

impl Destination {
    pub fn holds_radiance(&self) -> bool {
        matches!(self, Self::Series(series) if series.format().holds_radiance())
    }

    /// Checks that `log` can be written, and is no part of the recording.
    pub fn check_log(&self, log: &Path) -> Result<(), FileError> {
        let path = log.to_owned();
        match self {
            _ if OutputFormat::from_path(log).is_ok() => {
                Err(FileError::WrongExtension { path, content: "a log", extensions: ".csv" })
            }
            // That folder may not have been made yet.
            Self::Series(series) if series.path(0).parent() == log.parent() => Ok(()),
            Self::Series(_) | Self::Nowhere | Self::Video(VideoTarget::StandardOutput) => {
                check_outputs(&[path], &[])
            }
            Self::Video(target) => check_outputs(&[target.path().into(), path], &[]),
        }
    }

    pub fn check(&self, format: PixelFormat) -> Result<(), LinkError> {
        let is_png = matches!(self, Self::Series(series) if series.format() == OutputFormat::Png);
        let needs = match format {
            PixelFormat::LogRgb32 if !self.holds_radiance() => ".exr, .hdr or .pfm frames",
            PixelFormat::Raw10 if !is_png => ".png frames",
            PixelFormat::Rgb8 | PixelFormat::Bayer8 if self.holds_radiance() => "pictures or video",
            _ => return Ok(()),
        };
        Err(LinkError::FormatMismatch { format: format_name(format), needs })
    }
}

pub(super) struct Sink<'a> {
    destination: &'a Destination,
    rate: Option<FrameRate>,
    set_rate: f64,
    /// A video's first pictures, which wait for its rate to be known.
    held: Vec<Srgb8>,
    video: Option<Video>,
    /// The files of a series so far.
    files: u64,
    deflicker: Option<Deflicker>,
}

impl<'a> Sink<'a> {
    /// `set_rate` serves a video that is too short to measure, and is the most that one plays at.
    pub fn new(
        to: &'a Destination,
        options: &RecordOptions,
        set_rate: f64,
    ) -> Result<Self, FileError> {
        if let Destination::Series(series) = to {
            series.prepare()?;
        }
        let (rate, deflicker) = (options.rate, options.deflickers.then(Deflicker::default));
        Ok(Self {
            destination: to,
            rate,
            set_rate,
            held: Vec::new(),
            video: None,
            files: 0,
            deflicker,
        })
    }

    /// Adds the frame that follows those of `before`. If it flickered, gives the scale that cured it.
    pub fn write(&mut self, frame: &Frame, before: &Progress) -> Result<Option<f64>, FileError> {
        if matches!(self.destination, Destination::Nowhere) {
            return Ok(None);
        }
        let mut picture = frame.picture();
        let correction = self
            .deflicker
            .as_mut()
            .zip(picture.as_mut())
            .and_then(|(it, picture)| it.correct(picture));
        if let Destination::Series(series) = self.destination {
            let (mut files, path) = (Outputs::for_speed(), series.path(before.frames));
            match picture {
                Some(picture) => files.picture(&path, &picture)?,
                None => add_image(&mut files, &path, frame)?,
            }
            files.commit()?;
            self.files += 1;
        } else {
            self.held.extend(picture);
            if self.rate.is_some() || before.frames > MEASURED_INTERVALS {
                self.release(before)?;
            }
        }
        Ok(correction.map(|correction| correction.scale))
    }

    /// Ends the recording, which replaces no video unless it `is_complete`.
    pub fn close(mut self, progress: &Progress, is_complete: bool) -> Ending {
        let released = self.release(progress);
        let Ending { kept, result } = match (self.destination, self.video) {
            (Destination::Series(series), _) => Ending::in_place(series.kept(self.files)),
            (_, Some(video)) => video.close(is_complete && released.is_ok()),
            (_, None) => Ending::in_place(None),
        };
        Ending { kept, result: released.and(result) }
    }

    fn release(&mut self, progress: &Progress) -> Result<(), FileError> {
        let Destination::Video(target) = self.destination else { return Ok(()) };
        for picture in std::mem::take(&mut self.held) {
            let video = match &mut self.video {
                Some(video) => video,
                None => {
                    // Only a simulation that cuts the sensor's blanking sends faster than it is set to.
                    let sent = progress.sending_rate().unwrap_or(self.set_rate).min(self.set_rate);
                    let measured = playing_rate(sent);
                    let rate = self.rate.unwrap_or(measured);
                    self.video.insert(Video::create(target, picture.size(), rate)?)
                }
            };
            video.write(&picture)?;
        }
        Ok(())
    }
}

fn playing_rate(hertz: f64) -> FrameRate {
    let is_whole = (hertz.round() / hertz - 1.0).abs() < WHOLE_RATE_TOLERANCE;
    let hertz = if is_whole { hertz.round() } else { hertz };
    FrameRate::from_hertz(hertz.clamp(0.01, 10_000.0)).expect("the rate is within its range")
}

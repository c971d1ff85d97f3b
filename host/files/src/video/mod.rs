//! Writes recordings: video through one file or pipe, or a file for each frame.

mod container;
mod ending;
mod ffmpeg;
mod series;
mod tools;
mod y4m;

use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use hdrcam_model::Srgb8;

use crate::{FileError, GrowingFile, check_outputs};
pub use ending::{Ending, Kept};
use ffmpeg::Ffmpeg;
pub use series::FrameSeries;
pub(crate) use tools::first_complaint;

/// Frames in a second, to a thousandth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameRate(u32);

impl FrameRate {
    const PER_UNIT: u32 = 1000;

    /// Accepts 0.001 to 100,000.
    pub fn from_hertz(hertz: f64) -> Option<Self> {
        let thousandths = (hertz * f64::from(Self::PER_UNIT)).round();
        (1.0..=1e8).contains(&thousandths).then_some(Self(thousandths as u32))
    }

    /// Frames in a second.
    pub fn hertz(self) -> f64 {
        f64::from(self.0) / f64::from(Self::PER_UNIT)
    }

    /// As a numerator and a denominator; the latter is 1 for a whole rate.
    fn fraction(self) -> (u32, u32) {
        let is_whole = self.0.is_multiple_of(Self::PER_UNIT);
        if is_whole { (self.0 / Self::PER_UNIT, 1) } else { (self.0, Self::PER_UNIT) }
    }
}

/// Where a video goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum VideoTarget {
    /// Y4M on standard output.
    StandardOutput,
    /// A Y4M file.
    Y4m(PathBuf),
    /// Whatever ffmpeg makes of the extension.
    Ffmpeg(PathBuf),
}

impl VideoTarget {
    /// `-` is standard output, and the extension picks among the rest. This checks, before the
    /// work starts, that the file can be written, by trying ffmpeg if it is needed.
    pub fn from_path(path: &Path) -> Result<Self, FileError> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        check_outputs(&[path.into()], &[])?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("y4m")) {
            return Ok(Self::Y4m(path.into()));
        }
        Ffmpeg::check(path).map(|()| Self::Ffmpeg(path.into()))
    }

    /// What messages call it.
    pub fn path(&self) -> &Path {
        match self {
            Self::StandardOutput => Path::new("standard output"),
            Self::Y4m(path) | Self::Ffmpeg(path) => path,
        }
    }
}

/// A video being written. A file appears at [`finish`](Self::finish) or [`close`](Self::close),
/// and not without one.
#[must_use = "nothing appears until `finish`"]
pub struct Video {
    path: PathBuf,
    size: (usize, usize),
    sink: Sink,
    frames: u64,
    /// A copy of the error that ended the writing.
    failure: Option<FileError>,
}

// Its error holds only text, and its threads only read ffmpeg's pipes, so no panic spoils either.
impl UnwindSafe for Video {}
impl RefUnwindSafe for Video {}

enum Sink {
    StandardOutput,
    Y4m(GrowingFile),
    Ffmpeg(Ffmpeg),
}

impl Video {
    /// Starts a video of frames of `size`.
    pub fn create(
        target: &VideoTarget,
        size: (usize, usize),
        rate: FrameRate,
    ) -> Result<Self, FileError> {
        let sink = match target {
            VideoTarget::StandardOutput => Sink::StandardOutput,
            VideoTarget::Y4m(path) => Sink::Y4m(GrowingFile::create(path)?),
            VideoTarget::Ffmpeg(path) => Sink::Ffmpeg(Ffmpeg::start(path, size, rate)?),
        };
        let mut video = Self { path: target.path().into(), size, sink, frames: 0, failure: None };
        if !matches!(target, VideoTarget::Ffmpeg(_)) {
            video.send(y4m::header(size, rate).as_bytes())?;
        }
        Ok(video)
    }

    /// Adds a frame.
    pub fn write(&mut self, picture: &Srgb8) -> Result<(), FileError> {
        if picture.size() != self.size {
            let (path, from, to) = (self.path.clone(), self.size, picture.size());
            return Err(FileError::FrameSize { path, from, to });
        }
        if let Some(failure) = &self.failure {
            return Err(self.copy_of(failure));
        }
        let sent = match self.sink {
            Sink::Ffmpeg(_) => self.send(picture.pixels().as_flattened()),
            _ => self.send(&y4m::frame(picture)),
        };
        self.failure = sent.as_ref().err().map(|error| self.copy_of(error));
        sent.map(|()| self.frames += 1)
    }

    /// Ends the video, and puts its file in place. It succeeds only if every frame plays.
    pub fn finish(self) -> Result<(), FileError> {
        self.close(true).result
    }

    /// The same, and tells what is kept. Unless the video `is_complete` and was written whole, it
    /// replaces no file: if its name is taken, the frames that play go to `NAME.partial.EXT`.
    pub fn close(self, is_complete: bool) -> Ending {
        let (is_complete, frames) = (is_complete && self.failure.is_none(), self.frames);
        let Ending { kept, result } = match self.sink {
            Sink::StandardOutput => Ending::in_place(Kept::unless_empty(self.path, frames)),
            Sink::Y4m(file) => {
                let sealed = file.seal();
                Ending::place(&file.content, &self.path, &file.target, frames, is_complete, sealed)
            }
            Sink::Ffmpeg(ffmpeg) => ffmpeg.close(frames, is_complete),
        };
        Ending { kept, result: self.failure.map_or(result, Err) }
    }

    fn copy_of(&self, error: &FileError) -> FileError {
        let path = self.path.clone();
        match error {
            FileError::Write { cause, .. } => {
                FileError::Write { path, cause: io::Error::new(cause.kind(), cause.to_string()) }
            }
            FileError::Ffmpeg { cause, .. } => FileError::Ffmpeg { path, cause: cause.clone() },
            other => FileError::Ffmpeg { path, cause: other.to_string() },
        }
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        match &mut self.sink {
            Sink::StandardOutput => {
                let mut out = io::stdout().lock();
                let written = out.write_all(bytes).and_then(|()| out.flush());
                written.map_err(FileError::writing(&self.path))
            }
            Sink::Y4m(file) => file.append(bytes),
            Sink::Ffmpeg(ffmpeg) => ffmpeg.send(bytes),
        }
    }
}

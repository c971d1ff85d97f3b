//! The part of `hdrcam video` that writes the frames.

use std::path::{Path, PathBuf};

use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_files::{Ending, FileError, FrameRate, FrameSeries, Outputs, Video, VideoTarget};

use super::video_merger::Image;

pub enum Destination {
    Series(FrameSeries),
    Video(VideoTarget),
}

impl Destination {
    pub fn from_path(path: &Path) -> Result<Self, FileError> {
        match FrameSeries::from_path(path, "exr")? {
            Some(series) => Ok(Self::Series(series)),
            None => VideoTarget::from_path(path).map(Self::Video),
        }
    }

    pub fn path(&self, index: u64) -> PathBuf {
        match self {
            Self::Series(series) => series.path(index),
            Self::Video(target) => target.path().into(),
        }
    }
}

/// What was written.
#[derive(Default)]
pub struct Written {
    pub frames: u64,
    pub flicker: Vec<u64>,
}

pub struct Writer<'a> {
    destination: &'a Destination,
    rate: FrameRate,
    deflicker: Option<Deflicker>,
    video: Option<Video>,
    written: Written,
}

impl<'a> Writer<'a> {
    pub fn new(destination: &'a Destination, rate: FrameRate, deflickers: bool) -> Self {
        let deflicker = deflickers.then(Deflicker::default);
        Self { destination, rate, deflicker, video: None, written: Written::default() }
    }

    pub fn write(&mut self, mut image: Image) -> Result<(), FileError> {
        if let (Image::Picture(picture), Some(deflicker)) = (&mut image, &mut self.deflicker)
            && deflicker.correct(picture).is_some()
        {
            self.written.flicker.push(self.written.frames);
        }
        let (mut files, path) = (Outputs::for_speed(), self.destination.path(self.written.frames));
        match (self.destination, &image) {
            (Destination::Video(target), Image::Picture(picture)) => match &mut self.video {
                None => self
                    .video
                    .insert(Video::create(target, picture.size(), self.rate)?)
                    .write(picture),
                Some(video) => video.write(picture),
            },
            (_, Image::Picture(picture)) => files.picture(&path, picture),
            (_, Image::Radiance(radiance)) => files.radiance(&path, radiance),
        }?;
        files.commit().map(|()| self.written.frames += 1)
    }

    /// Ends the recording, which replaces no video unless it `is_complete`.
    pub fn close(self, is_complete: bool) -> (Written, Ending) {
        let ending = match (self.destination, self.video) {
            (Destination::Series(series), _) => Ending::in_place(series.kept(self.written.frames)),
            (_, Some(video)) => video.close(is_complete),
            (_, None) => Ending::in_place(None),
        };
        (self.written, ending)
    }
}

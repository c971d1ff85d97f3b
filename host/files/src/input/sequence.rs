//! A recording of alternating exposures, read a frame at a time.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use hdrcam_model::{Exposure, Frame, Levels, Shutter};

use super::decode::decode;
use super::decoder::Decoder;
use super::frames::decode_together;
use super::header::Header;
use super::headerless::Headerless;
use super::layout::Layout;
use super::selection::{LIST_EXTENSIONS, listed};
use super::sensitivity::{absolute_times, unknown};
use super::sensor::GivenLevels;
use super::{Colour, RawOptions, ReadOptions, Record, times, try_each};
use crate::signature::{has_extension, is_image_name};
use crate::{FileError, FrameRate};

/// The first frames of a turn that are looked at, to find where a sensor clips.
const MOST_SURVEYED: usize = 8;

/// The frames of image files, a folder, a list or a video file, each with its time.
///
/// [`ReadOptions::times`] are those of the first frames, and repeat.
pub struct FrameSource {
    /// How many low bits of a sample are used.
    pub bits: u32,
    /// What the first frame's codes mean.
    pub colour: Colour,
    /// The rate that a video file plays at.
    pub rate: Option<FrameRate>,
    /// What the user should know, one sentence each.
    pub notices: Vec<String>,
    options: ReadOptions,
    times: Vec<Shutter>,
    /// The frames' files or the video's, and then any list.
    sources: Vec<PathBuf>,
    reader: Reader,
    index: usize,
}

enum Reader {
    Files(Files),
    Video { decoder: Decoder, first: Option<Frame> },
}

struct Files {
    count: usize,
    layout: Layout,
    headerless: Option<Headerless>,
    given: GivenLevels,
    /// The levels that were applied to the first, and its orientation, if they are a camera's raws.
    sensor: Option<(Levels, Option<u8>)>,
}

impl FrameSource {
    /// Checks all that can be known before the frames are read.
    pub fn open(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self, FileError> {
        Self::open_with(inputs, options, &RawOptions::default())
    }

    /// The same with options for raw files. A camera's raws all take the first one's orientation.
    pub fn open_with(
        inputs: &[PathBuf],
        options: &ReadOptions,
        raw: &RawOptions,
    ) -> Result<Self, FileError> {
        match inputs {
            [path]
                if !path.is_dir()
                    && !is_image_name(path)
                    && !has_extension(path, &LIST_EXTENSIONS) =>
            {
                if raw.is_absolute {
                    return Err(unknown("ISO or aperture", path));
                }
                Self::of_video(path, options.clone())
            }
            _ => Self::of_files(inputs, options.clone(), raw),
        }
    }

    fn of_files(
        inputs: &[PathBuf],
        options: ReadOptions,
        raw: &RawOptions,
    ) -> Result<Self, FileError> {
        let (mut record, headerless) = (Record::default(), Headerless::of(&options, raw));
        let (files, listed_times) = listed(inputs, headerless, &mut record)?;
        let header = |path: &PathBuf| Header::read(path, headerless);
        let layout = Layout::common_to(&[header(&files[0])?], &options)?;
        let times = match options.times.clone().or(listed_times) {
            given if raw.is_absolute => {
                let timed =
                    given.as_ref().map_or(files.len(), |times| times.len().clamp(1, files.len()));
                absolute_times(&try_each(&files[..timed], header)?, given, &mut record)?
            }
            Some(times) => times,
            None => times::discover(&try_each(&files, header)?, &mut record)?,
        };
        let surveyed = if layout.has_own_levels { times.len().clamp(1, MOST_SURVEYED) } else { 1 };
        let headers = try_each(&files[..surveyed.min(files.len())], header)?;
        let mut given = layout.given_levels(&options, raw);
        let first = decode_together(&headers, &times, &mut given, &mut record.notices)?.remove(0);
        let sensor = first.levels().map(|levels| (levels, headers[0].tags.orientation));
        let reader = Reader::Files(Files { count: files.len(), layout, headerless, given, sensor });
        let (sources, notices) = ([files, record.lists].concat(), record.notices);
        Ok(Self {
            bits: layout.bits,
            colour: first.colour(),
            rate: None,
            notices,
            options,
            times,
            sources,
            reader,
            index: 0,
        })
    }

    fn of_video(path: &Path, options: ReadOptions) -> Result<Self, FileError> {
        let mut decoder = Decoder::start(path)?;
        let (first, stored) =
            decoder.next(0)?.ok_or_else(|| FileError::decode(path, "it has no frames"))?;
        let times =
            options.times.clone().ok_or_else(|| FileError::NoCycle { path: path.into() })?;
        let bits = options.bits.unwrap_or(stored);
        if !(1..=stored).contains(&bits) {
            return Err(FileError::Bits { path: path.into(), bits, stored });
        }
        let (rate, sources) = (decoder.rate(), vec![path.into()]);
        let reader = Reader::Video { decoder, first: Some(first) };
        Ok(Self {
            bits,
            colour: Colour::default(),
            rate,
            notices: Vec::new(),
            options,
            times,
            sources,
            reader,
            index: 0,
        })
    }

    /// The frames in one turn of the exposures: as many as times were given, or else as come
    /// before the first time does again.
    pub fn frames_in_a_turn(&self) -> usize {
        let again = self.times.iter().skip(1).position(|&time| time == self.times[0]);
        again.filter(|_| self.options.times.is_none()).map_or(self.times.len(), |place| place + 1)
    }

    /// The times of the first turn, and whether every later turn has the same.
    pub fn turn(&self) -> (&[Shutter], bool) {
        let turn = &self.times[..self.frames_in_a_turn()];
        (turn, self.times.chunks(turn.len().max(1)).all(|later| turn.starts_with(later)))
    }

    /// Refuses outputs that would replace an input. `output` names the file for each frame.
    pub fn check_outputs(&self, output: impl Fn(u64) -> PathBuf) -> Result<(), FileError> {
        let inputs: HashSet<_> = self.sources.iter().flat_map(|path| path.canonicalize()).collect();
        for path in (0..self.sources.len() as u64).map(output) {
            if let Some(input) = path.canonicalize().ok().filter(|real| inputs.contains(real)) {
                return Err(FileError::OutputIsInput { path, input });
            }
        }
        Ok(())
    }

    /// The levels that are already applied to the frames, as in [`read_bracket_with`].
    ///
    /// [`read_bracket_with`]: crate::read_bracket_with
    pub fn applied_levels(&self) -> Option<Levels> {
        match &self.reader {
            Reader::Files(files) => files.sensor.map(|(levels, _)| levels),
            Reader::Video { .. } => None,
        }
    }

    fn read(&mut self) -> Result<Option<(String, Frame)>, FileError> {
        match &mut self.reader {
            Reader::Files(files) if self.index >= files.count => Ok(None),
            Reader::Files(Files { layout, headerless, given, sensor, .. }) => {
                let mut header = Header::read(&self.sources[self.index], *headerless)?;
                sensor.inspect(|&(_, orientation)| header.tags.orientation = orientation);
                let frame = decode(&header, *given)?.into_frame(1.0);
                Ok(Some((header.path.display().to_string(), layout.conform(frame, &header)?)))
            }
            Reader::Video { decoder, first } => {
                let path = &self.sources[0];
                let frame = match first.take() {
                    None => decoder.next(self.index)?.map(|(frame, _)| frame),
                    first => first,
                };
                let frame = match (frame, self.options.bayer) {
                    (None, _) => return Ok(None),
                    (Some(Frame::Mono(image)), Some(pattern)) => Frame::Bayer(image, pattern),
                    (Some(_), Some(_)) => return Err(FileError::NotAMosaic { path: path.clone() }),
                    (Some(frame), None) => frame,
                };
                Ok(Some((format!("frame {} of {}", self.index, path.display()), frame)))
            }
        }
    }
}

impl Iterator for FrameSource {
    type Item = Result<Exposure, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.read().transpose()?;
        let shutter = *self.times.get(self.index.checked_rem(self.times.len())?)?;
        self.index += 1;
        Some(read.map(|(name, frame)| Exposure { name, frame, shutter }))
    }
}

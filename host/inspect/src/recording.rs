//! The frames of one or several cameras, read a row at a time.

use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, FrameSource, OutputFormat, RawOptions, ReadOptions, read_radiance};
use hdrcam_model::{Recipe, Response, Shutter};
use rayon::prelude::*;

use crate::vision::Development;
use crate::{InspectError, Row, Shot};

/// What the files do not say for themselves.
#[derive(Clone, Debug, Default)]
pub struct RecordingOptions {
    /// As for any recording. Frames with no times at all are taken to be exposed alike.
    pub read: ReadOptions,
    /// The default is linear for mosaics, and else sRGB.
    pub response: Option<Response>,
    /// The code of black.
    pub black: Option<u16>,
}

enum Source {
    Exposures { frames: Box<FrameSource>, recipe: Option<(Recipe, Development)> },
    Radiance(std::vec::IntoIter<PathBuf>),
}

/// An iterator over rows.
pub struct Recording {
    /// What the user should know, one sentence each.
    pub notices: Vec<String>,
    /// It is one still picture from each camera, and so of one board.
    pub is_still: bool,
    sources: Vec<Source>,
    options: RecordingOptions,
    index: usize,
}

/// One picture, of any format that a recording may have.
pub fn read_photograph(path: &Path, options: &RecordingOptions) -> Result<Shot, InspectError> {
    read_photograph_with(path, options, &RawOptions::default())
}

/// The same with options for raw files.
pub fn read_photograph_with(
    path: &Path,
    options: &RecordingOptions,
    raw: &RawOptions,
) -> Result<Shot, InspectError> {
    let mut source = Source::open(path, options, *raw, &mut Vec::new())?;
    source.next(options)?.ok_or(InspectError::NoBoard)
}

impl Recording {
    /// Each input is one camera's folder, list, video or picture. A folder that holds `cam0`,
    /// `cam1` and so on stands for those.
    pub fn open(inputs: &[PathBuf], options: &RecordingOptions) -> Result<Self, InspectError> {
        Self::open_with(inputs, options, &RawOptions::default())
    }

    /// The same with options for raw files.
    pub fn open_with(
        inputs: &[PathBuf],
        options: &RecordingOptions,
        raw: &RawOptions,
    ) -> Result<Self, InspectError> {
        let cameras = inputs.iter().flat_map(|input| {
            let numbered = (0..).map(|k| input.join(format!("cam{k}")));
            let inner: Vec<_> = numbered.take_while(|path| path.is_dir()).collect();
            if inner.is_empty() { vec![input.clone()] } else { inner }
        });
        let mut notices = Vec::new();
        let sources = cameras
            .map(|path| Source::open(&path, options, *raw, &mut notices))
            .collect::<Result<_, _>>()?;
        let is_still =
            inputs.iter().all(|path| path.is_file() && OutputFormat::from_path(path).is_ok());
        Ok(Self { notices, is_still, sources, options: options.clone(), index: 0 })
    }

    /// How many cameras it is from.
    pub fn cameras(&self) -> usize {
        self.sources.len()
    }

    fn read(&mut self) -> Result<Option<Row>, InspectError> {
        let shots: Vec<_> =
            self.sources.par_iter_mut().map(|source| source.next(&self.options)).collect();
        let shots = shots.into_iter().collect::<Result<Vec<_>, _>>()?;
        match shots.iter().position(Option::is_none) {
            _ if shots.iter().all(Option::is_none) => Ok(None),
            Some(camera) => Err(InspectError::ShortRecording { camera, frames: self.index }),
            None => {
                self.index += 1;
                Ok(Some(Row {
                    index: self.index - 1,
                    shots: shots.into_iter().flatten().collect(),
                }))
            }
        }
    }
}

impl Iterator for Recording {
    type Item = Result<Row, InspectError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

impl Source {
    fn open(
        path: &Path,
        options: &RecordingOptions,
        mut raw: RawOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self, InspectError> {
        let merged = radiance_files(path);
        if !merged.is_empty() {
            return Ok(Self::Radiance(merged.into_iter()));
        }
        raw.black = options.black.or(raw.black);
        let open = |read: &ReadOptions| FrameSource::open_with(&[path.into()], read, &raw);
        let alike = ReadOptions {
            times: Shutter::from_seconds(1.0).ok().map(|time| vec![time]),
            ..options.read.clone()
        };
        let is_picture = OutputFormat::from_path(path).is_ok();
        let mut frames = match open(&options.read) {
            Err(FileError::NoTime { .. } | FileError::NoCycle { .. }) => {
                let frames = open(&alike)?;
                notices.extend((!is_picture).then(|| {
                    format!("{} gives no exposure times, so they are taken as equal; --times gives them", path.display())
                }));
                frames
            }
            other => other?,
        };
        notices.append(&mut frames.notices);
        Ok(Self::Exposures { frames: Box::new(frames), recipe: None })
    }

    fn next(&mut self, options: &RecordingOptions) -> Result<Option<Shot>, InspectError> {
        let (frames, known) = match self {
            Self::Radiance(paths) => {
                let read = |path: PathBuf| {
                    Ok(Shot::of_radiance(path.display().to_string(), &read_radiance(&path)?))
                };
                return paths.next().map(read).transpose();
            }
            Self::Exposures { frames, recipe } => (frames, recipe),
        };
        let Some(exposure) = frames.next().transpose()? else { return Ok(None) };
        exposure.check_against(&exposure, frames.bits).map_err(FileError::from)?;
        let (recipe, development) = match known {
            Some(known) => known,
            None => {
                let mut recipe =
                    frames.colour.applied_to(Recipe::new(exposure.frame.kind(), frames.bits, 1));
                recipe.response = options.response.clone().unwrap_or(recipe.response);
                let black = options.black.filter(|_| frames.applied_levels().is_none());
                recipe.levels.black = black.unwrap_or(0);
                recipe
                    .check(frames.bits, 1)
                    .map_err(|error| InspectError::Usage(error.to_string()))?;
                let development = Development::new(&recipe);
                known.insert((recipe, development))
            }
        };
        Ok(Some(Shot::developed(exposure, recipe, development)))
    }
}

/// `path` if it holds radiance, or those in the folder that do, as `hdrcam record` writes them.
fn radiance_files(path: &Path) -> Vec<PathBuf> {
    let holds_radiance = |path: &PathBuf| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden && OutputFormat::from_path(path).is_ok_and(OutputFormat::holds_radiance)
    };
    let listed = match fs::read_dir(path) {
        Ok(_) if path.join("times.txt").exists() => Vec::new(),
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(_) => vec![path.to_owned()],
    };
    let mut files: Vec<_> = listed.into_iter().filter(holds_radiance).collect();
    files.sort_by(|a, b| natord::compare(&a.to_string_lossy(), &b.to_string_lossy()));
    files
}

//! The names of numbered frames.

use std::fs;
use std::path::{Path, PathBuf, is_separator};

use super::Kept;
use crate::{FileError, OutputFormat, check_outputs};

const DEFAULT_DIGITS: usize = 6;
const MOST_DIGITS: usize = 18;

/// A file for each frame, numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrameSeries {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
    format: OutputFormat,
}

impl FrameSeries {
    /// The series that `path` names, or none if it does not name images.
    ///
    /// `%d` or `%04d` in the file's name stands for the number. Without one, `clip.png` means
    /// `clip_%06d.png`. A folder means `frame_%06d` in it, with `extension`.
    pub fn from_path(path: &Path, extension: &str) -> Result<Option<Self>, FileError> {
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(is_separator);
        let file =
            if is_folder { path.join("frame").with_extension(extension) } else { path.into() };
        let Ok(format) = OutputFormat::from_path(&file) else { return Ok(None) };
        let wrong = |cause| FileError::FramePattern { path: path.into(), cause };
        let name = file.file_name().and_then(|name| name.to_str());
        let name = name.ok_or_else(|| wrong("it is not Unicode"))?;
        let (before, digits, after) = match name.split_once('%') {
            Some((before, rest)) => {
                let (digits, after) = placeholder(rest).ok_or_else(|| wrong("% must start %d"))?;
                if after.contains('%') {
                    return Err(wrong("it has more than one %"));
                }
                (before.into(), digits, after)
            }
            None => {
                let (stem, after) = name.split_at(name.rfind('.').unwrap_or(name.len()));
                (format!("{stem}_"), DEFAULT_DIGITS, after)
            }
        };
        let folder = file.parent().unwrap_or(Path::new("")).into();
        Ok(Some(Self { folder, before, digits, after: after.into(), format }))
    }

    /// The frames' format.
    pub fn format(&self) -> OutputFormat {
        self.format
    }

    /// The file of frame `index`.
    pub fn path(&self, index: u64) -> PathBuf {
        let Self { before, digits, after, .. } = self;
        self.folder.join(format!("{before}{index:0digits$}{after}"))
    }

    /// Its first `frames`, unless that is none.
    pub fn kept(&self, frames: u64) -> Option<Kept> {
        let Self { before, digits, after, .. } = self;
        let number = if *digits > 1 { format!("%0{digits}d") } else { "%d".into() };
        Kept::unless_empty(self.folder.join(format!("{before}{number}{after}")), frames)
    }

    /// Makes the folder if it is missing, and checks that frames can be written to it.
    pub fn prepare(&self) -> Result<(), FileError> {
        fs::create_dir_all(&self.folder).map_err(FileError::writing(&self.folder))?;
        check_outputs(&[self.path(0)], &[])
    }
}

/// The digits that the `04d` at the start of `text` asks for, and what follows it.
fn placeholder(text: &str) -> Option<(usize, &str)> {
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = match &text[..text.len() - after.len()] {
        "" => 1,
        digits => digits.parse().ok().filter(|&digits| digits <= MOST_DIGITS)?,
    };
    Some((digits, after.strip_prefix('d')?))
}

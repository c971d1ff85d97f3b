//! What is left of a recording, and where.

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use crate::FileError;
use crate::output::Target;

/// Frames that are known to play.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kept {
    /// Their file, or the pattern of their files' names.
    pub path: PathBuf,
    /// How many.
    pub frames: u64,
}

impl Kept {
    pub(super) fn unless_empty(path: PathBuf, frames: u64) -> Option<Self> {
        (frames > 0).then_some(Self { path, frames })
    }
}

/// As it is said after a failure.
impl Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let frames = if self.frames == 1 { "frame, which is" } else { "frames, which are" };
        write!(f, "the recording ends after {} {frames} in {}", self.frames, self.path.display())
    }
}

/// How the writing of a recording ended.
#[derive(Debug)]
#[must_use = "the recording may have failed"]
pub struct Ending {
    /// What is left of it, also after a failure.
    pub kept: Option<Kept>,
    /// Whether that is every frame that it was given.
    pub result: Result<(), FileError>,
}

impl Ending {
    /// Of a recording that went straight to its place, such as a [`FrameSeries`](crate::FrameSeries).
    pub fn in_place(kept: Option<Kept>) -> Self {
        Self { kept, result: Ok(()) }
    }

    /// Moves the `frames` in `staged` to `path`. Only a recording that nothing cut short replaces a file.
    pub(super) fn place(
        staged: &Path,
        path: &Path,
        target: &Target,
        frames: u64,
        is_complete: bool,
        mut result: Result<(), FileError>,
    ) -> Self {
        if is_complete && result.is_ok() {
            result = fs::rename(staged, &target.file).map_err(FileError::writing(path));
            if result.is_ok() {
                return Self::in_place(Kept::unless_empty(path.into(), frames));
            }
        }
        let placed = (frames > 0).then(|| target.place_beside(staged, path)).transpose();
        match placed {
            Ok(place) => Self { kept: place.map(|path| Kept { path, frames }), result },
            Err(error) => Self { kept: None, result: result.and(Err(error)) },
        }
    }
}

//! A file that is written bit by bit, and still appears whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::Target;
use super::transaction::create_beside;
use crate::FileError;

/// Grows under a hidden name until [`commit`](Self::commit). Dropping it removes it.
#[must_use = "nothing appears until `commit`"]
pub struct GrowingFile {
    path: PathBuf,
    pub(crate) target: Target,
    sink: File,
    pub(crate) content: TempPath,
    /// The bytes of the appends that succeeded.
    length: u64,
}

impl GrowingFile {
    /// Starts an empty file for `path`.
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let target = Target::resolve(path)?;
        let (sink, content) = create_beside(&target).map_err(FileError::writing(path))?;
        Ok(Self { path: path.into(), target, sink, content, length: 0 })
    }

    /// Adds all of `bytes`. After a failure, as on a full disk, only a commit is of use.
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        self.sink.write_all(bytes).map_err(FileError::writing(&self.path))?;
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Puts the file in place, without the part of any append that failed.
    pub fn commit(self) -> Result<(), FileError> {
        self.seal()?;
        let placed = self.content.persist(&self.target.file);
        placed.map_err(|error| FileError::writing(&self.path)(error.error))
    }

    /// The same for work that was cut short, which replaces no file: if its name is taken, it goes
    /// to `NAME.partial.EXT`. Gives where it went.
    pub fn commit_partial(self) -> Result<PathBuf, FileError> {
        self.seal().and_then(|()| self.target.place_beside(&self.content, &self.path))
    }

    /// A network's or a quota's refusal may come only now.
    pub(crate) fn seal(&self) -> Result<(), FileError> {
        let sealed = self.sink.set_len(self.length).and_then(|()| self.sink.sync_all());
        sealed.map_err(FileError::writing(&self.path))
    }
}

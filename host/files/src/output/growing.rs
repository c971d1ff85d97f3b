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
    target: Target,
    sink: File,
    content: TempPath,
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

    /// Adds all of `bytes`. After a failure, as on a full disk, only `commit` is of use.
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        self.sink.write_all(bytes).map_err(FileError::writing(&self.path))?;
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Puts the file in place, without the part of any append that failed.
    pub fn commit(self) -> Result<(), FileError> {
        let cut = self.sink.set_len(self.length);
        let placed = cut.and_then(|()| Ok(self.content.persist(&self.target.file)?));
        placed.map_err(FileError::writing(&self.path))
    }
}

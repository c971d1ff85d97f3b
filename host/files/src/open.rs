//! Opens inputs, refusing whatever would block or never end.

use std::fs::{self, File, Metadata};
use std::io::{BufReader, Read};
use std::path::Path;

use crate::FileError;

/// Opens a regular file of 1 to `limit` bytes, and gives its length.
pub(crate) fn open(path: &Path, limit: u64) -> Result<(BufReader<File>, u64), FileError> {
    // Opening a FIFO waits for a writer, so the kind is checked first.
    let metadata = fs::metadata(path).map_err(FileError::reading(path))?;
    let length = metadata.len();
    let path = path.to_owned();
    if let Some(actual) = irregular_kind(&metadata) {
        Err(FileError::NotAFile { path, actual })
    } else if length == 0 {
        Err(FileError::EmptyFile { path })
    } else if length > limit {
        Err(FileError::TooLong { path, length, limit })
    } else {
        let file = File::open(&path).map_err(FileError::reading(&path))?;
        Ok((BufReader::new(file), length))
    }
}

/// The whole of a file that [`open`] accepts.
pub(crate) fn read_all(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let (mut reader, length) = open(path, limit)?;
    let mut bytes = vec![0; length as usize];
    reader.read_exact(&mut bytes).map_err(FileError::reading(path))?;
    Ok(bytes)
}

/// Enough of a file's start to tell what it is, and its whole length.
pub(crate) fn read_start(path: &Path) -> Result<(Vec<u8>, u64), FileError> {
    let (reader, length) = open(path, u64::MAX)?;
    let mut start = Vec::new();
    reader.take(512).read_to_end(&mut start).map_err(FileError::reading(path))?;
    Ok((start, length))
}

/// What messages call something that is not a regular file.
pub(crate) fn irregular_kind(metadata: &Metadata) -> Option<&'static str> {
    if metadata.is_dir() {
        Some("a folder")
    } else {
        (!metadata.is_file()).then_some("a pipe or a device")
    }
}

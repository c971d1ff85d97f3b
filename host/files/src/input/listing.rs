//! A list on disk, and the files that it names.

use std::path::{Path, PathBuf};

use hdrcam_model::Shutter;
use unicode_normalization::UnicodeNormalization;

use super::Record;
use crate::text::{Entry, Fault, List, Text, parse_list};
use crate::{FileError, LineError};

/// The list that stands for its folder.
pub(super) const LIST_NAME: &str = "times.txt";

/// The files that a list names, as it spells them. They need not exist.
pub fn names_in_list(path: &Path) -> Result<Vec<String>, FileError> {
    Ok(Listing::read(path)?.entries.into_iter().map(|entry| entry.name).collect())
}

/// Each file of a list, where it would be, and its time. The files need not be there.
pub fn times_in_list(path: &Path) -> Result<Vec<(PathBuf, Shutter)>, FileError> {
    Ok(Listing::read(path)?.files_and_times().collect())
}

/// What the user should know of how a list is read, one sentence each.
pub fn notices_of_list(path: &Path) -> Result<Vec<String>, FileError> {
    let mut record = Record::default();
    Listing::read(path)?.add_to(&mut record);
    Ok(record.notices)
}

/// A list with at least one entry.
pub(super) struct Listing {
    path: PathBuf,
    entries: Vec<Entry>,
    notices: Vec<String>,
    lacks_unit: bool,
    has_settings: bool,
}

impl Listing {
    pub(super) fn read(path: &Path) -> Result<Self, FileError> {
        let text = Text::read(path)?;
        let is_file = |name: &str| path.with_file_name(name).is_file();
        let list = parse_list(&text.content, &is_file).map_err(|fault| match fault {
            Fault::Line(line, cause) => FileError::ListLine { path: path.into(), line, cause },
            Fault::Unclear(line, cause) => FileError::decode(path, format!("line {line}: {cause}")),
        });
        let List { entries, notices, lacks_unit, has_settings } = list?;
        if entries.is_empty() {
            return Err(FileError::EmptyList { path: path.into() });
        }
        let name = path.display();
        let mut notices: Vec<_> =
            notices.iter().map(|notice| format!("{name}: {notice}")).collect();
        if text.is_legacy {
            notices.push(format!("{name} is not Unicode, and was read as Windows-1252"));
        }
        Ok(Self { path: path.into(), entries, notices, lacks_unit, has_settings })
    }

    pub(super) fn files_and_times(&self) -> impl Iterator<Item = (PathBuf, Shutter)> {
        self.entries.iter().map(|e| (self.locate(e), e.shutter))
    }

    pub(super) fn check_files_exist(&self) -> Result<(), FileError> {
        let is_missing = |entry: &&Entry| matches!(self.locate(entry).try_exists(), Ok(false));
        match self.entries.iter().find(is_missing) {
            None => Ok(()),
            Some(entry) => Err(FileError::ListLine {
                path: self.path.clone(),
                line: entry.line,
                cause: LineError::Missing(self.locate(entry)),
            }),
        }
    }

    /// Notes that this list was used.
    pub(super) fn add_to(&self, record: &mut Record) {
        record.lists.push(self.path.clone());
        record.notices.extend_from_slice(&self.notices);
        record.lacks_unit = self.lacks_unit;
        record.list_with_settings = self.has_settings.then(|| self.path.clone());
    }

    /// Windows separates folders with backslashes, and macOS may store accents decomposed.
    fn locate(&self, entry: &Entry) -> PathBuf {
        let as_written = self.path.with_file_name(&entry.name);
        if as_written.exists() {
            return as_written;
        }
        let name = entry.name.replace('\\', "/");
        let spellings: [String; 2] = [name.nfc().collect(), name.nfd().collect()];
        let mut paths = spellings.iter().map(|name| self.path.with_file_name(name));
        paths.find(|path| path.exists()).unwrap_or(as_written)
    }
}

//! Lists with a file and its time on each line.

use std::path::PathBuf;

use hdrcam_model::Shutter;

use super::header::is_image;
use super::heading::{Meaning, Scale};
use super::row::MAX_LINE_BYTES;
use super::{TimeError, lines, records, settings, timing};

/// Why a line of a list cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LineError {
    /// The line is not a file name and a time.
    #[error("`{0}` is not a file name followed by a time")]
    Layout(String),
    /// The line is too long to be a file name and a time.
    #[error("it is longer than {MAX_LINE_BYTES} bytes")]
    TooLong,
    /// The line holds only a file name.
    #[error("no time follows {0}")]
    NoTime(String),
    /// As in `dark.png,1,5`.
    #[error("the comma in `{0}` is ambiguous: it may mark decimals or a third column")]
    CommaOrColumn(String),
    /// The line does not fit the header row.
    #[error("it has {found} cells, but the header has {expected}")]
    Cells {
        /// Cells in the line.
        found: usize,
        /// Cells in the header.
        expected: usize,
    },
    /// The time is wrong.
    #[error(transparent)]
    Time(#[from] TimeError),
    /// The file that the line names is missing.
    #[error("there is no file {0}")]
    Missing(PathBuf),
}

impl LineError {
    pub(crate) const LAYOUT_HINT: &str = "write one file and its time on each line: dark.png 1/500";

    pub(crate) fn hint(&self) -> &'static str {
        match self {
            Self::CommaOrColumn(_) | Self::Cells { .. } => {
                "write decimals with a point, and name any further columns in a header row"
            }
            Self::Time(TimeError::Ambiguous(_)) => "write it without grouping: 1000, 1/1000 or 1.5",
            Self::Missing(_) => {
                "start the line with the name, relative to the list, and save the list as UTF-8"
            }
            _ => Self::LAYOUT_HINT,
        }
    }
}

/// One file of a list.
#[derive(Debug, PartialEq)]
pub(crate) struct Entry {
    /// Counted from 1.
    pub line: usize,
    pub name: String,
    pub shutter: Shutter,
}

/// What a list gives.
#[derive(Debug, Default)]
pub(crate) struct List {
    pub entries: Vec<Entry>,
    /// What the user should know. Each follows the list's name.
    pub notices: Vec<String>,
    /// The times are the list's bare numbers, which are seconds only by default.
    pub lacks_unit: bool,
    /// Its ISO, aperture or gain is folded into the times.
    pub has_settings: bool,
}

/// Why a list cannot be used, with the line's number.
#[derive(Debug)]
pub(crate) enum Fault {
    Line(usize, LineError),
    /// It has two readings or none. The text says which, and what to change.
    Unclear(usize, String),
}

/// A list of any form, before its columns have a meaning.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// 0 if the list has no header.
    pub header_line: usize,
    pub headings: Vec<String>,
    /// Each has its line, and a cell for each heading.
    pub rows: Vec<(usize, Vec<String>)>,
    /// The units that comments and titles name, with their lines.
    pub stated: Vec<(usize, Scale)>,
    pub has_semicolons: bool,
    pub notices: Vec<String>,
}

impl Table {
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> {
        self.rows.iter().map(move |(line, cells)| (*line, cells[column].as_str()))
    }

    /// A fault of the header, or of the first row where there is none.
    pub(super) fn unclear(&self, cause: String) -> Fault {
        let line = if self.header_line > 0 { self.header_line } else { self.rows[0].0 };
        Fault::Unclear(line, cause)
    }

    /// The column that names images. Of several, a path goes before a bare name.
    fn file_column(&self) -> Result<usize, Fault> {
        let first = &self.rows[0].1;
        let fitness = |column: usize| {
            let meaning = Meaning::of(&self.headings[column]);
            (is_image(&first[column]), meaning.is_file(), meaning == Meaning::Path)
        };
        let best = (0..first.len()).map(fitness).max().unwrap_or_default();
        let columns: Vec<_> = (0..first.len()).filter(|&column| fitness(column) == best).collect();
        match columns.iter().find(|&&other| first[other] != first[columns[0]]) {
            _ if best == Default::default() && self.header_line == 0 => Ok(0),
            _ if best == Default::default() => {
                Err(self.unclear("no heading means the file; call its column `file`".into()))
            }
            Some(&other) => Err(self.unclear(format!(
                "{} and {} may each be the exposure's file; head only the right column `file`",
                first[columns[0]], first[other]
            ))),
            None => Ok(columns[0]),
        }
    }
}

/// `is_file` says whether a name without an image's extension is a file's.
pub(crate) fn parse_list(text: &str, is_file: &dyn Fn(&str) -> bool) -> Result<List, Fault> {
    let table = match records::table_of(text)? {
        Some(table) => table,
        None => lines::table_of(text, is_file)?,
    };
    if table.rows.is_empty() {
        return Ok(List::default());
    }
    let file = table.file_column()?;
    let times = timing::times(&table, file)?;
    let mut notices = [table.notices.clone(), times.notices].concat();
    let factors = settings::factors(&table, &mut notices);
    let entry = |(((line, name), time), factor): (((usize, &str), Shutter), &f64)| {
        if name.is_empty() {
            return Err(Fault::Unclear(line, "it has a time, but names no file".into()));
        }
        let shutter = Shutter::from_seconds(time.seconds() * factor)
            .map_err(|cause| Fault::Line(line, TimeError::from(cause).into()))?;
        Ok(Entry { line, name: name.into(), shutter })
    };
    let entries =
        table.cells(file).zip(times.shutters).zip(&factors).map(entry).collect::<Result<_, _>>()?;
    let has_settings = factors.iter().any(|&factor| factor != 1.0);
    let lacks_unit = times.lacks_unit && !has_settings;
    Ok(List { entries, notices, lacks_unit, has_settings })
}

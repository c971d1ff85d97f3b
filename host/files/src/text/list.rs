//! Lists with a file and its time on each line.

use std::path::PathBuf;

use hdrcam_model::Shutter;

use super::header::{Columns, heading_unit};
use super::row::{Row, split_row};
use super::time::Notation;
use super::{TimeError, parse_shutter};

/// No path is longer, and the bound keeps splitting a line quick.
const MAX_LINE_BYTES: usize = 4096;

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

/// The entries of a list, or the number and fault of a bad line.
pub(crate) fn parse_list(text: &str) -> Result<Vec<Entry>, (usize, LineError)> {
    let mut notation = Notation::default();
    let mut columns: Option<Columns> = None;
    let mut rows = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        if content.len() > MAX_LINE_BYTES {
            return Err((line, LineError::TooLong));
        }
        let row = match &columns {
            Some(columns) => columns.split_row(content),
            None => split_row(content),
        };
        match row.map_err(|cause| (line, cause))? {
            Row::Blank => {}
            Row::Words if rows.is_empty() && !may_be_mistyped_entry(content) => {
                columns = Columns::from_header(content);
                let heading = columns.as_ref().map_or(content, |c| &c.time_heading);
                notation.unit_exponent = heading_unit(heading).unwrap_or(notation.unit_exponent);
            }
            Row::Words => return Err((line, LineError::Layout(content.trim().into()))),
            Row::Entry { name, time } => {
                notation.decimal_comma |= time.contains(',') && parse_shutter(&time).is_ok();
                rows.push((line, name, time));
            }
        }
    }
    let entries = rows.into_iter().map(|(line, name, time)| {
        let shutter = notation.parse(&time).map_err(|cause| (line, cause.into()))?;
        Ok(Entry { line, name, shutter })
    });
    entries.collect()
}

/// Skipping such a line as a header would drop an exposure without a word.
fn may_be_mistyped_entry(line: &str) -> bool {
    line.contains(|c: char| c.is_ascii_digit())
}

//! A list's header row, and how it divides the rows below it.

use std::path::Path;

use super::heading::{Meaning, continues, is_unit, key, without_one_over};
use super::row::{MAX_LINE_BYTES, Row, check_length, split_quoted, split_row};
use super::{LineError, TimeError, parse_shutter};
use crate::signature::is_image_name;

/// A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// exiftool gives some hundreds for all of a camera's tags.
const MAX_COLUMNS: usize = 1000;
/// The columns of pfstools' hdrgen scripts, by `pfsinhdrgen`'s manual.
const HDRGEN: [&str; 5] = ["file", "1/exposure time", "aperture", "ISO", ""];

/// The columns of a list.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub headings: Vec<String>,
    /// Without one, a row is a name and a time, with anything between them.
    separator: Option<u8>,
}

impl Header {
    /// What `text` says, if it is the header of `row`. More is asked of a comment, as most are prose.
    pub(super) fn above(row: &str, text: &str, is_comment: bool) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let headings = match separator {
                b' ' => spaced_headings(text),
                _ => delimited(text, separator),
            };
            if headings.len() > MAX_COLUMNS {
                return None;
            }
            let named: Vec<_> = headings.iter().filter(|heading| !heading.is_empty()).collect();
            let meanings: Vec<_> = named.iter().map(|heading| Meaning::of(heading)).collect();
            let has_file = meanings.iter().any(|meaning| meaning.is_file());
            let is_evident =
                has_file && meanings.iter().any(|m| !m.is_file() && *m != Meaning::Unknown);
            let is_table = !is_comment && separator != b' ' && named.len() > 1;
            let is_units =
                named.iter().all(|heading| is_unit(&key(heading)) || key(heading).is_empty());
            let is_likely =
                is_table && !is_units && (has_file || meanings.iter().any(|m| m.is_time()));
            if !is_evident && !is_likely {
                return None;
            }
            let with = |separator| Self { headings: headings.clone(), separator: Some(separator) };
            let fitting = [separator]
                .into_iter()
                .chain(SEPARATORS)
                .map(with)
                .find(|h| h.fits(row, is_comment));
            let follows_a_cell = |header: &Self| {
                let cells = header.cells(row);
                cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| !is_image(cell))
                    && cells.iter().any(|cell| is_image(cell))
            };
            match (&meanings[..], fitting) {
                ([first, _], fitting)
                    if first.is_file() && !fitting.as_ref().is_some_and(follows_a_cell) =>
                {
                    Some(Self { headings: named.into_iter().cloned().collect(), separator: None })
                }
                (_, None) => (is_table && is_evident).then(|| with(separator)),
                (_, fitting) => fitting,
            }
        })
    }

    /// The columns of a list that has no header, by its first `row`.
    pub(super) fn implied_by(row: &str) -> Self {
        let named = |headings: &[&str], separator| Self {
            headings: headings.iter().map(|&heading| heading.into()).collect(),
            separator,
        };
        let is_time = |text: &str| !matches!(parse_shutter(text), Err(TimeError::Unreadable(_)));
        let plain = named(&["", ""], None);
        if check_length(row).is_err()
            || matches!(split_row(row), Ok(Row::Entry { time, .. }) if is_time(&time))
        {
            return plain;
        }
        if let [_, numbers @ .., last] = &spaced(row, 0)[..]
            && numbers.len() == 3
            && last == "0"
            && numbers.iter().all(|cell| cell.parse::<f64>().is_ok())
            && !row.contains('\t')
        {
            return named(&HDRGEN, Some(b' '));
        }
        let divided = |separator: u8| {
            let cells = if separator == b' ' { spaced(row, 1) } else { delimited(row, separator) };
            let is_time_first =
                matches!(&cells[..], [time, name] if is_time(time) && is_image(name));
            // Between more cells, a comma may be a decimal's and a space a unit's.
            let is_table = b"\t;".contains(&separator)
                && cells.iter().filter(|cell| !cell.is_empty()).count() > 2
                && cells.iter().any(|cell| is_image(cell));
            match () {
                () if is_time_first => Some(named(&["", "file"], Some(separator))),
                () => is_table.then(|| named(&vec![""; cells.len()], Some(separator))),
            }
        };
        SEPARATORS.into_iter().find_map(divided).unwrap_or(plain)
    }

    pub(super) fn is_hdrgen(&self) -> bool {
        self.headings == HDRGEN
    }

    /// Whether a row is just a name and a time.
    pub(super) fn is_plain(&self) -> bool {
        self.separator.is_none()
    }

    /// Adds a row of units, such as `-,ms`, to the headings, if `line` is one.
    pub(super) fn take_units(&mut self, line: &str) -> bool {
        let is_unit = |cell: &&String| {
            is_unit(without_one_over(cell).0.trim_matches(|c: char| !c.is_alphanumeric()))
        };
        let mut cells = self.cells(line);
        if self.is_plain() {
            cells = vec![String::new(), line.trim_matches(|c: char| !c.is_alphanumeric()).into()];
        }
        let is_number = |cell: &String| without_one_over(cell).0.contains(char::is_numeric);
        let is_units = cells.len() == self.headings.len()
            && cells.iter().any(|cell| is_unit(&cell))
            && !cells.iter().any(|cell| is_number(cell) || is_image(cell));
        if is_units {
            for (heading, unit) in
                self.headings.iter_mut().zip(&cells).filter(|(_, cell)| is_unit(cell))
            {
                *heading += &format!(" ({unit})");
            }
        }
        is_units
    }

    /// One cell for each heading, or nothing for a line that holds none.
    pub(super) fn split_row(&self, line: &str) -> Result<Option<Vec<String>>, LineError> {
        if self.separator.is_none_or(|separator| separator == b' ') {
            check_length(line)?;
        }
        if self.is_plain() {
            return match split_row(line)? {
                Row::Blank => Ok(None),
                Row::Words => Err(LineError::Layout(line.trim().into())),
                Row::Entry { name, time } => Ok(Some(vec![name, time])),
            };
        }
        // An unquoted decimal comma would shift the columns.
        match (self.cells(line), self.headings.len()) {
            (cells, expected) if cells.len() == expected => Ok(Some(cells)),
            (cells, expected) => Err(LineError::Cells { found: cells.len(), expected }),
        }
    }

    fn file_column(&self) -> usize {
        self.headings.iter().position(|heading| Meaning::of(heading).is_file()).unwrap_or(0)
    }

    fn cells(&self, line: &str) -> Vec<String> {
        match self.separator.unwrap_or(b' ') {
            b' ' => spaced(line, self.file_column()),
            separator => delimited(line, separator),
        }
    }

    fn fits(&self, row: &str, is_comment: bool) -> bool {
        let cells = self.cells(row);
        let is_name_in_place = || is_image(&cells[self.file_column()]) || !names_an_image(row);
        cells.len() == self.headings.len() && (!is_comment || is_name_in_place())
    }
}

pub(super) fn is_image(cell: &str) -> bool {
    is_image_name(Path::new(cell))
}

pub(super) fn names_an_image(line: &str) -> bool {
    line.split(|c: char| c.is_whitespace() || ",;|:=\"'“”‘’".contains(c)).any(is_image)
}

fn delimited(line: &str, separator: u8) -> Vec<String> {
    let mark = char::from(separator);
    if !line.contains(mark) {
        return vec![line.trim().into()];
    }
    // A CSV reader takes a quote after a space for text.
    let line = line.replace(&format!("{mark} \""), &format!("{mark}\""));
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).delimiter(separator).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    record.iter().map(|cell| cell.trim().into()).collect()
}

/// Cells between white space. The one at `file` runs on to an image's extension.
fn spaced(line: &str, file: usize) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let mut rest = if line.len() > MAX_LINE_BYTES { "" } else { line.trim() };
    while !rest.is_empty() && !rest.starts_with('#') {
        let (cell, after) = split_quoted(rest).unwrap_or_else(|| {
            let ends =
                || rest.match_indices(char::is_whitespace).map(|(at, _)| at).chain([rest.len()]);
            let name_end =
                ends().take_while(|_| cells.len() == file).find(|&end| is_image(&rest[..end]));
            let (cell, after) = rest.split_at(name_end.or(ends().next()).unwrap_or(rest.len()));
            (cell.into(), after)
        });
        match cells.last_mut() {
            Some(number) if is_unit(&cell) && number.ends_with(char::is_numeric) => {
                *number += &cell
            }
            _ => cells.push(cell),
        }
        rest = after.trim_start();
    }
    cells
}

/// Mends headings such as `file name` and `time (ms)`, which hold spaces themselves.
fn spaced_headings(text: &str) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    let text = if text.len() > MAX_LINE_BYTES { "" } else { text };
    // A label, as in `Columns: file time`, heads no column.
    let after_label = text.trim().split_once(": ").filter(|(label, _)| !label.contains(' '));
    for word in after_label.map_or(text, |(_, rest)| rest).split_whitespace() {
        match headings.last_mut() {
            Some(last) if continues(last, word) => *last += &format!(" {word}"),
            _ => headings.push(word.into()),
        }
    }
    headings
}

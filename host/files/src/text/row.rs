//! Splits one line of a list into a file name and the text of a time.
//!
//! A CSV reader would not do: unquoted names hold spaces and commas, which also separate columns.

use std::path::Path;

use super::{LineError, TimeError, parse_shutter};
use crate::signature::is_image_name;

/// No path is longer, and the bound keeps splitting a line quick.
pub(super) const MAX_LINE_BYTES: usize = 4096;
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// What a line holds.
#[derive(Debug, PartialEq)]
pub(super) enum Row {
    /// Nothing, or a comment.
    Blank,
    /// Words that name no image and end in no time: a title or a header.
    Words,
    Entry {
        name: String,
        time: String,
    },
}

pub(super) fn check_length(line: &str) -> Result<(), LineError> {
    if line.len() > MAX_LINE_BYTES { Err(LineError::TooLong) } else { Ok(()) }
}

pub(super) fn split_row(line: &str) -> Result<Row, LineError> {
    let line = line.trim_matches(is_separator);
    if line.starts_with('#') || line.chars().all(|c| c == '"' || is_separator(c)) {
        return Ok(Row::Blank);
    }
    let (name, rest) = match split_quoted(line) {
        // A spreadsheet quotes the whole line when it sits in one cell.
        Some((cell, "")) if split_quoted(&cell).is_none_or(|(_, rest)| !rest.is_empty()) => {
            return split_row(&cell);
        }
        Some((name, _)) if name.starts_with('#') && !is_image_name(Path::new(&name)) => {
            return Ok(Row::Blank);
        }
        Some(parts) => parts,
        None => match split_unquoted(line) {
            Some((name, rest)) => (name.to_owned(), rest),
            None => return Ok(Row::Words),
        },
    };
    let name = name.trim().to_owned();
    if name.is_empty() || !(is_image_name(Path::new(&name)) || ends_in_time(rest)) {
        return Ok(Row::Words);
    }
    let time = time_text(rest)?;
    if time.is_empty() {
        return Err(LineError::NoTime(name));
    }
    Ok(Row::Entry { name, time })
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '|')
}

/// The content of a leading quoted cell, in which a doubled quote is one, and what follows it.
pub(super) fn split_quoted(text: &str) -> Option<(String, &str)> {
    let (open, close) = QUOTES.into_iter().find(|q| text.starts_with(q.0))?;
    let mut rest = &text[open.len_utf8()..];
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once(close)?;
        cell.push_str(part);
        if after.is_empty() || after.starts_with(is_separator) {
            return Some((cell, after));
        }
        cell.push(close);
        rest = after.strip_prefix(close).unwrap_or(after);
    }
}

/// Splits after an image's extension or, failing that, before a time.
fn split_unquoted<'a>(line: &'a str) -> Option<(&'a str, &'a str)> {
    let splits = || {
        let gaps = line.match_indices(is_separator).map(|(at, _)| at);
        gaps.chain([line.len()]).map(|at| line.split_at(at))
    };
    // As in `a.png: 2` and `a.png = 2`.
    let unmarked = |(name, rest): (&'a str, &'a str)| {
        (name.trim_end_matches(':'), rest.strip_prefix(" =").unwrap_or(rest))
    };
    let after_extension = splits().map(unmarked).find(|(name, _)| is_image_name(Path::new(name)));
    after_extension.or_else(|| splits().find(|(_, rest)| ends_in_time(rest)))
}

/// Whether `rest` is meant as a time, even if a wrong one.
fn ends_in_time(rest: &str) -> bool {
    time_text(rest)
        .map_or(true, |time| !matches!(parse_shutter(&time), Err(TimeError::Unreadable(_))))
}

/// What follows the name, without separators, quotes or a comment.
fn time_text(rest: &str) -> Result<String, LineError> {
    let rest = rest.split_once('#').map_or(rest, |(before, _)| before);
    let cell = rest.trim_matches(is_separator);
    if let Some((time, "")) = split_quoted(cell) {
        return Ok(time);
    }
    let commas_separate = rest.trim_start().starts_with(',');
    if commas_separate && cell.contains(',') && cell.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(LineError::CommaOrColumn(cell.into()));
    }
    Ok(cell.into())
}

//! From a centroid file's lines to its parts, in the file's own unit.

use std::path::Path;

use super::columns::{Columns, side_of_file};
use super::headless::{self, Section};
use super::remarks::{
    Banner, is_comment, is_designator, is_labelled_summary, is_labelled_total, is_prose,
};
use super::row::{Entry, entry};
use super::{MAX_PARTS, Side, cells};
use crate::InspectError;

/// No row is longer, and the bound keeps splitting one quick.
const MAX_LINE_BYTES: usize = 4096;
/// A header is looked for among this many lines, and as many rows show what a column holds.
const BANNER_LINES: usize = 200;

type Line = (usize, String);
/// The number of a line, and what is wrong with it.
type Fault = (usize, String);

pub(super) struct Table {
    /// At least one.
    pub entries: Vec<Entry>,
    /// The format is in millimetres unless it says otherwise.
    pub is_metric: bool,
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Table, InspectError> {
    let at = |(line, cause): Fault| InspectError::PartLine { path: path.into(), line, cause };
    let lines = logical_lines(text);
    if let Some((line, _)) = lines.iter().find(|(_, text)| text.len() > MAX_LINE_BYTES) {
        return Err(at((*line, format!("it is longer than {MAX_LINE_BYTES} bytes"))));
    }
    let no_parts = || InspectError::NoParts { path: path.into() };
    let (first, columns) = match headed(&lines) {
        Some(found) => found,
        None => headless(&lines).map_err(at)?.ok_or_else(no_parts)?,
    };
    let side = side_of_file(&path.file_name().unwrap_or_default().to_string_lossy());
    let mut banner = Banner { unit: None, side };
    for (_, text) in lines[..first].iter().filter(|(_, text)| Columns::of_header(text).is_none()) {
        banner.read(text);
    }
    let table = rows(&lines[first..], columns, banner).map_err(at)?;
    match table.entries.len() {
        0 => Err(no_parts()),
        1..=MAX_PARTS => Ok(table),
        _ => Err(InspectError::TooManyParts { path: path.into() }),
    }
}

/// The first lines that may be parts.
fn sample(lines: &[Line]) -> Vec<&str> {
    let texts = lines.iter().take(BANNER_LINES).map(|(_, text)| text.as_str());
    texts.filter(|text| !is_comment(text) && !is_labelled_summary(text)).collect()
}

/// The place after the header, and its columns.
fn headed(lines: &[Line]) -> Option<(usize, Columns)> {
    let header = |(k, (_, text)): (usize, &Line)| match headless::section(text) {
        Some(Section::Rows(columns)) => Some((k + 1, columns)),
        _ => Some((k + 1, Columns::of_header(text)?)),
    };
    let (first, mut columns) = lines.iter().take(BANNER_LINES).enumerate().find_map(header)?;
    let rows = sample(&lines[first..]);
    let is_read = |row: &str, columns: &Columns| entry(row, 0, columns, Banner::default()).is_ok();
    let reads = |columns: &Columns| rows.iter().any(|row| is_read(row, columns));
    // KiCad's header starts with a #, which another separator turns into a column that no row has.
    if !reads(&columns) {
        let header = lines[first - 1].1.trim_start_matches(|c| !char::is_alphanumeric(c));
        columns = Columns::of_header(header).filter(reads).unwrap_or(columns);
    }
    let sound = rows.iter().filter(|row| is_read(row, &columns));
    let cells: Vec<_> = sound.map(|row| cells::split(row, columns.separator)).collect();
    columns.find_side(&cells);
    Some((first, columns))
}

/// The place of the first row, and the columns that the rows imply.
fn headless(lines: &[Line]) -> Result<Option<(usize, Columns)>, Fault> {
    let is_proteus = lines.iter().take(3).any(|(_, text)| text.to_uppercase().contains("PROTEUS"));
    let columns_from = |k: usize| {
        let (text, rows) = (&lines[k].1, sample(&lines[k..]));
        if rows.first() != Some(&text.as_str()) {
            return None;
        }
        let proteus = headless::of_proteus_row(text).filter(|_| is_proteus);
        Some((k, proteus.or_else(|| headless::of_bare_rows(&rows))?))
    };
    let Some((first, columns)) = (0..lines.len().min(BANNER_LINES)).find_map(columns_from) else {
        return Ok(None);
    };
    // A header that calls the name by an unknown word still says which column is X.
    let header =
        first.checked_sub(1).and_then(|above| lines[above].1.split_once(columns.separator));
    let renamed = header
        .and_then(|(_, rest)| Columns::of_header(&format!("name{}{rest}", columns.separator)));
    if let Some(own) =
        renamed.filter(|own| own.position != columns.position && columns.bare.is_some())
    {
        return Ok(Some((first, own)));
    }
    let angles = columns
        .bare
        .and_then(|_| headless::likelier_angles(&sample(&lines[first..]), columns.separator));
    if let Some(column) = angles {
        let cause = format!(
            "cell {} looks more like the angle than cell 4; add a header row, such as Designator X Y Rotation Side",
            column + 1
        );
        return Err((lines[first].0, cause));
    }
    // With no header to end a banner, a damaged first row could pass for a title.
    let is_like_row = |text: &str| {
        let cells = cells::split(text, columns.separator);
        let lengths = cells.iter().skip(1).take(3).filter(|cell| cells::length(cell).is_some());
        lengths.count() >= 2 && !is_prose(text, columns.separator, columns.name)
    };
    let damaged =
        lines[..first].iter().position(|(_, text)| !is_comment(text) && is_like_row(text));
    Ok(Some((damaged.unwrap_or(first), columns)))
}

/// Stops one past [`MAX_PARTS`].
fn rows(lines: &[Line], mut columns: Columns, mut banner: Banner) -> Result<Table, Fault> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut is_in_rows = true;
    // A note may stand above or below a table, but one among its rows may be a damaged row.
    let (mut note, mut rows_since_header) = (None, 0);
    for (line, text) in lines {
        if let Some(section) = headless::section(text) {
            is_in_rows = matches!(section, Section::Rows(_));
            if let Section::Rows(own) = section {
                columns = own;
            }
            continue;
        }
        // A part may be called `#1`, but a row may also be commented out.
        if is_comment(text) || !is_in_rows {
            banner.read(text);
            continue;
        }
        let name =
            cells::split(text, columns.separator).into_iter().nth(columns.name).unwrap_or_default();
        let label = if is_labelled_summary(&name) { &name } else { text };
        let may_be_summary = is_labelled_summary(label) && !is_designator(&name);
        match entry(text, *line, &columns, banner) {
            Ok(entry) if may_be_summary && is_summary(label, &entry, &columns) => {}
            Ok(entry) => {
                note.map_or(Ok(()), Err)?;
                (note, rows_since_header) = (None, rows_since_header + 1);
                entries.push(entry);
            }
            Err(_) if may_be_summary => {}
            Err(_) if rows_since_header == 0 && columns.take_units(text) => {}
            Err(cause) => match Columns::of_header(text) {
                Some(own) => {
                    let side = own.side.or(columns
                        .side
                        .filter(|_| own.count == columns.count && own.mirror.is_none()));
                    (columns, note, rows_since_header) = (Columns { side, ..own }, None, 0);
                }
                None if !is_prose(text, columns.separator, columns.name) => {
                    return Err((*line, cause));
                }
                None if banner.read(text) || rows_since_header == 0 => {}
                None => note = note.or(Some((*line, cause))),
            },
        }
        if entries.len() > MAX_PARTS {
            break;
        }
    }
    // Some tools mark only the bottom. Where the top is marked too, an empty cell tells nothing.
    let marks_top = entries.iter().any(|entry| entry.states_side && entry.part.side == Side::Top);
    match entries.iter().find(|entry| entry.lacks_side && marks_top) {
        Some(entry) => Err((entry.line, "a cell that should be top or bottom is empty".into())),
        None => Ok(Table { entries, is_metric: columns.is_metric }),
    }
}

/// A row of sums has no side and no package, which a part of that name has.
fn is_summary(label: &str, entry: &Entry, columns: &Columns) -> bool {
    let texts = [&entry.part.value, &entry.part.package];
    let is_described = texts.iter().any(|text| text.contains(char::is_alphabetic));
    let could_be_described = columns.side.or(columns.value).or(columns.package).is_some();
    !entry.states_side && !is_described && (is_labelled_total(label) || could_be_described)
}

/// The lines that hold anything, with their numbers. A quoted cell may span a few.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    const MOST_JOINED: usize = 8;
    let physical: Vec<_> = text.lines().collect();
    let is_unbalanced = |line: &&str| line.matches('"').count() % 2 == 1;
    let (mut lines, mut next) = (Vec::new(), 0);
    while let Some(line) = physical.get(next) {
        let opens = is_unbalanced(line)
            && line
                .rsplit_once('"')
                .is_some_and(|(before, _)| before.is_empty() || before.ends_with([',', ';', '\t']));
        let mut later = physical[next + 1..].iter().take(if opens { MOST_JOINED } else { 0 });
        let count = later.position(is_unbalanced).map_or(1, |more| more + 2);
        if line.contains(char::is_alphanumeric) {
            lines.push((next + 1, physical[next..next + count].join(" ")));
        }
        next += count;
    }
    lines
}

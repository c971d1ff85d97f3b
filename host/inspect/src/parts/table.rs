//! From a centroid file's lines to its parts, in the file's own unit.

use std::path::Path;

use super::columns::{Columns, side_of_file};
use super::{MAX_PARTS, Part, Side, Unit, cells};
use crate::InspectError;

/// No row is longer, and the bound keeps splitting one quick.
const MAX_LINE_BYTES: usize = 4096;
/// A header is looked for among this many lines.
const BANNER_LINES: usize = 200;

/// A part whose position is not yet in millimetres.
pub(super) struct Entry {
    pub line: usize,
    pub part: Part,
    /// What the cell, the heading or the banner names, for X and Y.
    pub units: [Option<Unit>; 2],
    /// A coordinate has a decimal point.
    pub has_point: bool,
    /// A coordinate such as `1,250`.
    pub doubtful: Option<String>,
}

pub(super) struct Table {
    /// At least one.
    pub entries: Vec<Entry>,
    /// The format is in millimetres unless it says otherwise.
    pub is_metric: bool,
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Table, InspectError> {
    let at = |line, cause| InspectError::PartLine { path: path.into(), line, cause };
    let lines = logical_lines(text);
    if let Some((line, _)) = lines.iter().find(|(_, text)| text.len() > MAX_LINE_BYTES) {
        return Err(at(*line, format!("it is longer than {MAX_LINE_BYTES} bytes")));
    }
    let opening = || lines.iter().take(BANNER_LINES).enumerate();
    let headed = opening().find_map(|(k, (_, text))| Some((k + 1, Columns::of_header(text)?)));
    let bare = || {
        let mut rows = opening().filter(|(_, (_, text))| !is_remark(text));
        rows.find_map(|(k, (_, text))| Some((k, Columns::of_bare_row(text)?)))
    };
    let no_parts = || InspectError::NoParts { path: path.into() };
    let has_header = headed.is_some();
    let (first, mut columns) = headed.or_else(bare).ok_or_else(no_parts)?;
    // KiCad's header starts with a #, which another separator turns into a column that no row has.
    let reads = |columns: &Columns| {
        lines.get(first).is_some_and(|(_, text)| entry(text, 0, columns, None, None, true).is_ok())
    };
    if has_header && !reads(&columns) {
        let header = lines[first - 1].1.trim_start_matches(|c| !char::is_alphanumeric(c));
        columns = Columns::of_header(header).filter(reads).unwrap_or(columns);
    }
    // With no header to end a banner, a damaged first row could pass for a title.
    let is_like_row = |text: &str| {
        let cells = cells::split(text, columns.separator);
        cells.iter().skip(1).take(3).filter(|cell| cells::length(cell).is_some()).count() >= 2
    };
    let damaged = lines[..first].iter().position(|(_, text)| !is_remark(text) && is_like_row(text));
    let first = damaged.filter(|_| !has_header).unwrap_or(first);

    let mut side = side_of_file(&path.file_name().unwrap_or_default().to_string_lossy());
    let (mut unit, mut entries) = (None, Vec::new());
    for (k, (line, text)) in lines.iter().enumerate() {
        let read = (k >= first).then(|| entry(text, *line, &columns, side, unit, has_header));
        match read {
            // A part may be called `#1`, but a row may also be commented out.
            Some(Ok(entry)) if !is_remark(text) => entries.push(entry),
            Some(Err(cause)) if !is_remark(text) => {
                columns = Columns::of_header(text).ok_or_else(|| at(*line, cause))?;
            }
            _ => {
                unit = after_word(text, &["unit", "units", "uunits"], Unit::named).or(unit);
                side = after_word(text, &["side"], cells::side).or(side);
            }
        }
        if entries.len() > MAX_PARTS {
            return Err(InspectError::TooManyParts { path: path.into() });
        }
    }
    let table = Table { entries, is_metric: columns.is_metric };
    if table.entries.is_empty() { Err(no_parts()) } else { Ok(table) }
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

fn is_remark(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    line.starts_with('#') || line.starts_with("//")
}

/// What a banner such as `## Unit = mm` or `Units used: mil` names after one of `labels`.
fn after_word<T>(line: &str, labels: &[&str], read: fn(&str) -> Option<T>) -> Option<T> {
    let lower = line.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric() && c != '.').filter(|w| !w.is_empty());
    let mut after = words.skip_while(|word| !labels.contains(word)).skip(1);
    after.find(|word| !["used", "are", "in"].contains(word)).and_then(read)
}

fn entry(
    text: &str,
    line: usize,
    columns: &Columns,
    side: Option<Side>,
    unit: Option<Unit>,
    has_header: bool,
) -> Result<Entry, String> {
    let mut cells = cells::split(text, columns.separator);
    let read = |cells: &[String]| read_cells(cells, line, columns, side, unit);
    if columns.separator != ' ' && has_header {
        let used = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if used > columns.count {
            return Err(format!("it has {used} cells, but the header has {}", columns.count));
        }
        return read(&cells);
    }
    // An unquoted value may have spaces in it, or be missing.
    let Some(value) = columns.value.filter(|&value| value < cells.len()) else {
        return read(&cells);
    };
    if !has_header {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    }
    let mut mended = cells.clone();
    match cells.len().checked_sub(columns.count) {
        Some(extra) => {
            drop(mended.splice(value..=value + extra, [cells[value..=value + extra].join(" ")]))
        }
        None => mended.insert(value.min(cells.len()), String::new()),
    }
    read(&mended).or_else(|_| read(&cells))
}

fn read_cells(
    cells: &[String],
    line: usize,
    columns: &Columns,
    side: Option<Side>,
    unit: Option<Unit>,
) -> Result<Entry, String> {
    let cell = |column: usize, what: &str| {
        cells.get(column).map(String::as_str).ok_or_else(|| format!("it ends before its {what}"))
    };
    let wrong = |what: &str, text: &str| match text {
        "" => format!("a cell that should be {what} is empty"),
        _ => format!("`{text}` is not {what}"),
    };
    let texts = [cell(columns.position[0], "X")?, cell(columns.position[1], "Y")?];
    let [x, y] = texts.map(|text| cells::length(text).ok_or_else(|| wrong("a length", text)));
    let (x, y) = (x?, y?);
    let angle = columns.angle.map_or(Ok("0"), |column| cell(column, "rotation"))?;
    let degrees = cells::angle(angle).filter(|degrees| degrees.abs() <= 720.0);
    let side = match columns.side.map_or(Ok(""), |column| cell(column, "side"))? {
        "" if angle.starts_with('M') => Side::Bottom,
        "" => side.unwrap_or(Side::Top),
        text => cells::side(text).ok_or_else(|| wrong("top or bottom", text))?,
    };
    let optional = |column: Option<usize>| column.and_then(|k| cells.get(k)).cloned();
    let part = Part {
        name: Some(cell(columns.name, "name")?)
            .filter(|n| !n.is_empty())
            .ok_or("it has no name")?
            .into(),
        x_mm: x.0,
        y_mm: y.0,
        degrees: degrees.ok_or_else(|| wrong("an angle", angle))?,
        side,
        value: optional(columns.value).unwrap_or_default(),
        package: optional(columns.package).unwrap_or_default(),
    };
    Ok(Entry {
        line,
        part,
        units: [x.1.or(columns.units[0]).or(unit), y.1.or(columns.units[1]).or(unit)],
        has_point: texts.iter().any(|text| text.contains('.')),
        doubtful: texts.into_iter().find(|text| cells::may_be_grouped(text)).map(Into::into),
    })
}

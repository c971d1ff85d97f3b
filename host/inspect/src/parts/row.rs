//! Reads one row of a centroid file.

use super::columns::Columns;
use super::remarks::Banner;
use super::{Part, Side, Unit, cells};

/// A part whose position is not yet in millimetres.
pub(super) struct Entry {
    pub line: usize,
    pub part: Part,
    /// What the cell, the heading or the banner names, for X and Y.
    pub units: [Option<Unit>; 2],
    /// X and Y as they are written.
    pub texts: [String; 2],
    /// The row's own cells say where it is mounted.
    pub states_side: bool,
    /// The cell for its side is empty, and nothing else tells.
    pub lacks_side: bool,
}

pub(super) fn entry(
    text: &str,
    line: usize,
    columns: &Columns,
    banner: Banner,
) -> Result<Entry, String> {
    let mut cells = cells::split(text, columns.separator);
    let used = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let mut side = None;
    if let Some(bare) = columns.bare {
        cells.truncate(used);
        side = bare.take_side(&mut cells);
    } else if columns.separator != ' ' && used > columns.count {
        return Err(format!("it has {used} cells, but the header has {}", columns.count));
    }
    let read = |cells: &[String]| read_cells(cells, line, columns, side, banner);
    // An unquoted value may have spaces in it, or be missing.
    let may_shift = columns.separator == ' ' || columns.bare.is_some();
    let Some(value) = columns.value.filter(|&value| may_shift && value < cells.len()) else {
        return read(&cells);
    };
    let mut mended = cells.clone();
    match cells.len().checked_sub(columns.count) {
        Some(extra) => {
            drop(mended.splice(value..=value + extra, [cells[value..=value + extra].join(" ")]))
        }
        None => mended.insert(value, String::new()),
    }
    let is_last_blank = columns.mirror.is_some_and(|mirror| mirror == cells.len());
    match is_last_blank {
        true => read(&cells).or_else(|_| read(&mended)),
        false => read(&mended).or_else(|_| read(&cells)),
    }
}

/// `side` is what a cell that no column holds has said.
fn read_cells(
    cells: &[String],
    line: usize,
    columns: &Columns,
    side: Option<Side>,
    banner: Banner,
) -> Result<Entry, String> {
    let cell = |column: usize, what: &str| {
        cells.get(column).map(String::as_str).ok_or_else(|| format!("it ends before its {what}"))
    };
    let optional =
        |column: Option<usize>| column.and_then(|k| cells.get(k)).map_or("", String::as_str);
    let wrong = |what: &str, text: &str| match text {
        "" => format!("a cell that should be {what} is empty"),
        _ => format!("`{text}` is not {what}"),
    };
    let texts = [cell(columns.position[0], "X")?, cell(columns.position[1], "Y")?];
    let [x, y] = texts.map(|text| cells::length(text).ok_or_else(|| wrong("a length", text)));
    let (x, y) = (x?, y?);
    let angle = columns.angle.map_or(Ok("0"), |column| cell(column, "rotation"))?;
    let degrees = cells::angle(angle).map(|angle| angle * columns.degrees_per_unit + 0.0);
    let degrees = degrees.filter(|degrees| degrees.abs() <= 720.0);
    let own_side = match (
        columns.side.map_or(Ok(""), |column| cell(column, "side"))?,
        optional(columns.mirror),
    ) {
        ("", "") if angle.trim_start_matches('S').starts_with('M') => Some(Side::Bottom),
        ("", "") => side,
        ("", mirror) => Some(
            cells::mirrored_side(mirror).ok_or_else(|| wrong("yes or no, for mirrored", mirror))?,
        ),
        (text, _) => Some(cells::side(text).ok_or_else(|| wrong("top or bottom", text))?),
    };
    // Where a column marks the mirrored parts, the others are on top.
    let side = own_side.or(columns.mirror.map(|_| Side::Top)).or(banner.side);
    let part = Part {
        name: Some(cell(columns.name, "name")?)
            .filter(|n| !n.is_empty())
            .ok_or("it has no name")?
            .into(),
        x_mm: x.0,
        y_mm: y.0,
        degrees: degrees.ok_or_else(|| wrong("an angle", angle))?,
        side: side.unwrap_or(Side::Top),
        value: if columns.are_fiducials { "fiducial" } else { optional(columns.value) }.into(),
        package: optional(columns.package).into(),
    };
    let in_row = Unit::named(optional(columns.unit));
    let unit =
        |own: Option<Unit>, axis: usize| own.or(in_row).or(columns.units[axis]).or(banner.unit);
    Ok(Entry {
        line,
        part,
        units: [unit(x.1, 0), unit(y.1, 1)],
        texts: texts.map(Into::into),
        states_side: own_side.is_some(),
        lacks_side: columns.side.is_some() && side.is_none(),
    })
}

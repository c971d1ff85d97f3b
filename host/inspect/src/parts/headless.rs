//! The columns of centroid files that have no header row.

use super::columns::Columns;
use super::{Side, cells};

/// The place of the value in Eagle's rows, and of the mark for a mirrored part in Allegro's.
const AFTER_ANGLE: usize = 4;

/// Rows of name, X, Y and angle, then value and package, as Eagle and Allegro write them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bare {
    /// Where every row has a cell that names a side.
    side: Option<Place>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    At(usize),
    Last,
}

impl Place {
    fn among(self, cells: &[String]) -> Option<usize> {
        match self {
            Self::At(place) => (place < cells.len()).then_some(place),
            Self::Last => cells.iter().rposition(|cell| !cell.is_empty()),
        }
    }
}

impl Bare {
    /// Removes the cell that tells the side, if the row has one.
    pub fn take_side(self, cells: &mut Vec<String>) -> Option<Side> {
        if let Some(place) = self.side.and_then(|place| place.among(cells)) {
            let side = cells::mirrored_side(&cells[place])?;
            cells.remove(place);
            return Some(side);
        }
        cells.get(AFTER_ANGLE).filter(|cell| *cell == "m")?;
        cells.remove(AFTER_ANGLE);
        Some(Side::Bottom)
    }
}

/// The columns of `rows`, if the first is a name, X, Y and angle, with or without a side.
pub(super) fn of_bare_rows(rows: &[&str]) -> Option<Columns> {
    cells::SEPARATORS.into_iter().find_map(|separator| {
        let split = |row: &&str| cells::split(row, separator);
        let mut first = split(&rows[0]);
        let is_placed = |cells: &Vec<String>| {
            cells.iter().filter(|cell| cells::length(cell).is_some()).count() >= 2
        };
        if !is_placed(&first) {
            return None;
        }
        let rows: Vec<_> = rows
            .iter()
            .map(split)
            .filter(|cells| is_placed(cells) && cells.len() > AFTER_ANGLE)
            .collect();
        let holds_sides = |place: &Place| {
            let texts = || rows.iter().map(|cells| place.among(cells).map_or("", |at| &cells[at]));
            let is_mirror = matches!(place, Place::At(AFTER_ANGLE))
                && texts().all(|text| ["YES", "NO"].contains(&text));
            cells::are_sides(texts()) || (is_mirror && !rows.is_empty())
        };
        let places = (3..first.len()).map(Place::At).chain([Place::Last]);
        let bare = Bare { side: places.into_iter().find(holds_sides) };
        bare.take_side(&mut first);
        let [_, x, y, angle, ..] = &first[..] else { return None };
        cells::length(x).and(cells::length(y)).and(cells::angle(angle))?;
        let headings = ["name", "x", "y", "angle", "value", "package"].map(String::from);
        Some(Columns {
            bare: Some(bare),
            is_metric: true,
            ..Columns::of_headings(&headings, separator)?
        })
    })
}

/// Which other column looks like the angles, where the fourth does not.
pub(super) fn likelier_angles(rows: &[&str], separator: char) -> Option<usize> {
    let rows: Vec<_> = rows.iter().map(|row| cells::split(row, separator)).collect();
    let angles = |column: usize| rows.iter().map(move |cells| cells::angle(cells.get(column)?));
    let is_usual =
        |angle: Option<f64>| angle.is_some_and(|angle| angle % 45.0 == 0.0 && angle.abs() <= 360.0);
    let is_unusual = |angle: &Option<f64>| angle.is_some() && !is_usual(*angle);
    let fits = |&column: &usize| {
        angles(column).all(is_usual) && angles(column).any(|angle| angle != Some(0.0))
    };
    let is_doubtful = rows.len() > 1 && 2 * angles(3).filter(is_unusual).count() > rows.len();
    [1, AFTER_ANGLE].into_iter().find(fits).filter(|_| is_doubtful)
}

/// Proteus names its columns only in a note, if at all. One for a stock code is optional.
pub(super) fn of_proteus_row(row: &str) -> Option<Columns> {
    let cells = cells::split(row, ',');
    let [first @ .., side, _, x, y] = &cells[..] else { return None };
    cells::side(side).and(cells::length(x)).and(cells::length(y))?;
    let described = ["designator", "value", "package", "stock code"].get(..first.len())?;
    let headings =
        described.iter().chain(&["side", "angle", "x", "y"]).map(|&heading| heading.into());
    Columns::of_headings(&headings.collect::<Vec<_>>(), ',')
}

/// A part of the placement file of Xpedition, which a line such as `$PART_SECTION_BEGIN$` opens.
pub(super) enum Section {
    Rows(Columns),
    /// It holds no parts, or has just ended.
    Other,
}

pub(super) fn section(line: &str) -> Option<Section> {
    let name = line.trim().strip_prefix('$')?.strip_suffix('$')?;
    let (header, are_fiducials) = match name {
        "PART_SECTION_BEGIN" => ("designator value angle x y side mirror", false),
        "FIDUCIAL_SECTION_BEGIN" => ("designator x y side", true),
        _ => return name.contains("_SECTION_").then_some(Section::Other),
    };
    Some(Section::Rows(Columns { are_fiducials, ..Columns::of_header(header)? }))
}

//! Which column holds what, by the headings that the tools write.

use super::{Side, Unit, cells};

// Each list has the most trusted heading first.
const NAMES: &[&str] = &[
    "designator",
    "ref",
    "refdes",
    "reference",
    "references",
    "referencedesignator",
    "name",
    "part",
    "partname",
    "partid",
    "component",
];
const VALUES: &[&str] = &["val", "value", "comment", "compvalue"];
const PACKAGES: &[&str] = &["package", "footprint", "pattern", "symname", "decal"];
const ANGLES: &[&str] =
    &["rot", "rotation", "angle", "orientation", "rotate", "symrotate", "degrees"];
const SIDES: &[&str] = &["side", "layer", "tb", "boardside"];
/// These stand before or after `x` and `y`.
const POSITIONS: &[&str] = &[
    "mid", "center", "centre", "centroid", "pos", "position", "location", "sym", "coord", "", "ref",
];
const ANGLE_UNITS: &[&str] = &["deg", "degree", "degrees"];

/// The places of the cells in a row.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub separator: char,
    pub count: usize,
    pub name: usize,
    pub position: [usize; 2],
    pub angle: Option<usize>,
    pub side: Option<usize>,
    pub value: Option<usize>,
    pub package: Option<usize>,
    /// What the position's headings name.
    pub units: [Option<Unit>; 2],
    /// The format is in millimetres unless it says otherwise.
    pub is_metric: bool,
}

impl Columns {
    /// What `line` says, if it is a header.
    pub fn of_header(line: &str) -> Option<Self> {
        cells::SEPARATORS.into_iter().find_map(|separator| {
            let headings = cells::split(line.trim_start_matches(['#', ' ']), separator);
            Self::of_headings(
                &if separator == ' ' { rejoined(headings) } else { headings },
                separator,
            )
        })
    }

    fn of_headings(headings: &[String], separator: char) -> Option<Self> {
        let (keys, units): (Vec<_>, Vec<_>) = headings.iter().map(|text| key(text)).unzip();
        let place = |name: &str| keys.iter().position(|key| key == name);
        let find = |names: &[&str]| names.iter().find_map(|name| place(name));
        let axis = |word: &str, axis: char| {
            place(&format!("{word}{axis}")).or_else(|| place(&format!("{axis}{word}")))
        };
        let position = POSITIONS.iter().find_map(|w| Some([axis(w, 'x')?, axis(w, 'y')?]))?;
        Some(Self {
            separator,
            count: keys.len(),
            name: find(NAMES)?,
            position,
            angle: find(ANGLES),
            side: find(SIDES),
            value: find(VALUES),
            package: find(PACKAGES),
            units: position.map(|column| units[column]),
            is_metric: keys[position[0]] == "midx",
        })
    }

    /// Eagle's, which has no header: name, X, Y, angle, value and package.
    pub fn of_bare_row(line: &str) -> Option<Self> {
        let fits = |separator: &char| match &cells::split(line, *separator)[..] {
            [_, x, y, angle, ..] => {
                cells::length(x).and(cells::length(y)).and(cells::angle(angle)).is_some()
            }
            _ => false,
        };
        Some(Self {
            separator: cells::SEPARATORS.into_iter().find(fits)?,
            count: 6,
            name: 0,
            position: [1, 2],
            angle: Some(3),
            side: None,
            value: Some(4),
            package: Some(5),
            units: [None; 2],
            is_metric: true,
        })
    }
}

/// A heading's letters and digits, and the unit that it ends with.
fn key(heading: &str) -> (String, Option<Unit>) {
    let lower = heading.to_lowercase();
    let mut words: Vec<_> =
        lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let last = words.last().copied().filter(|_| words.len() > 1).unwrap_or_default();
    let unit = Unit::named(last);
    if unit.is_some() || ANGLE_UNITS.contains(&last) {
        words.pop();
    }
    (words.concat(), unit)
}

/// Mends headings such as `Mid X` and `X (mm)`, which were split at their spaces.
fn rejoined(words: Vec<String>) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for word in words {
        let is_axis = ["x", "y"].contains(&key(&word).0.as_str());
        let takes_axis = |last: &str| ["mid", "center", "centre", "pos", "pad"].contains(&last);
        // `Ref X Y` starts with a name, but `Ref X Ref Y` follows one.
        let is_later_ref = |last: &str| last == "ref" && headings.len() > 1;
        let last = headings.last().map(|last| last.to_lowercase()).unwrap_or_default();
        let continues =
            word.starts_with(['(', '[']) || is_axis && (takes_axis(&last) || is_later_ref(&last));
        match headings.last_mut() {
            Some(last) if continues => *last += &format!(" {word}"),
            _ => headings.push(word),
        }
    }
    headings
}

/// The side that a file's name tells, as in `board.mnb` or `board-bottom-pos.csv`.
pub(super) fn side_of_file(name: &str) -> Option<Side> {
    let lower = name.to_lowercase();
    lower.rsplit(|c: char| !c.is_alphanumeric()).find_map(|word| match word {
        "mnt" | "top" | "front" => Some(Side::Top),
        "mnb" | "bottom" | "bot" | "back" => Some(Side::Bottom),
        _ => None,
    })
}

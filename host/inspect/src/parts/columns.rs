//! Which column holds what, by the headings that the tools write.

use super::headless::Bare;
use super::{Side, Unit, cells};

// Each list has the most trusted heading first, and a space between two.
const NAMES: &str = "designator designators ref refdes reference references referencedesignator \
    refdesignator refname refid name part partid partreference compname componentname partname \
    component symbol bauteil";
const VALUES: &str = "val value comment compvalue partvalue wert";
const PACKAGES: &str = "package footprint pattern comppackage symname symbolname decal partdecal \
    pcbdecal footprintname packagename patternname cellname cell";
const ANGLES: &str = "rot rotation angle orientation orient rotate symrotate degrees theta ang phi \
    winkel drehung";
const SIDES: &str = "side layer tb boardside pcbside mountside mountingside placementside assemblyside topbottom topbot seite";
const MIRRORS: &str = "flip flipped isflipped bottom isbottom onbottom";
/// These stand before or after `x` and `y`. The part's centre goes before its origin.
const POSITIONS: &str = "mid center centre centroid symcenter placementcentre placementcenter \
    place pos position location loc sym symbol coord coordinate  ref origin";
const ANGLE_UNITS: [&str; 6] = ["deg", "degree", "degrees", "rad", "radians", "ccw"];

/// The places of the cells in a row.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub separator: char,
    pub count: usize,
    pub name: usize,
    pub position: [usize; 2],
    pub angle: Option<usize>,
    /// Other than 1 where the heading says that angles are clockwise, or radians.
    pub degrees_per_unit: f64,
    pub side: Option<usize>,
    /// It marks the parts of the bottom.
    pub mirror: Option<usize>,
    pub value: Option<usize>,
    pub package: Option<usize>,
    /// It gives each row's unit.
    pub unit: Option<usize>,
    /// What the position's headings name.
    pub units: [Option<Unit>; 2],
    /// The format is in millimetres unless it says otherwise.
    pub is_metric: bool,
    /// Every row is a fiducial, whatever its name.
    pub are_fiducials: bool,
    /// The file has no header, and its rows vary in length.
    pub bare: Option<Bare>,
}

impl Columns {
    /// What `line` says, if it is a header.
    pub fn of_header(line: &str) -> Option<Self> {
        let line = line.trim_start_matches(['#', ' ']);
        let line = line.strip_prefix("Fields:").unwrap_or(line);
        cells::SEPARATORS.into_iter().find_map(|separator| {
            let headings = cells::split(line, separator);
            Self::of_headings(
                &if separator == ' ' { rejoined(headings) } else { headings },
                separator,
            )
        })
    }

    pub fn of_headings(headings: &[String], separator: char) -> Option<Self> {
        let (keys, units): (Vec<_>, Vec<_>) = headings.iter().map(|text| key(text)).unzip();
        let place = |name: &str| keys.iter().position(|key| key == name);
        let find = |names: &str| names.split(' ').find_map(place);
        let holding = |parts: &[&str]| {
            let holds = |key: &String| parts.iter().any(|part| key.contains(part));
            keys.iter().position(|key| holds(key) && !key.contains("offset"))
        };
        let axis = |word: &str, axis: char| {
            place(&format!("{word}{axis}")).or_else(|| place(&format!("{axis}{word}")))
        };
        let position = POSITIONS.split(' ').find_map(|w| Some([axis(w, 'x')?, axis(w, 'y')?]))?;
        let angle = find(ANGLES)
            .or_else(|| holding(&["rotat", "orientat", "rotcw", "anglecw"]))
            .or_else(|| place("r"));
        // gEDA describes a part by its footprint.
        let described = || place("topbottom").and(place("description"));
        Some(Self {
            separator,
            count: keys.len(),
            name: find(NAMES)?,
            position,
            angle,
            degrees_per_unit: angle.map_or(1.0, |column| degrees_per_unit(&headings[column])),
            side: find(SIDES),
            mirror: keys
                .iter()
                .position(|key| key.trim_end_matches("ed").ends_with("mirror"))
                .or_else(|| find(MIRRORS)),
            value: find(VALUES),
            package: find(PACKAGES).or_else(described),
            unit: find("unit units"),
            units: position.map(|column| units[column]),
            is_metric: keys[position[0]] == "midx",
            are_fiducials: false,
            bare: None,
        })
    }

    /// Where no heading is known to mean the side, takes a column of `rows` that holds only sides.
    pub fn find_side(&mut self, rows: &[Vec<String>]) {
        let is_free =
            |column: &usize| ![Some(self.name), self.value, self.package].contains(&Some(*column));
        let holds_sides = |&column: &usize| {
            let texts = || rows.iter().map(|cells| cells.get(column).map_or("", String::as_str));
            // A column of `B` alone may be a revision.
            cells::are_sides(texts()) && texts().any(|text| text != "B")
        };
        if self.side.or(self.mirror).is_none() {
            self.side = (0..self.count).filter(is_free).find(holds_sides);
        }
    }

    /// Takes the position's units from a row such as `-,mm,mm,deg`, if `line` is one.
    pub fn take_units(&mut self, line: &str) -> bool {
        let cells = cells::split(line, self.separator);
        let named = |cell: &String| Unit::named(cell.trim_matches(['(', ')', '[', ']']));
        let units: Vec<_> = match self.separator {
            ' ' => cells.iter().filter_map(named).collect(),
            _ => self.position.iter().filter_map(|&column| named(cells.get(column)?)).collect(),
        };
        let is_units = units.len() >= 2 && !line.contains(char::is_numeric);
        if is_units {
            self.units = [Some(units[0]), Some(units[1])];
            if let Some(cell) = self.angle.and_then(|column| cells.get(column)) {
                self.degrees_per_unit *= degrees_per_unit(cell);
            }
        }
        is_units
    }
}

fn degrees_per_unit(heading: &str) -> f64 {
    let lower = heading.to_lowercase();
    let has = |names: [&str; 2]| {
        lower.split(|c: char| !c.is_alphabetic()).any(|word| names.contains(&word))
    };
    let is_clockwise = has(["cw", "clockwise"]) && !has(["counter", "anti"]);
    let size = if has(["rad", "radians"]) { 1f64.to_degrees() } else { 1.0 };
    if is_clockwise { -size } else { size }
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
        let is_among = |words: &str, word: &str| words.split(' ').any(|own| own == word);
        let takes_axis = |last: &str| is_among("mid center centre pos position location pad", last);
        // `Ref X Y` starts with a name, but `Ref X Ref Y` follows one.
        let is_later_ref = |last: &str| last == "ref" && headings.len() > 1;
        let last = headings.last().map(|last| last.to_lowercase()).unwrap_or_default();
        let follows = |before, after| is_among(before, &last) && is_among(after, &key(&word).0);
        let continues = word.starts_with(['(', '['])
            || is_axis && (takes_axis(&last) || is_later_ref(&last))
            || follows("ref ref. reference", "des designator")
            || follows("part comp footprint package", "name number no id type decal")
            || follows("x y", "loc location pos position coord coordinate mm mil mils inch");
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

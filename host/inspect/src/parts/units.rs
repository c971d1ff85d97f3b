//! Decides what a centroid file's numbers are in.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::row::Entry;
use super::table::Table;
use super::{Centroids, cells};
use crate::geometry::Bounds;
use crate::{InspectError, Point};

/// No CAD origin is further from a part.
const FARTHEST_MM: f64 = 100_000.0;
/// No panel is longer.
const LONGEST_MM: f64 = 1500.0;
/// Parts are seldom closer together.
const CLOSEST_MM: f64 = 0.35;
/// A smaller span could as well be a board in inches.
const CLEARLY_NOT_INCHES: f64 = 20.0;

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    /// Millimetres.
    Mm,
    /// Centimetres.
    Cm,
    /// Micrometres.
    Um,
    /// Inches.
    Inch,
    /// Thousandths of an inch.
    Mil,
}

impl Unit {
    pub(super) fn named(word: &str) -> Option<Self> {
        match word.to_lowercase().trim_end_matches(['.', 's']) {
            "mm" | "millimeter" | "millimetre" => Some(Self::Mm),
            "cm" | "centimeter" | "centimetre" => Some(Self::Cm),
            "um" | "µm" | "μm" | "micron" | "micrometer" | "micrometre" => Some(Self::Um),
            "in" | "inch" | "inche" | "\"" => Some(Self::Inch),
            "mil" | "thou" | "th" => Some(Self::Mil),
            _ => None,
        }
    }

    fn millimetres(self) -> f64 {
        [1.0, 10.0, 0.001, 25.4, 0.0254][self as usize]
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(["mm", "cm", "um", "inch", "mil"][*self as usize])
    }
}

pub(super) fn in_millimetres(
    table: Table,
    path: &Path,
    given: Option<Unit>,
) -> Result<Centroids, InspectError> {
    let at = |line, cause| InspectError::PartLine { path: path.into(), line, cause };
    let named = table.entries.iter().find_map(|entry| entry.units[0].or(entry.units[1]));
    let unit = match (named, given) {
        (Some(named), Some(given)) if named != given => {
            let path = path.display();
            return Err(InspectError::Usage(format!("{path} says it is in {named}, not {given}")));
        }
        (Some(unit), _) | (_, Some(unit)) => unit,
        (None, None) => unnamed_unit(&table, path)?,
    };
    if let Some((line, cause)) =
        [(',', '.'), ('.', ',')].into_iter().find_map(|marks| doubt(&table, unit, marks))
    {
        return Err(at(line, cause));
    }
    let convert = |Entry { line, mut part, units, .. }| {
        for (value, own) in [&mut part.x_mm, &mut part.y_mm].into_iter().zip(units) {
            *value = (*value * own.unwrap_or(unit).millimetres() * 1e9).round() / 1e9;
        }
        if part.position().amax() > FARTHEST_MM {
            return Err(at(line, format!("it is over {FARTHEST_MM} mm from the origin")));
        }
        Ok(part)
    };
    Ok(Centroids { unit, parts: table.entries.into_iter().map(convert).collect::<Result<_, _>>()? })
}

/// The first coordinate, such as `1,250`, whose `mark` may group thousands, with its line.
fn doubt(table: &Table, unit: Unit, (mark, other): (char, char)) -> Option<(usize, String)> {
    let texts =
        || table.entries.iter().flat_map(|entry| entry.texts.iter().map(|text| (entry.line, text)));
    let doubtful = || texts().filter(|(_, text)| cells::may_be_grouped(text, mark));
    let marks_decimals = |mark: char| {
        let is_last =
            |text: &str| text.rfind(['.', ',']).is_some_and(|at| text[at..].starts_with(mark));
        texts().any(|(_, text)| is_last(text) && !cells::may_be_grouped(text, mark))
    };
    let fits_a_board = |(_, text): (usize, &String)| {
        cells::length(text)
            .is_some_and(|(value, _)| 1e3 * value.abs() * unit.millimetres() <= LONGEST_MM)
    };
    let is_doubtful = match mark {
        ',' if texts().any(|(_, text)| text.contains(other)) => true,
        _ if marks_decimals(mark) => false,
        _ if marks_decimals(other) => true,
        // No one groups by a point the few millimetres of a board.
        _ => (mark == ',' || unit.millimetres() < 1.0) && doubtful().all(fits_a_board),
    };
    let (line, text) = doubtful().next().filter(|_| is_doubtful)?;
    let name = if mark == ',' { "comma" } else { "point" };
    Some((line, format!("the {name} in `{text}` may mark decimals or thousands")))
}

/// Millimetres, if the format or the board's size leaves no doubt. No other unit is guessed.
fn unnamed_unit(table: &Table, path: &Path) -> Result<Unit, InspectError> {
    let points: Vec<_> = table.entries.iter().map(|entry| entry.part.position()).collect();
    let (span, gap) = (Bounds::of(points.iter().copied()).size().max(), usual_gap(&points));
    let fits = |unit: Unit| {
        span * unit.millimetres() <= LONGEST_MM && gap * unit.millimetres() >= CLOSEST_MM
    };
    let may_be_mils = fits(Unit::Mil) && span * Unit::Mil.millimetres() >= 5.0;
    let reach = points.iter().map(|point| point.amax()).fold(0.0, f64::max);
    let may_be_inches = span < CLEARLY_NOT_INCHES && reach * Unit::Inch.millimetres() <= LONGEST_MM;
    let is_clear = !may_be_mils && (table.is_metric || !may_be_inches);
    if (fits(Unit::Mm) && is_clear) || (span == 0.0 && table.is_metric) {
        return Ok(Unit::Mm);
    }
    Err(InspectError::AmbiguousUnit { path: path.into(), span, gap })
}

/// The median distance from a point to the nearest other.
fn usual_gap(points: &[Point]) -> f64 {
    let nearest = |own: &Point| {
        points.iter().map(|other| (other - own).norm()).filter(|&gap| gap > 0.0).reduce(f64::min)
    };
    let sample = points.iter().step_by(points.len().div_ceil(200));
    let mut gaps: Vec<_> = sample.filter_map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(0.0)
}

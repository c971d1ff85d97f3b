//! The lines of a centroid file that are no parts: banners, notes and totals.

use super::{Side, Unit, cells};

const UNIT_LABELS: [&str; 3] = ["unit", "units", "uunits"];
/// These name the unit after `in`, as `X,Y in mils` does.
const SUBJECTS: [&str; 6] = ["y", "coordinates", "positions", "dimensions", "values", "locations"];
const SUMMARIES: [&str; 8] = ["sum", "average", "mean", "count", "min", "max", "end", "eof"];
const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grand", "summe", "gesamt"];

/// What the lines so far say about the rows below them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Banner {
    pub unit: Option<Unit>,
    pub side: Option<Side>,
}

impl Banner {
    /// Takes in `## Unit = mm`, `Side: bottom` and the like. Gives whether `line` was one.
    pub fn read(&mut self, line: &str) -> bool {
        let lower = line.to_lowercase();
        let words = lower.split(|c: char| !c.is_alphanumeric() && c != '.');
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let (unit, side) = (stated_unit(&words), stated_side(&words));
        *self = Self { unit: unit.or(self.unit), side: side.or(self.side) };
        unit.is_some() || side.is_some()
    }
}

fn stated_unit(words: &[&str]) -> Option<Unit> {
    let named = |word: &str| if word == "metric" { Some(Unit::Mm) } else { Unit::named(word) };
    let label = words.iter().position(|word| UNIT_LABELS.contains(word));
    let after = label.map_or(&[][..], |label| &words[label + 1..]);
    let next = after.iter().find(|word| !["used", "are", "in", "is"].contains(word));
    // Proteus lists the angle's unit first. In `0.01 mm`, the unit is not the millimetre.
    let later = || {
        let pairs =
            after.windows(2).filter(|two| label == Some(0) && two[0].parse::<f64>().is_err());
        pairs.filter(|two| two[1] != "in").find_map(|two| named(two[1]))
    };
    let inches = || {
        (after.first() == Some(&"in") && next.is_none_or(|word| *word == "angle"))
            .then_some(Unit::Inch)
    };
    let in_a_sentence = || {
        let words: Vec<_> = words.iter().filter(|word| **word != "are").collect();
        let is_said = |three: &&[&&str]| SUBJECTS.contains(three[0]) && *three[1] == "in";
        words.windows(3).filter(is_said).find_map(|three| named(three[2]))
    };
    next.and_then(|word| named(word)).or_else(inches).or_else(later).or_else(in_a_sentence)
}

fn stated_side(words: &[&str]) -> Option<Side> {
    let is_label = |word: &str| ["side", "layer"].contains(&word);
    let is_face = |word: &str| ["top", "bottom"].contains(&word);
    if words.iter().filter(|word| is_face(word)).count() > 1 {
        return None;
    }
    let labelled =
        words.windows(2).find(|two| two[0] == "side" || (two[0] == "layer" && is_face(two[1])));
    let titled = || {
        let is_title = |two: &&[&str]| is_face(two[0]) && is_label(two[1]) && words.len() <= 5;
        words.windows(2).find(is_title).and_then(|two| cells::side(two[0]))
    };
    titled().or_else(|| cells::side(labelled?[1]))
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

fn first_word(line: &str) -> String {
    let mut words = line.split(|c: char| !c.is_alphanumeric() && !"_$+".contains(c));
    words.find(|word| !word.is_empty()).unwrap_or_default().to_lowercase()
}

/// Whether it starts with a word such as `Total`.
pub(super) fn is_labelled_total(line: &str) -> bool {
    TOTALS.contains(&first_word(line).as_str())
}

/// Whether it starts with a word such as `Sum`, which may also be a test point's name.
pub(super) fn is_labelled_summary(line: &str) -> bool {
    is_labelled_total(line) || SUMMARIES.contains(&first_word(line).as_str())
}

/// Whether a line that is no sound row is a note, rather than a damaged row.
pub(super) fn is_prose(line: &str, separator: char, name: usize) -> bool {
    let cells = cells::split(line, separator);
    let is_length = |cell: &String| cells::length(cell).is_some();
    let has_position = cells.windows(2).any(|two| two.iter().all(is_length));
    // Between spaces, a sentence differs from a row without a position only by having no side.
    let has_side = cells.iter().skip(3).any(|cell| cell.len() > 2 && cells::side(cell).is_some());
    let has_words = cells[0].contains([' ', ':']) || (separator == ' ' && !has_side);
    let is_lone = cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
    (has_words || is_lone)
        && !has_position
        && !cells.get(name).is_some_and(|name| is_designator(name))
}

/// Whether `name` is like `R1`.
pub(super) fn is_designator(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.contains(char::is_numeric)
        && !name.contains([' ', ':'])
}

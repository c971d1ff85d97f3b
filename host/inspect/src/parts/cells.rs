//! Splits a line into cells, and reads a cell.

use super::{Side, Unit};

/// A space stands for any run of white space.
pub(super) const SEPARATORS: [char; 6] = ['\t', ';', ',', '|', '!', ' '];

const DRAWING_LAYERS: [&str; 4] = ["drill", "mechanical", "multi", "keepout"];

/// The trimmed cells of `line`.
///
/// Altium pads quoted cells with spaces and leaves inch marks in them unescaped, which a CSV
/// reader takes amiss. Here a quote closes a cell only if a separator follows it.
pub(super) fn split(line: &str, separator: char) -> Vec<String> {
    let separates = |c: char| if separator == ' ' { c.is_whitespace() } else { c == separator };
    let pads = |c: char| c.is_whitespace() && c != separator;
    let mut cells = Vec::new();
    let mut rest = Some(if separator == ' ' { line.trim() } else { line });
    while let Some(text) = rest {
        let text = text.trim_start_matches(|c| pads(c) || (c == ' '));
        let (cell, after) = quoted(text, |after| {
            let after = if separator == ' ' { after } else { after.trim_start_matches(pads) };
            after.chars().next().is_none_or(separates)
        })
        .unwrap_or_else(|| {
            let (cell, after) = text.split_at(text.find(separates).unwrap_or(text.len()));
            (cell.into(), after)
        });
        cells.push(cell.trim().to_owned());
        rest = after.split_once(separates).map(|(_, next)| next);
    }
    cells
}

/// The quoted cell that `text` starts with, and what follows it.
fn quoted(text: &str, ends_cell: impl Fn(&str) -> bool) -> Option<(String, &str)> {
    let inner = text.strip_prefix('"')?;
    let closers =
        || inner.match_indices('"').map(|at| at.0).filter(|at| ends_cell(&inner[at + 1..]));
    let is_unescaped = |at: &usize| inner[..*at].matches('"').count() % 2 == 0;
    let doubles_quotes = |at: &usize| !inner[..*at].replace("\"\"", "").contains('"');
    let end = closers().find(is_unescaped).filter(doubles_quotes).or_else(|| closers().next())?;
    Some((inner[..end].replace("\"\"", "\""), &inner[end + 1..]))
}

/// A number with a point or a comma for its decimals.
fn number(text: &str) -> Option<f64> {
    let text = text.trim().trim_start_matches('\'').replace(['−', '–'], "-");
    let is_group = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let grouping = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), Some(point)) if comma < point => ',',
        (Some(_), Some(_)) => '.',
        _ => '\'',
    };
    let groups: Vec<_> = text.split([grouping, ' ', '\u{a0}', '\u{202f}']).collect();
    let value: f64 = groups.concat().replace(',', ".").parse().ok()?;
    (groups[1..].iter().all(|part| is_group(part)) && value.is_finite()).then_some(value)
}

/// Whether the `mark` in a length such as `1,250` could group thousands.
pub(super) fn may_be_grouped(text: &str, mark: char) -> bool {
    let digits = text
        .trim_end_matches(|c: char| !c.is_ascii_digit())
        .trim_start_matches(|c: char| !c.is_ascii_digit() && c != mark);
    let is_group =
        |(high, low): (&str, &str)| (1..=3).contains(&high.len()) && high != "0" && low.len() == 3;
    digits.split_once(mark).is_some_and(is_group) && digits.matches(['.', ',']).count() == 1
}

/// A length, and the unit that follows it if any does.
pub(super) fn length(text: &str) -> Option<(f64, Option<Unit>)> {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
    let unit = match &text[digits.len()..] {
        "" => None,
        suffix => Some(Unit::named(suffix)?),
    };
    Some((number(digits)?, unit))
}

/// Degrees. Eagle writes `R90`, and `MR90` for a mirrored part.
pub(super) fn angle(text: &str) -> Option<f64> {
    let lower = text.to_lowercase();
    let digits = lower.trim_start_matches(['m', 's', 'r']).trim_end_matches(['°', 'º']);
    number(digits.trim_end_matches("deg"))
}

pub(super) fn side(text: &str) -> Option<Side> {
    let lower = text.to_lowercase();
    let word: String = lower.chars().filter(|c| c.is_alphanumeric()).collect();
    // PADS and Altium may give a layer's number too, as in `L6-BOTTOM`.
    let named = || {
        let mut words = lower.split(|c: char| !c.is_alphabetic());
        words.find_map(|word| match word {
            "top" | "primary" => Some(Side::Top),
            "bottom" | "bot" | "secondary" => Some(Side::Bottom),
            _ => None,
        })
    };
    match word.trim_end_matches("layer").trim_end_matches("side") {
        "t" | "a" | "top" | "f" | "fcu" | "front" | "component" | "oben" => Some(Side::Top),
        "b" | "bot" | "bottom" | "bcu" | "back" | "copper" | "solder" | "unten" => {
            Some(Side::Bottom)
        }
        word if DRAWING_LAYERS.iter().any(|layer| word.starts_with(layer)) => Some(Side::Other),
        _ => named(),
    }
}

/// Whether `texts` name sides, and cannot as well be the values or packages of parts.
pub(super) fn are_sides<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let is_side = |text: &str| {
        let lower = text.to_lowercase();
        let word = lower.trim_end_matches("layer").trim_end_matches("side").trim();
        ["t", "b", "top", "bot", "bottom", "front", "back", "f.cu", "b.cu"].contains(&word)
    };
    let mut texts = texts.peekable();
    texts.peek().is_some() && texts.all(is_side)
}

/// The side of a part, by a cell that says whether it is mirrored.
pub(super) fn mirrored_side(text: &str) -> Option<Side> {
    match text.to_lowercase().as_str() {
        "m" | "y" | "yes" | "true" | "1" | "mirror" | "mirrored" => Some(Side::Bottom),
        "n" | "no" | "false" | "0" | "-" => Some(Side::Top),
        _ => side(text),
    }
}

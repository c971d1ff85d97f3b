//! Exposure times as people write them.

use hdrcam_model::{Shutter, ShutterRangeError};

/// Why text is not an exposure time.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TimeError {
    /// It is no number or fraction, or its unit is unknown.
    #[error("`{0}` is not a time such as 1/60, 0.0167, 16.7ms, 250us or 2s")]
    Unreadable(String),
    /// As in `1,000`.
    #[error("`{0}` is ambiguous: its separator may mark decimals or thousands")]
    Ambiguous(String),
    /// It is zero, negative or absurd.
    #[error(transparent)]
    Range(#[from] ShutterRangeError),
}

/// What the rest of a list says about how to read a time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Notation {
    /// The unit of a bare number, as a power of ten of seconds.
    pub unit_exponent: i32,
    /// Commas are known to mark decimals.
    pub decimal_comma: bool,
}

/// Reads a time such as `1/60`, `0.0167`, `1e-3`, `16.7ms`, `250µs`, `1/60 s`, `2"` or `0"5`.
///
/// A bare number is seconds. A decimal comma is accepted unless it could mark thousands.
pub fn parse_shutter(text: &str) -> Result<Shutter, TimeError> {
    Notation::default().parse(text)
}

/// Reads times separated by commas, as in `1/500,1/60,1/8`, or else by semicolons.
pub fn parse_shutters(text: &str) -> Result<Vec<Shutter>, TimeError> {
    let separator = if text.contains(';') { ';' } else { ',' };
    let text = text.trim();
    let text = text.strip_suffix(separator).unwrap_or(text);
    text.split(separator).map(parse_shutter).collect()
}

/// The power of ten of seconds that `unit` stands for.
pub(super) fn unit_exponent(unit: &str) -> Option<i32> {
    let unit = unit.to_lowercase();
    let spellings = ["seconds", "second", "secs", "sec", "s", "\"", "″", "”", "''"];
    match spellings.iter().find_map(|s| unit.strip_suffix(s))? {
        "" => Some(0),
        "m" | "milli" => Some(-3),
        // The micro sign and the Greek letter look alike.
        "u" | "\u{b5}" | "\u{3bc}" | "micro" => Some(-6),
        "n" | "nano" => Some(-9),
        _ => None,
    }
}

impl Notation {
    pub(super) fn parse(self, text: &str) -> Result<Shutter, TimeError> {
        let text = text.trim();
        let usual = usual_spelling(text);
        let value = usual.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let exponent = match usual[value.len()..].trim() {
            "" => self.unit_exponent,
            unit => unit_exponent(unit).ok_or_else(|| TimeError::Unreadable(text.into()))?,
        };
        Ok(Shutter::from_seconds(self.scaled(value, exponent, text)?)?)
    }

    /// A number or a fraction of any sign, with no unit.
    pub(super) fn number(self, text: &str) -> Result<f64, TimeError> {
        self.scaled(text, 0, text)
    }

    /// `value` times ten to the `exponent`. An error quotes `text`.
    fn scaled(self, value: &str, exponent: i32, text: &str) -> Result<f64, TimeError> {
        let unreadable = || TimeError::Unreadable(text.into());
        let (numerator, denominator) = value.split_once(['/', '⁄']).unwrap_or((value, "1"));
        let (numerator, denominator) = (numerator.trim(), denominator.trim());

        let doubtful_mark = if self.decimal_comma { '.' } else { ',' };
        if may_group_thousands(numerator, doubtful_mark)
            || may_group_thousands(denominator, ',')
            || may_group_thousands(denominator, '.')
        {
            return Err(TimeError::Ambiguous(text.into()));
        }
        let numerator = parse_scaled(numerator, exponent).ok_or_else(unreadable)?;
        let denominator = parse_scaled(denominator, 0).ok_or_else(unreadable)?;
        Ok(numerator / denominator)
    }
}

/// Respells `0"5`, as cameras show half a second, `1/250th` and `2 sec.`.
fn usual_spelling(text: &str) -> String {
    let is_whole = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let at_mark = ["\"", "″", "”", "''"].iter().find_map(|mark| text.split_once(mark));
    match (at_mark, text.strip_suffix("th"), text.strip_suffix('.')) {
        (Some((whole, tenths)), ..) if is_whole(whole) && is_whole(tenths) && tenths.len() == 1 => {
            format!("{whole}.{tenths}s")
        }
        (_, Some(fraction), _) if fraction.starts_with("1/") => format!("{fraction}s"),
        (.., Some(abbreviated)) if abbreviated.ends_with(char::is_alphabetic) => abbreviated.into(),
        _ => text.into(),
    }
}

/// Whether `number` has the shape of `1,000`, with `mark` for the comma.
pub(super) fn may_group_thousands(number: &str, mark: char) -> bool {
    number.split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && low.len() == 3
            && !high.starts_with('0')
            && high.bytes().chain(low.bytes()).all(|b| b.is_ascii_digit())
    })
}

/// `number` times ten to the `exponent`.
fn parse_scaled(number: &str, exponent: i32) -> Option<f64> {
    let value: f64 = number.replace(',', ".").replace('−', "-").parse().ok()?;
    // Scaling the text rounds once, so that 16.7ms and 0.0167 are the same float.
    format!("{value}e{exponent}").parse().ok()
}

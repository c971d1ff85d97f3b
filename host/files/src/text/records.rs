//! Lists that give each file's values by name: JSON, and the text of exiftool and jhead.

use serde_json::{Deserializer, Map, Value};

use super::header::is_image;
use super::heading::{Meaning, is_libcameras};
use super::lines::is_exiftools_count;
use super::list::{Fault, Table};

/// What exiftool writes before each file's path.
const FILE_MARK: &str = "======== ";
/// No record has more values that bear on the exposure.
const MOST_COLUMNS: usize = 32;

/// The line that a file's values start on, and each with its name.
type Record = (usize, Vec<(String, String)>);

/// Gives nothing for a list of another form.
pub(super) fn table_of(text: &str) -> Result<Option<Table>, Fault> {
    let records = if is_json(text) { from_json(text)? } else { from_blocks(text) };
    let Some((header_line, first)) = records.first() else {
        return Ok(None);
    };
    let matters = |name: &&String| {
        !matches!(Meaning::of(name), Meaning::Other | Meaning::Unknown)
            || name.starts_with("value")
            || name.starts_with("unit")
            || is_libcameras(name)
    };
    let names = first.iter().map(|(name, _)| name).filter(matters);
    let headings: Vec<_> = names.take(MOST_COLUMNS).cloned().collect();
    let row = |(line, values): &Record| {
        (
            *line,
            headings.iter().map(|name| value(values, name).unwrap_or_default().into()).collect(),
        )
    };
    let rows = records.iter().map(row).collect();
    Ok(Some(Table { header_line: *header_line, headings, rows, ..Table::default() }))
}

/// The seconds, analogue gain and digital gain in what `rpicam-still --metadata` writes.
pub(crate) fn libcamera_exposure(text: &str) -> Option<[f64; 3]> {
    let values: Vec<_> = match is_json(text) {
        true => <[Record; 1]>::try_from(from_json(text).ok()?).map(|[(_, values)]| values).ok()?,
        false => text.lines().filter_map(|line| named_value(line, '=')).collect(),
    };
    let number = |name| value(&values, name)?.parse::<f64>().ok().filter(|number| *number > 0.0);
    let is_one_frame = values.iter().filter(|(name, _)| name == "ExposureTime").count() == 1;
    let microseconds = number("ExposureTime").filter(|time| time.fract() == 0.0 && is_one_frame)?;
    Some([microseconds / 1e6, number("AnalogueGain")?, number("DigitalGain").unwrap_or(1.0)])
}

fn value<'a>(values: &'a [(String, String)], name: &str) -> Option<&'a str> {
    values.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
}

fn is_json(text: &str) -> bool {
    let object = text.trim_start().trim_start_matches('[').trim_start().strip_prefix('{');
    object.is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// An array of objects, or one object after another.
fn from_json(text: &str) -> Result<Vec<Record>, Fault> {
    let (mut records, mut line, mut rest) = (Vec::new(), 1, text);
    loop {
        let object = rest.trim_start_matches(|c: char| c.is_whitespace() || "[,]".contains(c));
        line += rest[..rest.len() - object.len()].matches('\n').count();
        let mut objects = Deserializer::from_str(object).into_iter::<Map<String, Value>>();
        let values = match objects.next() {
            Some(Ok(values)) => values,
            Some(Err(error)) => {
                let cause = "it is not a JSON object with a file and its time";
                return Err(Fault::Unclear(line + error.line().saturating_sub(1), cause.into()));
            }
            // A cut between two objects would lose exposures.
            None if text.trim_start().starts_with('[') && !rest.contains(']') => {
                return Err(Fault::Unclear(line, "the JSON array does not end".into()));
            }
            None => return Ok(records),
        };
        let as_text = |(name, value): (String, Value)| match value {
            Value::String(text) => (name, text),
            other => (name, other.to_string()),
        };
        records.push((line, values.into_iter().map(as_text).collect()));
        line += object[..objects.byte_offset()].matches('\n').count();
        rest = &object[objects.byte_offset()..];
    }
}

/// Lines of `name : value`. A file's start at exiftool's mark, or where the first name comes again.
fn from_blocks(text: &str) -> Vec<Record> {
    let is_marked = text.lines().any(|line| line.strip_prefix(FILE_MARK).is_some_and(is_image));
    let named = || text.lines().filter_map(|line| named_value(line, ':'));
    let has_file = || named().any(|(name, value)| is_image(&value) && Meaning::of(&name).is_file());
    if !(is_marked || (has_file() && named().any(|(name, _)| Meaning::of(&name).is_time()))) {
        return Vec::new();
    }
    let mut records: Vec<Record> = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        if let Some(path) = content.strip_prefix(FILE_MARK) {
            records.push((line, vec![("SourceFile".into(), path.trim().into())]));
            continue;
        }
        if content.trim().is_empty() || is_exiftools_count(content) {
            continue;
        }
        // `exiftool -s3` leaves the names out.
        let place = records.last().map_or(0, |(_, values)| values.len());
        let unnamed = || is_marked.then(|| (format!("value {place}"), content.trim().into()));
        let Some(pair) = named_value(content, ':').or_else(unnamed) else {
            continue;
        };
        if !is_marked && records.first().is_none_or(|(_, first)| first[0].0 == pair.0) {
            records.push((line, Vec::new()));
        }
        if let Some((_, values)) = records.last_mut() {
            values.push(pair);
        }
    }
    // Asked for a folder, exiftool also lists what is no exposure.
    records.retain(|(_, values)| values.iter().any(|(_, value)| is_image(value)));
    records
}

fn named_value(line: &str, mark: char) -> Option<(String, String)> {
    let line = line.trim_start_matches([' ', '-']);
    // exiftool may put the tag's group first, in brackets.
    let line =
        line.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(line, |(_, rest)| rest);
    let (name, value) = line.split_once(mark).filter(|_| !line.starts_with('#'))?;
    // jhead rounds a time, and adds the fraction: `0.0003 s  (1/4000)`.
    let fraction = value.find("(1/").and_then(|at| value[at + 1..].trim_end().strip_suffix(')'));
    Some((name.trim().into(), fraction.unwrap_or(value).trim().into()))
}

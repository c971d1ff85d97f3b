//! What a list's header row says about the rows below it.

use super::LineError;
use super::row::Row;
use super::time::unit_exponent;

const FILE_WORDS: [&str; 3] = ["file", "name", "path"];
const TIME_WORDS: [&str; 3] = ["time", "second", "shutter"];

/// Where the file and the time are, in a table that has other columns or another order.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    separator: u8,
    count: usize,
    file: usize,
    time: usize,
    /// The heading of the time column.
    pub time_heading: String,
}

impl Columns {
    /// Gives nothing for the plain layout, or unless exactly one heading fits each column.
    pub(super) fn from_header(header: &str) -> Option<Self> {
        let separator = b"\t;,".iter().copied().find(|s| header.as_bytes().contains(s))?;
        let headings = cells(&header.to_lowercase(), separator);
        let only_one_with = |words: [&str; 3]| {
            let fits = |&i: &usize| words.iter().any(|word| headings[i].contains(word));
            let mut columns = (0..headings.len()).filter(fits);
            columns.next().filter(|_| columns.next().is_none())
        };
        let (file, time) = (only_one_with(FILE_WORDS)?, only_one_with(TIME_WORDS)?);
        let is_plain = file < time && headings.iter().filter(|h| !h.is_empty()).count() == 2;
        (file != time && !is_plain).then(|| Self {
            separator,
            count: headings.len(),
            file,
            time,
            time_heading: headings[time].clone(),
        })
    }

    pub(super) fn split_row(&self, line: &str) -> Result<Row, LineError> {
        let cells = cells(line, self.separator);
        if cells.iter().all(String::is_empty) || line.trim_start().starts_with('#') {
            return Ok(Row::Blank);
        }
        // An unquoted decimal comma would shift the columns.
        if cells.len() != self.count {
            return Err(LineError::Cells { found: cells.len(), expected: self.count });
        }
        match (cells[self.file].clone(), cells[self.time].clone()) {
            (name, _) if name.is_empty() => Err(LineError::Layout(line.trim().into())),
            (name, time) if time.is_empty() => Err(LineError::NoTime(name)),
            (name, time) => Ok(Row::Entry { name, time }),
        }
    }
}

/// The unit that ends a heading such as `time (ms)`, as a power of ten of seconds.
pub(super) fn heading_unit(heading: &str) -> Option<i32> {
    let mut words = heading.rsplit(|c: char| !c.is_alphabetic());
    unit_exponent(words.find(|word| !word.is_empty())?)
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).delimiter(separator).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    record.iter().map(|cell| cell.trim().into()).collect()
}

//! Sorts a list's lines into titles, header, rows, comments and totals.

use super::header::{Header, names_an_image};
use super::heading::{is_in, words};
use super::list::{Fault, Table};
use super::remark::stated_scales;
use super::row::{Row, check_length, split_row};

/// The first entry is looked for among this many lines.
const OPENING_LINES: usize = 200;
const TOTALS: &str = "total totals subtotal grand sum average mean count summe gesamt";

/// `is_file` tells a name without an extension from a title that ends in a number.
pub(super) fn table_of(text: &str, is_file: &dyn Fn(&str) -> bool) -> Result<Table, Fault> {
    let holds_text = |(_, line): &(usize, &str)| {
        line.contains(char::is_alphanumeric) && !line.starts_with("```")
    };
    let numbered = (1..).zip(text.lines()).filter(holds_text);
    let (comments, lines): (Vec<_>, Vec<_>) =
        numbered.partition(|(_, line)| comment(line).is_some());
    let is_entry = |line: &str| {
        let has_file = || matches!(split_row(line), Ok(Row::Entry { name, .. }) if is_file(&name));
        names_an_image(line) || (check_length(line).is_ok() && has_file())
    };
    let first = lines.iter().take(OPENING_LINES).position(|(_, line)| is_entry(line));
    let (sample_line, sample) =
        first.map(|first| &lines[first]).or(lines.last()).copied().unwrap_or_default();
    let mut remarks: Vec<_> =
        comments.iter().filter_map(|&(line, text)| Some((line, comment(text)?))).collect();

    let nearest_header = |lines: &[(usize, &str)], is_comment| {
        let above = lines.iter().take(OPENING_LINES).rev().filter(|(line, _)| *line < sample_line);
        above
            .into_iter()
            .find_map(|&(line, text)| Some((line, Header::above(sample, text, is_comment)?)))
    };
    let in_row = nearest_header(&lines, false);
    let titles_end = in_row.as_ref().map_or(0, |(line, _)| *line);
    let found = in_row.or_else(|| nearest_header(&remarks, true));
    let (header_line, mut header) = found.unwrap_or_else(|| (0, Header::implied_by(sample)));

    // Only a table with many columns has long lines.
    for (line, text) in (1..).zip(text.lines()).filter(|_| header.is_plain()) {
        check_length(text).map_err(|cause| Fault::Line(line, cause))?;
    }

    let mut table = Table { header_line, has_semicolons: sample.contains(';'), ..Table::default() };
    if header.is_hdrgen() {
        table
            .notices
            .push("it is read as pfstools' hdrgen script: file, 1/seconds, f-number, ISO".into());
    }
    for &(line, text) in lines.iter().filter(|(line, _)| *line != header_line) {
        let is_leading = table.rows.is_empty() && (first.is_none() || line < sample_line);
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        let may_be_title = is_leading && (titles_end == 0 || header.is_plain());
        if line < titles_end {
            remarks.push((line, text));
        } else if is_leading && header_line > 0 && header.take_units(text) {
        } else if may_be_title && !has_digits {
            remarks.push((line, text));
        } else if may_be_title && titles_end == 0 && first.is_some() && !may_be_entry(text) {
            // A header below it leaves no doubt.
            if line > header_line {
                table.notices.push(format!("line {line} names no file, and is taken for a title"));
            }
            remarks.push((line, text));
        } else if !is_footer(text) || is_entry(text) {
            let cells = header.split_row(text).map_err(|cause| Fault::Line(line, cause))?;
            table.rows.extend(cells.map(|cells| (line, cells)));
            let after_name = text.rsplit_once('#').filter(|(before, _)| names_an_image(before));
            remarks.extend(after_name.map(|(_, remark)| (line, remark)));
        }
    }
    remarks.sort_unstable();
    let stated = |&(line, text)| stated_scales(text).map(move |scale| (line, scale));
    table.stated =
        remarks.iter().filter(|(line, _)| *line != header_line).flat_map(stated).collect();
    table.headings = header.headings;
    Ok(table)
}

/// The text of a comment. A spreadsheet may have quoted it, but so is a name that starts with `#`.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    match line.strip_prefix("\"#") {
        Some(quoted) => (!names_an_image(quoted.split('"').next()?)).then_some(quoted),
        None => ["#", "// ", "% "].iter().find_map(|mark| line.strip_prefix(mark)),
    }
}

/// Skipping `frame1 1/6O` or `a.pgn 2` as a title would drop an exposure.
fn may_be_entry(line: &str) -> bool {
    let mut cells = line.split([' ', '\t', ',', ';', '"']).filter(|cell| !cell.is_empty());
    let has_extension = |cell: &str| {
        cell.rsplit_once('.').is_some_and(|(_, end)| end.starts_with(char::is_alphabetic))
    };
    let is_numbered =
        |cell: &str| cell.contains(char::is_alphabetic) && cell.contains(char::is_numeric);
    cells.clone().any(has_extension) || cells.next().is_some_and(is_numbered)
}

/// A row of totals, or exiftool's count of the files that it read.
fn is_footer(line: &str) -> bool {
    let first = line.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
    first.is_some_and(|word| is_in(TOTALS, &word.to_lowercase())) || is_exiftools_count(line)
}

pub(super) fn is_exiftools_count(line: &str) -> bool {
    let line = line.trim_end();
    let endings = ["files read", "directories scanned", "files could not be read"];
    endings.iter().any(|end| line.ends_with(end)) && words(line)[0].parse::<u32>().is_ok()
}

//! Finds a table's column of exposure times, and reads it in its unit.

use hdrcam_model::Shutter;

use super::heading::{Certainty, Meaning, Scale, TimeHeading, is_libcameras, is_unit, key};
use super::list::{Fault, Table};
use super::remark::stated_scales;
use super::time::{Notation, may_group_thousands};
use super::{LineError, TimeError, parse_shutter};

/// Bare numbers above the first are seldom seconds, and above the second hardly ever.
const LONG_SECONDS: (f64, f64) = (60.0, 3600.0);
/// Two columns that differ by less than this factor give the same times, rounded differently.
const AGREEMENT: f64 = 1.05;
const NAME_THE_UNIT: &str =
    "name it in the heading, as in `exposure (s)`, `(ms)`, `(us)` or `(1/s)`";
const UNNAMED: TimeHeading = TimeHeading { certainty: Certainty::Vague, scale: None };

/// One time for each row.
pub(super) struct Times {
    pub shutters: Vec<Shutter>,
    pub notices: Vec<String>,
    /// They are bare numbers, which are seconds only by default.
    pub lacks_unit: bool,
}

/// Reads the column that most surely holds the times. Equally sure ones must agree.
pub(super) fn times(table: &Table, file: usize) -> Result<Times, Fault> {
    let columns = likeliest_columns(table, file)?;
    let mut times = columns[0].read()?;
    for other in &columns[1..] {
        let agrees =
            |(a, b): (&Shutter, Shutter)| (a.seconds() / b.seconds()).ln().abs() < AGREEMENT.ln();
        if !other.read().is_ok_and(|other| times.shutters.iter().zip(other.shutters).all(agrees)) {
            let (one, other) = (columns[0].name(), other.name());
            return Err(table.unclear(format!(
                "{one} and {other} may each be the exposure time; head only the right one `exposure time`"
            )));
        }
    }
    let certainty = columns[0].heading.certainty;
    if certainty == Certainty::Doubtful
        || (certainty == Certainty::Vague && table.headings.len() > 2)
    {
        times.notices.push(format!("the times are taken from {}", columns[0].name()));
    }
    Ok(times)
}

/// At least one.
fn likeliest_columns(table: &Table, file: usize) -> Result<Vec<Column<'_>>, Fault> {
    let others = || (0..table.headings.len()).filter(|&place| place != file);
    let meaning = |place: usize| Meaning::of(&table.headings[place]);
    let column = |place, heading| Column { table, file, place, heading };
    let headed = others().filter_map(|place| match meaning(place) {
        Meaning::Time(heading) => Some(column(place, heading)),
        _ => None,
    });
    let mut columns: Vec<_> = headed.collect();
    if columns.iter().any(Column::may_hold_times) {
        columns.retain(Column::may_hold_times);
    }
    if columns.is_empty() {
        let unknown = others().filter(|&place| meaning(place) == Meaning::Unknown);
        columns = unknown.map(|place| column(place, UNNAMED)).collect();
        columns.retain(|column| table.headings.len() == 2 || column.is_evidently_times());
    }
    let surest = columns.iter().map(|column| column.heading.certainty).max();
    columns.retain(|column| Some(column.heading.certainty) == surest);
    match () {
        () if !columns.is_empty() => Ok(columns),
        () if table.header_line == 0 => Err(table.unclear(
            "no column is clearly the time; add a header row that calls one `exposure time`".into(),
        )),
        () => Err(table
            .unclear("no heading means the exposure time; call its column `exposure time`".into())),
    }
}

struct Column<'a> {
    table: &'a Table,
    file: usize,
    place: usize,
    heading: TimeHeading,
}

impl Column<'_> {
    fn name(&self) -> String {
        match self.table.headings[self.place].as_str() {
            "" => format!("column {}", self.place + 1),
            heading => format!("`{heading}`"),
        }
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.table.cells(self.place).map(|(_, cell)| cell)
    }

    /// A `time` of day, or an `exposure` that counts from 0 or in stops, does not.
    fn may_hold_times(&self) -> bool {
        let is_unreadable = |cell| matches!(parse_shutter(cell), Err(TimeError::Unreadable(_)));
        let is_no_length = |cell: &str| cell.parse::<f64>().is_ok_and(|number| number <= 0.0);
        self.heading.certainty > Certainty::Likely
            || !(self.texts().all(is_unreadable) || self.texts().any(is_no_length))
    }

    fn is_evidently_times(&self) -> bool {
        self.texts().all(|cell| parse_shutter(cell).is_ok() && !cell.starts_with('+'))
            && self.texts().any(|cell| cell.starts_with("1/") || has_unit(cell))
    }

    /// Each with its line, and with its unit if another column gives those.
    fn cells(&self) -> Vec<(usize, String)> {
        let is_units = |&place: &usize| {
            let is_meant =
                key(&self.table.headings[place]).contains("unit") || place == self.place + 1;
            is_meant && self.table.cells(place).any(|(_, cell)| is_unit(cell))
        };
        let units = (0..self.table.headings.len()).find(is_units);
        let cell = |(line, cells): &(usize, Vec<String>)| match (&cells[self.place], units) {
            (time, Some(units)) if !time.is_empty() && !has_unit(time) => {
                (*line, format!("{time}{}", cells[units]))
            }
            (time, _) => (*line, time.clone()),
        };
        self.table.rows.iter().map(cell).collect()
    }

    fn read(&self) -> Result<Times, Fault> {
        let cells = self.cells();
        let decimal_comma =
            cells.iter().any(|(_, cell)| cell.contains(',') && parse_shutter(cell).is_ok());
        let notation = Notation { decimal_comma, ..Notation::default() };
        let bare: Vec<_> =
            cells.iter().map(|(_, cell)| cell.as_str()).filter(|cell| is_bare(cell)).collect();
        let numbers: Vec<_> = bare.iter().filter_map(|cell| notation.number(cell).ok()).collect();

        let mut notices = Vec::new();
        let mut scale = self.heading.scale;
        if !bare.is_empty() {
            scale = self.stated_scale(&mut notices)?;
        }
        if scale == Some(Scale::Foreign) {
            let cause = format!(
                "the unit of {} is none of s, ms, us and ns; convert the column to one",
                self.name()
            );
            return Err(self.table.unclear(cause));
        }
        if scale.is_none() && self.heading.certainty == Certainty::Apex {
            scale = Some(self.apex_or_seconds(&cells, &numbers)?);
        }
        if scale.is_none() && numbers.len() == cells.len() {
            scale = self.scale_of_large(&numbers, &mut notices)?;
        }
        let lacks_unit = scale.is_none() && bare.len() == cells.len();
        let scale = scale.unwrap_or(Scale::Unit(0));
        if scale == Scale::Reciprocal && cells.iter().any(|(_, cell)| is_fraction(cell)) {
            notices.push(format!("the fractions under {} are taken for seconds", self.name()));
        }
        let groups_by_point = self.table.has_semicolons && may_group_by_point(&bare, scale);
        let read = |((line, cell), (_, row)): (&(usize, String), &(usize, Vec<String>))| {
            let is_at_odds = match scale {
                Scale::Unit(exponent) => exponent != 0,
                Scale::Reciprocal => !bare.is_empty(),
                Scale::Apex | Scale::Foreign => false,
            };
            if cell.is_empty() {
                return Err(Fault::Line(*line, LineError::NoTime(row[self.file].clone())));
            }
            if is_fraction(cell) && is_at_odds {
                let cause = format!(
                    "`{cell}` may be seconds, or in the unit that the list names; write the unit after it"
                );
                return Err(Fault::Unclear(*line, cause));
            }
            let notation = Notation {
                decimal_comma: decimal_comma || (groups_by_point && cell.contains('.')),
                ..notation
            };
            time_of(cell, scale, notation).map_err(|cause| Fault::Line(*line, cause.into()))
        };
        let shutters = cells.iter().zip(&self.table.rows).map(read).collect::<Result<_, _>>()?;
        Ok(Times { shutters, notices, lacks_unit })
    }

    /// What the heading says of bare numbers, or else the comments.
    fn stated_scale(&self, notices: &mut Vec<String>) -> Result<Option<Scale>, Fault> {
        let Table { rows, stated, headings, header_line, .. } = self.table;
        let (first, last) = (rows[0].0, rows[rows.len() - 1].0);
        let in_header = stated_scales(&headings[self.file]).map(|scale| (*header_line, scale));
        let stated: Vec<_> = in_header.chain(stated.iter().copied()).collect();
        let is_for_all = |(line, _): &&(usize, Scale)| *line <= first || *line > last;
        let general = stated.iter().find(is_for_all);
        let scale = self.heading.scale.or(general.map(|(_, scale)| *scale));
        let at_odds = stated.iter().find(|(_, own)| *own != scale.unwrap_or(Scale::Unit(0)));
        match (at_odds, general) {
            (Some(other), _) if self.heading.scale.is_some() && is_for_all(&other) => {
                notices.push(format!(
                    "line {} names another unit than {}, which is followed",
                    other.0,
                    self.name()
                ));
            }
            (Some((line, _)), _) => {
                let cause = "it names another unit than the rest of the list has; write the unit after each time";
                return Err(Fault::Unclear(*line, cause.into()));
            }
            (None, Some(&(line, own))) if self.heading.scale.is_none() && own != Scale::Unit(0) => {
                notices.push(format!("by line {line}, its numbers are {}", in_words(own)));
            }
            _ => {}
        }
        Ok(scale)
    }

    /// EXIF stores `ShutterSpeedValue` in stops, but exiftool shows it in seconds.
    fn apex_or_seconds(&self, cells: &[(usize, String)], numbers: &[f64]) -> Result<Scale, Fault> {
        let is_exiftools = self.table.headings.iter().any(|heading| key(heading) == "sourcefile");
        let has_times = cells
            .iter()
            .any(|(_, cell)| has_unit(cell) || (cell.starts_with("1/") && cell != "1/1"));
        let has_no_length =
            cells.iter().any(|(_, cell)| cell.starts_with('-')) || numbers.contains(&0.0);
        // As stops, these would all lie between a second and half of one.
        let are_most_small =
            2 * numbers.iter().filter(|&&number| number < 1.0).count() > cells.len();
        match () {
            () if is_exiftools || has_times => Ok(Scale::Unit(0)),
            () if has_no_length => Ok(Scale::Apex),
            () if are_most_small => Ok(Scale::Unit(0)),
            () => Err(self.table.unclear(format!(
                "{} may be in seconds or in APEX stops; add `(s)` or `(APEX)` to the heading",
                self.name()
            ))),
        }
    }

    /// For a column of bare numbers that names no unit. Those that start at 1 are relative.
    fn scale_of_large(
        &self,
        numbers: &[f64],
        notices: &mut Vec<String>,
    ) -> Result<Option<Scale>, Fault> {
        let (least, most) =
            numbers.iter().fold((f64::MAX, 0.0f64), |(a, b), &n| (a.min(n), b.max(n)));
        let headings = &self.table.headings;
        let is_cameras =
            ["exposuretime", "exposuretimeabs"].contains(&key(&headings[self.place]).as_str());
        let is_libcameras = headings.iter().any(|heading| is_libcameras(heading))
            && numbers.iter().all(|n| n.fract() == 0.0);
        let is_too_long = most > LONG_SECONDS.1 && least >= 10.0;
        let name = self.name();
        if is_cameras && (is_libcameras || is_too_long) {
            notices
                .push(format!("{name} is read in microseconds, as libcamera and GenICam give it"));
            return Ok(Some(Scale::Unit(-6)));
        }
        if is_too_long && self.heading != UNNAMED {
            return Err(self.table.unclear(format!(
                "{name} has no unit, and {most} is too long for seconds; {NAME_THE_UNIT}"
            )));
        }
        if most > LONG_SECONDS.0 && least > 1.0 {
            notices.push(format!("it gives no unit, and {most} is long for seconds; if another is meant, {NAME_THE_UNIT}"));
        }
        Ok(None)
    }
}

fn time_of(cell: &str, scale: Scale, notation: Notation) -> Result<Shutter, TimeError> {
    match scale {
        Scale::Unit(unit_exponent) => Notation { unit_exponent, ..notation }.parse(cell),
        Scale::Reciprocal if is_bare(cell) => {
            Ok(Shutter::from_seconds(notation.number(cell)?.recip())?)
        }
        Scale::Apex if !has_unit(cell) => {
            Ok(Shutter::from_seconds((-notation.number(cell)?).exp2())?)
        }
        _ => notation.parse(cell),
    }
}

/// Where semicolons separate cells, `16.000` microseconds may be sixteen thousand.
fn may_group_by_point(bare: &[&str], scale: Scale) -> bool {
    let could_be_whole = match scale {
        Scale::Unit(..=-6) => true,
        // With decimals to three places, no number would lack them.
        Scale::Unit(-3) | Scale::Reciprocal => bare.iter().any(|cell| !cell.contains('.')),
        _ => false,
    };
    could_be_whole && bare.iter().all(|cell| !cell.contains('.') || may_group_thousands(cell, '.'))
}

fn in_words(scale: Scale) -> &'static str {
    match scale {
        Scale::Unit(0) => "seconds",
        Scale::Unit(-3) => "milliseconds",
        Scale::Unit(-6) => "microseconds",
        Scale::Unit(_) => "nanoseconds",
        Scale::Reciprocal => "one over the seconds",
        Scale::Apex => "APEX stops",
        Scale::Foreign => "in an unknown unit",
    }
}

fn has_unit(cell: &str) -> bool {
    cell.contains(['s', 'S', '"', '″', '”', '\'']) || cell.ends_with("th")
}

fn is_fraction(cell: &str) -> bool {
    cell.contains(['/', '⁄']) && cell.ends_with(|c: char| c.is_ascii_digit())
}

fn is_bare(cell: &str) -> bool {
    !has_unit(cell) && !is_fraction(cell)
}

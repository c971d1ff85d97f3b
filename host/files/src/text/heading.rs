//! What the heading of a column means.

use unicode_normalization::UnicodeNormalization;

use super::time::unit_exponent;

// Each list is words with a space between them.
const FILE: &str =
    "file filename filenames name image img photo picture datei dateiname bild fichier";
const PATH: &str = "path filepath source";
const EXPOSURE: &str = "exposure exposures exp expo integration belichtung belichtungs pose";
const SHUTTER: &str = "shutter tv verschluss";
const TIME: &str = "time times duration speed speeds t zeit zeiten dauer temps tempo tiempo";
const RECIPROCAL: &str = "reciprocal reciprocals inverse inv denominator hz";
const FILLER: &str = "in of de x n abs value apex";
/// These make a time something other than an exposure's length.
const NOT_A_LENGTH: &str = "stamp stamps timestamp timestamps ts date utc gmt epoch unix zone \
    start end elapsed since offset interval delay between apart created modified original \
    mode program type count counter number index id ev stop stops bias compensation";
/// With these, a time is the exposure's only if the heading says so.
const OTHER_SUBJECTS: &str =
    "frame frames capture captured taken run wall sensor readout sub period";
pub(super) const FOREIGN_UNITS: &str = "min mins minute minutes h hour hours line lines row rows tick ticks \
    clock clocks cycles steps log ln angle deg degrees ps";
const VOCABULARY: [&str; 10] = [
    FILE,
    PATH,
    EXPOSURE,
    SHUTTER,
    TIME,
    RECIPROCAL,
    FILLER,
    NOT_A_LENGTH,
    OTHER_SUBJECTS,
    FOREIGN_UNITS,
];
/// No heading runs more letters together.
const LONGEST_COMPOUND: usize = 40;

/// What a bare number stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    /// A power of ten of seconds.
    Unit(i32),
    /// One over the seconds.
    Reciprocal,
    /// Stops below one second.
    Apex,
    /// No power of ten of seconds, as in `exposure (lines)`.
    Foreign,
}

/// How surely a heading means the exposure time, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// More often another time, as `frame time` is.
    Doubtful,
    /// Some time, as in `processing time`.
    Vague,
    /// `time` may be a clock's, and `exposure` a count.
    Likely,
    /// `ShutterSpeedValue`, which is rounded to stops.
    Apex,
    Shutter,
    ExposureTime,
}

/// The heading of a column that may hold the exposure time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimeHeading {
    pub certainty: Certainty,
    pub scale: Option<Scale>,
}

/// A setting other than the time that changes how much light is recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Setting {
    Iso,
    FNumber,
    Gain,
    Decibels,
    /// The heading does not say by how much, as with `gain`, a factor or decibels.
    Unscaled,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Path,
    File,
    Time(TimeHeading),
    Setting(Setting),
    /// It is known not to be the exposure time, as `timestamp` is.
    Other,
    Unknown,
}

impl Meaning {
    pub(super) fn of(heading: &str) -> Self {
        let (plain, has_one_over) = without_one_over(without_group(heading));
        let words = words(&plain);
        let has = |list| words.iter().any(|word| is_in(list, word));
        let only = |lists: &[&str]| {
            words.iter().all(|word| lists.iter().any(|list| is_in(list, word)) || is_unit(word))
        };
        if let Some(setting) = setting(&words.concat()) {
            return Self::Setting(setting);
        }
        if (has(FILE) || has(PATH)) && only(&[FILE, PATH]) {
            return if has(PATH) { Self::Path } else { Self::File };
        }
        let unit = words.iter().rev().find_map(|word| unit_exponent(word));
        let (is_exposure, is_shutter) = (has(EXPOSURE), has(SHUTTER));
        let is_own = is_exposure || is_shutter;
        let is_stops = is_exposure && has("value") && !has(TIME) && unit.is_none();
        if has(NOT_A_LENGTH) || is_stops {
            return Self::Other;
        }
        let has_digits = plain.contains(|c: char| c.is_ascii_digit());
        let is_timed = has(TIME) || unit.is_some();
        let holds_time =
            || ["time", "second", "shutter"].iter().any(|w| words.concat().contains(w));
        let has_only_unit = (unit.is_some() || has_one_over || has("apex")) && !has_digits;
        if !(is_own || has(TIME) || has_only_unit || holds_time()) {
            return Self::Unknown;
        }

        let is_reciprocal = has_one_over
            || has(RECIPROCAL)
            || words.windows(2).any(|two| two[0] == "per" && is_unit(&two[1]));
        let has_foreign_unit = has(FOREIGN_UNITS)
            || unit.is_some_and(|unit| has_digits || (is_reciprocal && unit != 0))
            || (has_digits && plain.contains(['/', '^']));
        let is_pure = only(&[EXPOSURE, SHUTTER, TIME, RECIPROCAL, FILLER]);
        let certainty = match () {
            () if has(OTHER_SUBJECTS) && !is_own => Certainty::Doubtful,
            () if has_foreign_unit => Certainty::Likely,
            () if has("apex tv") || (is_shutter && has("value")) => Certainty::Apex,
            () if is_exposure && is_timed && is_pure => Certainty::ExposureTime,
            () if (is_own && is_timed) || (is_shutter && is_pure) => Certainty::Shutter,
            () if is_own || is_pure => Certainty::Likely,
            () => Certainty::Vague,
        };
        let scale = match () {
            () if has_foreign_unit => Some(Scale::Foreign),
            () if has("apex") => Some(Scale::Apex),
            () if is_reciprocal => Some(Scale::Reciprocal),
            () => unit.map(Scale::Unit),
        };
        Self::Time(TimeHeading { certainty, scale })
    }

    pub(super) fn is_file(self) -> bool {
        matches!(self, Self::Path | Self::File)
    }

    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::Time(_))
    }
}

fn setting(key: &str) -> Option<Setting> {
    Some(match key {
        "iso" | "isospeed" | "isospeedratings" | "photographicsensitivity" => Setting::Iso,
        "fnumber" | "fstop" | "aperture" | "blende" => Setting::FNumber,
        "analoguegain" | "analoggain" | "gainx" => Setting::Gain,
        "gaindb" | "analoguegaindb" | "analoggaindb" => Setting::Decibels,
        "gain" | "gainraw" | "digitalgain" | "nd" | "ndfilter" | "ndfilters" => Setting::Unscaled,
        _ => return None,
    })
}

/// A heading's letters and digits, in lower case.
pub(super) fn key(heading: &str) -> String {
    words(without_group(heading)).concat()
}

/// Whether the heading is one that libcamera writes beside its `ExposureTime`.
pub(super) fn is_libcameras(heading: &str) -> bool {
    is_in("analoguegain sensortimestamp frameduration colourgains", &key(heading))
}

pub(super) fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub(super) fn is_unit(word: &str) -> bool {
    unit_exponent(word).is_some()
}

pub(super) fn is_time_word(word: &str) -> bool {
    [EXPOSURE, SHUTTER, TIME].iter().any(|list| is_in(list, word))
}

/// Whether `word` says that a time near it is not an exposure's.
pub(super) fn is_other_time_word(word: &str) -> bool {
    is_in("timestamp timestamps stamp stamps interval delay between apart period elapsed", word)
}

/// Whether `word` belongs to the heading before it, where spaces also separate headings.
pub(super) fn continues(heading: &str, word: &str) -> bool {
    let last = words(heading).pop().unwrap_or_default();
    let first = words(word).into_iter().next().unwrap_or_default();
    let is_open = heading.matches(['(', '[']).count() > heading.matches([')', ']']).count();
    let follows = |before, after| is_in(before, &last) && is_in(after, &first);
    is_open
        || word.starts_with(['(', '[', '/'])
        || first == "in"
        || (is_unit(&first) && !Meaning::of(heading).is_file())
        || follows("file image source", "name path file")
        || [EXPOSURE, SHUTTER].iter().any(|own| follows(own, TIME) || follows(own, "value bias"))
        || follows("speed", "value")
        || follows("time", "stamp")
        || follows("f iso", "number stop speed")
}

/// exiftool puts a tag's group before it, as in `ExifIFD:ExposureTime`.
fn without_group(heading: &str) -> &str {
    let is_group = |(group, tag): &(&str, &str)| {
        group.chars().all(|c| c.is_alphanumeric() || c == '-')
            && !tag.is_empty()
            && !words(group).iter().any(|word| is_time_word(word))
    };
    heading.split_once(':').filter(is_group).map_or(heading, |(_, tag)| tag)
}

/// The text less the `1/` of `1/shutter` or `1/x`, and whether it had one.
pub(super) fn without_one_over(text: &str) -> (String, bool) {
    let text = text.nfkc().collect::<String>().replace(" /", "/");
    let stands_alone = |&at: &usize| {
        !text[..at].ends_with(char::is_alphanumeric)
            && text[at + 2..].trim_start().starts_with(|c: char| c.is_alphabetic() || c == '(')
    };
    match text.match_indices("1/").map(|(at, _)| at).find(stands_alone) {
        Some(at) => (format!("{} {}", &text[..at], &text[at + 2..]), true),
        None => (text, false),
    }
}

/// The words of `ExposureTime_us`, `exposure time (µs)` or `EXPOSURETIMEUS`, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in text.nfkc() {
        // The unit mS is one word.
        let is_prefix = c == 'S'
            && !spaced[..spaced.len().saturating_sub(last.len_utf8())]
                .ends_with(char::is_alphabetic);
        let starts_word = last.is_lowercase() && c.is_uppercase() && !is_prefix;
        if starts_word || last.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(c);
        last = c;
    }
    let lower = spaced.to_lowercase();
    let runs =
        lower.split(|c: char| !c.is_alphanumeric() && c != '\'').filter(|run| !run.is_empty());
    runs.flat_map(|run| compound(run).unwrap_or_else(|| vec![run])).map(Into::into).collect()
}

/// The known words that `run` is made of, if it has nothing else.
fn compound(run: &str) -> Option<Vec<&str>> {
    if run.len() > LONGEST_COMPOUND {
        return None;
    }
    if is_unit(run) {
        return Some(vec![run]);
    }
    let known = VOCABULARY.iter().flat_map(|list| list.split(' '));
    let fits = |word: &&str| *word == run || (word.len() > 2 && run.starts_with(word));
    let (first, rest) = run.split_at(known.filter(fits).map(str::len).max()?);
    match rest {
        "" => Some(vec![first]),
        // It is a plural, and not the unit.
        "s" => None,
        _ => Some([vec![first], compound(rest)?].concat()),
    }
}

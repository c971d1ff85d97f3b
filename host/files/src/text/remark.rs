//! What a comment or a title says about the unit of a list's numbers.

use super::heading::{
    FOREIGN_UNITS, Scale, is_in, is_other_time_word, is_time_word, is_unit, without_one_over, words,
};
use super::row::MAX_LINE_BYTES;
use super::time::unit_exponent;

/// What each clause states, as in `times in ms`. A quantity, as in `was 4 ms`, states nothing.
pub(super) fn stated_scales(remark: &str) -> impl Iterator<Item = Scale> {
    remark
        .split([',', ';', '\t', '|'])
        .filter(|clause| clause.len() <= MAX_LINE_BYTES)
        .filter_map(stated_scale)
}

fn stated_scale(clause: &str) -> Option<Scale> {
    let (plain, has_one_over) = without_one_over(clause);
    let words = words(&plain);
    let has = |list| words.iter().any(|word| is_in(list, word));
    if words.iter().any(|word| is_other_time_word(word)) {
        return None;
    }
    let is_about_times = has("unit units values") || words.iter().any(|word| is_time_word(word));
    let is_inverted =
        has_one_over || has("reciprocal reciprocals inverse denominator denominators");
    if is_inverted && (is_about_times || (has_one_over && has("x s"))) && !has("or not") {
        return Some(Scale::Reciprocal);
    }
    if is_about_times && has("apex") {
        return Some(Scale::Apex);
    }
    if names_a_foreign_unit(&words) {
        return Some(Scale::Foreign);
    }
    let stated = |(place, word): (usize, &String)| {
        let exponent = unit_exponent(word)?;
        let before = place.checked_sub(1).map_or("", |before| words[before].as_str());
        let is_bracketed =
            ['(', '[', '_'].iter().any(|open| plain.contains(&format!("{open}{word}")));
        let is_quantity = before.ends_with(char::is_numeric) && !is_bracketed;
        if is_quantity || is_in("not no from than of a one few", before) {
            return None;
        }
        let is_last = place + 1 == words.len();
        let is_cued = is_about_times && (is_last || before == "in");
        // The short units are also a pronoun, a plural and a maker's initials.
        let is_meant = match word.as_str() {
            "s" | "sec" | "second" => is_cued || words.len() == 1,
            "us" | "ns" => {
                is_cued
                    || is_bracketed
                    || words.len() == 1
                    || (is_last && words.len() == 2 && is_in("in file", before))
            }
            "ms" => is_cued || is_bracketed || is_last || !plain.contains("MS"),
            _ => true,
        };
        is_meant.then_some(Scale::Unit(exponent))
    };
    words.iter().enumerate().rev().find_map(stated)
}

/// As in `exposure in lines`, `times in 1/1000 s` or `units of 100 us`.
fn names_a_foreign_unit(words: &[String]) -> bool {
    let is_number = |word: &str| word.starts_with(char::is_numeric);
    let is_subject = |word: &str| is_time_word(word) || is_in("are is", word);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    (0..words.len()).any(|start| match words[start..] {
        [subject, "in", "1", parts, unit, ..] => {
            is_subject(subject) && is_number(parts) && is_unit(unit)
        }
        [subject, "in", unit] => is_subject(subject) && is_in(FOREIGN_UNITS, unit),
        ["unit" | "units", "of", size, ..] => is_number(size) && size != "1",
        _ => false,
    })
}

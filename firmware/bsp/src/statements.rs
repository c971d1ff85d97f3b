//! The words of a constraints file. UCF and LPF are alike this far.

use crate::PinoutError;

/// The words up to a semicolon, without quotes, `=` or `|`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// Where it starts, from 1.
    pub line: usize,
    /// At least one.
    pub words: Vec<String>,
}

impl Statement {
    /// Whether it starts with these keywords, in any case.
    pub fn starts_with(&self, keywords: &[&str]) -> bool {
        let mut words = self.words.iter();
        keywords.iter().all(|key| words.next().is_some_and(|word| word.eq_ignore_ascii_case(key)))
    }

    /// The word at `index`.
    pub fn word(&self, index: usize) -> Result<&str, PinoutError> {
        let missing = PinoutError::Syntax { line: self.line, fault: "the statement is cut short" };
        self.words.get(index).map(String::as_str).ok_or(missing)
    }

    /// The word after `keyword`, which is looked for past the first two words.
    pub fn value_of(&self, keyword: &str) -> Option<Result<&str, PinoutError>> {
        let at = self.words.iter().skip(2).position(|word| word.eq_ignore_ascii_case(keyword))?;
        Some(self.word(at + 3))
    }
}

/// Splits `text`, whose comments start with `#` or `//`.
pub fn statements(text: &str) -> Result<Vec<Statement>, PinoutError> {
    let is_gap = |c: char| c.is_whitespace() || "=|\u{feff}".contains(c);
    let (mut all, mut open) = (Vec::new(), None);
    for (mut rest, line) in text.lines().zip(1..) {
        loop {
            rest = rest.trim_start_matches(is_gap);
            if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
                break;
            }
            if let Some(after) = rest.strip_prefix(';') {
                all.extend(open.take());
                rest = after;
                continue;
            }
            let unclosed = PinoutError::Syntax { line, fault: "a quote is not closed" };
            let end = rest.find(|c| is_gap(c) || ";#\"".contains(c)).unwrap_or(rest.len());
            let word;
            (word, rest) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').ok_or(unclosed)?,
                None => rest.split_at(end),
            };
            open.get_or_insert(Statement { line, words: Vec::new() }).words.push(word.to_owned());
        }
    }
    match open {
        Some(Statement { line, .. }) => Err(PinoutError::Syntax { line, fault: "a ; is missing" }),
        None => Ok(all),
    }
}

//! What the gateware did against a datasheet or a port's rules.

use std::fmt::Display;

/// A design that breaks a rule on every clock must not fill the memory.
const MOST_KEPT: usize = 100;

#[derive(Default)]
pub struct Violations {
    /// The camera's clock, for the reports.
    pub clock: u64,
    pub reports: Vec<String>,
}

impl Violations {
    #[cold]
    pub fn report(&mut self, what: impl Display) {
        if self.reports.len() < MOST_KEPT {
            self.reports.push(format!("clock {}: {what}", self.clock));
        }
    }

    /// Reports `what` unless `rule` holds.
    #[inline]
    pub fn require(&mut self, rule: bool, what: impl Display) {
        if !rule {
            self.report(what);
        }
    }

    /// Checks that there is one report, which has `words`, and forgets it.
    #[cfg(test)]
    #[track_caller]
    pub fn expect(&mut self, words: &str) {
        let reports = std::mem::take(&mut self.reports);
        assert!(matches!(&reports[..], [one] if one.contains(words)), "{words}: {reports:?}");
    }
}

//! A feature, or one entry of it, by name.

use std::fmt::{self, Display};
use std::ops::Range;
use std::str::FromStr;

use hdrcam_protocol::camera::{Feature, Kind};

use super::FeatureError;

/// Names this alike, from 0 to 1, are suggested.
const NEAR_MISS: f64 = 0.7;
const MOST_SUGGESTIONS: usize = 3;

/// A whole feature, as in `BalanceRatio`, or one entry, as in `BalanceRatio[Red]`,
/// `BalanceRatio.Red` or `BalanceRatio.0`. Case does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    feature: Feature,
    entry: Option<usize>,
}

impl Key {
    /// Entry `index` of an array.
    ///
    /// # Panics
    /// If `feature` has no such entry.
    pub fn entry(feature: Feature, index: usize) -> Self {
        assert!(index < entries(feature).len(), "{} has no entry {index}", feature.name());
        Self { feature, entry: Some(index) }
    }

    /// Every feature that has a value, by address.
    pub fn all() -> impl Iterator<Item = Self> {
        Feature::ALL.iter().filter(|f| f.info().kind != Kind::Command).map(|&f| f.into())
    }

    /// Its feature.
    pub fn feature(self) -> Feature {
        self.feature
    }

    /// Whether it stands for several values.
    pub fn is_array(self) -> bool {
        self.entry.is_none() && self.feature.info().selector.is_some()
    }

    /// Which of the feature's words it covers.
    pub(crate) fn elements(self) -> Range<usize> {
        self.entry.map_or(0..self.feature.words(), |index| index..index + 1)
    }

    pub(crate) fn addresses(self) -> impl Iterator<Item = u32> {
        self.elements().map(move |element| self.feature.address(element))
    }
}

fn entries(feature: Feature) -> &'static [&'static str] {
    feature.info().selector.map_or(&[], |selector| selector.entries)
}

impl From<Feature> for Key {
    fn from(feature: Feature) -> Self {
        Self { feature, entry: None }
    }
}

impl FromStr for Key {
    type Err = FeatureError;

    fn from_str(text: &str) -> Result<Self, FeatureError> {
        let text = text.trim();
        let bracketed = text.strip_suffix(']').and_then(|text| text.split_once('['));
        let split = bracketed.or_else(|| text.split_once('.'));
        let (name, entry) = split.map_or((text, None), |(name, entry)| (name, Some(entry.trim())));
        let found = Feature::ALL.iter().find(|feature| feature.name().eq_ignore_ascii_case(name));
        let unknown = || FeatureError::Unknown { name: name.into(), similar: similar(name) };
        let feature = *found.ok_or_else(unknown)?;
        let Some(entry) = entry else { return Ok(feature.into()) };
        let entries = entries(feature);
        let named = entries.iter().position(|name| name.eq_ignore_ascii_case(entry));
        match named.or_else(|| entry.parse().ok()) {
            Some(index) if index < entries.len() => Ok(Self::entry(feature, index)),
            _ => Err(FeatureError::Entry { feature: feature.name(), entry: entry.into(), entries }),
        }
    }
}

/// The names that `name` misspells or is a part of, the nearest first.
fn similar(name: &str) -> Vec<&'static str> {
    let typed = name.to_lowercase().replace(['_', '-', ' '], "");
    let score = |feature: &Feature| {
        let real = feature.name().to_lowercase();
        let likeness = strsim::normalized_damerau_levenshtein(&typed, &real);
        let is_part = typed.len() >= 3 && (real.contains(&typed) || typed.contains(&real));
        (is_part || likeness >= NEAR_MISS).then_some((likeness, feature.name()))
    };
    let mut scored: Vec<_> = Feature::ALL.iter().filter_map(score).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(MOST_SUGGESTIONS).map(|(_, name)| name).collect()
}

impl Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.entry {
            Some(index) => write!(f, "{}[{}]", self.feature.name(), entries(self.feature)[index]),
            None => f.pad(self.feature.name()),
        }
    }
}

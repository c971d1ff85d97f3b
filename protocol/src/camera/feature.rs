//! What the map says about each feature.

use std::ops::RangeInclusive;

use super::{Choice, Feature, sensor};

/// What is fixed when a camera is generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capacity {
    /// The most exposures it merges.
    pub exposures: usize,
    /// The widest picture.
    pub width: usize,
    /// The tallest picture.
    pub height: usize,
}

impl Default for Capacity {
    fn default() -> Self {
        Self { exposures: 3, width: sensor::WIDTH, height: sensor::HEIGHT }
    }
}

/// When a write acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Never; it is refused.
    ReadOnly,
    /// At once.
    Immediate,
    /// Between frames, together with all else written before `SettingsHold` is cleared.
    Grouped,
}

/// Where a feature is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are headings")]
pub enum Category {
    Device,
    Transport,
    Acquisition,
    Image,
    Merge,
    Tone,
    Counters,
}

/// From a word to a physical value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// The word over this.
    Linear(f64),
    /// This over the word.
    Reciprocal(f64),
    /// Two to the power of the word over this.
    Stops(f64),
}

impl Scale {
    /// The value of `word`.
    pub fn value(self, word: i64) -> f64 {
        let word = word as f64;
        match self {
            Self::Linear(per_unit) => word / per_unit,
            Self::Reciprocal(product) => product / word,
            Self::Stops(per_stop) => (word / per_stop).exp2(),
        }
    }

    /// The nearest word to `value`, if there is any.
    pub fn word(self, value: f64) -> Option<i64> {
        let word = match self {
            Self::Linear(per_unit) => value * per_unit,
            Self::Reciprocal(product) => product / value,
            Self::Stops(per_stop) => value.log2() * per_stop,
        };
        word.is_finite().then(|| word.round() as i64)
    }
}

/// What a feature's word means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A count, in two's complement if it can be negative.
    Integer,
    /// A physical value, with its unit.
    Real(Scale, &'static str),
    /// 0 or 1.
    Boolean,
    /// One of these words.
    Enumeration(&'static [Choice]),
    /// Writing 1 does it; it reads 0.
    Command,
    /// An IPv4 address.
    Address,
    /// This many bytes of UTF-8, first byte highest, padded with zeros.
    Text(usize),
}

/// What tells the words of an array apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selector {
    /// Its GenICam name.
    pub name: &'static str,
    /// The name of each word.
    pub entries: &'static [&'static str],
}

/// One row of the map.
#[derive(Clone, Copy, Debug)]
pub struct FeatureInfo {
    /// Its GenICam name.
    pub name: &'static str,
    /// The address of its first word.
    pub address: u32,
    /// Where it is listed.
    pub category: Category,
    /// When a write acts.
    pub access: Access,
    /// What a word means.
    pub kind: Kind,
    /// If it is an array.
    pub selector: Option<Selector>,
    /// What it holds.
    pub doc: &'static str,
}

impl Feature {
    /// Its GenICam name.
    pub const fn name(self) -> &'static str {
        self.info().name
    }

    /// The address of word `element`.
    pub const fn address(self, element: usize) -> u32 {
        self.info().address + 4 * element as u32
    }

    /// How many words it has.
    pub const fn words(self) -> usize {
        match (self.info().kind, self.info().selector) {
            (Kind::Text(bytes), _) => bytes / 4,
            (_, Some(selector)) => selector.entries.len(),
            _ => 1,
        }
    }

    /// The feature that has a word at `address`, and which word that is.
    pub fn at(address: u32) -> Option<(Self, usize)> {
        Self::ALL.iter().find_map(|&feature| {
            let offset = address.checked_sub(feature.address(0))? as usize;
            (offset.is_multiple_of(4) && offset / 4 < feature.words())
                .then_some((feature, offset / 4))
        })
    }

    /// The number that `word` stands for, which is negative only where the limits can be.
    pub fn number(self, word: u32) -> i64 {
        let is_signed = *self.limits(Capacity::default()).start() < 0;
        if is_signed { (word as i32).into() } else { word.into() }
    }

    /// What a camera stores when `word` is written, or `None` if it refuses the value.
    pub fn accept(self, word: u32, capacity: Capacity) -> Option<u32> {
        let word = word & self.kept_bits();
        let is_named = match self.info().kind {
            Kind::Enumeration(choices) => choices.iter().any(|choice| choice.1 == word),
            _ => true,
        };
        let fits = self.limits(capacity).contains(&self.number(word));
        (is_named && fits && word.is_multiple_of(self.step())).then_some(word)
    }

    /// The limits that its kind alone sets.
    pub(super) fn limits_of_kind(self) -> RangeInclusive<i64> {
        match self.info().kind {
            Kind::Boolean => 0..=1,
            Kind::Command => 1..=1,
            Kind::Enumeration(choices) => {
                let words = choices.iter().map(|choice| i64::from(choice.1));
                words.clone().fold(i64::MAX, i64::min)..=words.fold(0, i64::max)
            }
            _ => 0..=u32::MAX.into(),
        }
    }
}

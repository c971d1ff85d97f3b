//! A group of writes, checked before any is made.

use std::collections::BTreeMap;

use hdrcam_model::Shutter;
use hdrcam_protocol::camera::{Access, Capacity, Feature};

use super::{FeatureError, Key, Value, allowed_values};
use crate::TableSource;
use crate::shutters::ticks;

/// These end with control, and [`Control`](crate::Control) and [`Stream`](crate::Stream) run them.
const TRANSIENT: [Feature; 5] =
    [Feature::ShiftWait, Feature::Privilege, Feature::Hold, Feature::StreamPort, Feature::Start];

/// Writes for [`Control::apply`](crate::Control::apply). A later one replaces an earlier one.
#[derive(Clone, Debug, PartialEq)]
pub struct Changes {
    capacity: Capacity,
    words: BTreeMap<(Feature, usize), u32>,
    pub(crate) tables: Option<TableSource>,
}

impl Changes {
    /// No writes yet, for a camera of `capacity`.
    pub fn new(capacity: Capacity) -> Self {
        Self { capacity, words: BTreeMap::new(), tables: None }
    }

    /// Sets a feature to the nearest value that it can hold. An array takes a list, or text with
    /// commas, for as many of its first entries.
    pub fn set(
        &mut self,
        key: impl Into<Key>,
        value: impl Into<Value>,
    ) -> Result<&mut Self, FeatureError> {
        let key = key.into();
        let feature = key.feature();
        if feature.info().access == Access::ReadOnly {
            return Err(FeatureError::ReadOnly(key));
        } else if TRANSIENT.contains(&feature) {
            return Err(FeatureError::Transient(key));
        }
        let values = match value.into() {
            Value::List(values) if key.is_array() => values,
            Value::Text(text) if key.is_array() => text.split(',').map(Value::from).collect(),
            value => vec![value],
        };
        let (count, most) = (values.len(), key.elements().len());
        if !(1..=most).contains(&count) {
            return Err(FeatureError::Count { key, count, most });
        }
        let encode = |value: &Value| {
            value.encode(feature, self.capacity).ok_or_else(|| {
                let allowed = allowed_values(feature, self.capacity);
                FeatureError::Value { key, value: value.to_string(), allowed }
            })
        };
        let words = values.iter().map(encode).collect::<Result<Vec<_>, _>>()?.concat();
        self.words.extend(key.elements().map(|element| (feature, element)).zip(words));
        Ok(self)
    }

    /// Sets the exposure sequence to `shutters`, sorted and rounded to the sensor's ticks.
    pub fn shutters(&mut self, shutters: &[Shutter]) -> Result<&mut Self, FeatureError> {
        let (count, most) = (shutters.len(), self.capacity.exposures);
        if !(1..=most).contains(&count) {
            return Err(FeatureError::Exposures { count, most });
        }
        let mut times = shutters.iter().map(|&s| ticks(s)).collect::<Result<Vec<_>, _>>()?;
        times.sort();
        self.words.insert((Feature::Count, 0), count as u32);
        self.words.extend((0..).map(|element| (Feature::Time, element)).zip(times));
        Ok(self)
    }

    /// Loads both tables.
    pub fn tables(&mut self, source: TableSource) -> &mut Self {
        self.tables = Some(source);
        self
    }

    /// What will be written to the features, as the camera will hold it.
    pub fn values(&self) -> Vec<(Key, Value)> {
        let words: Vec<_> = self.words().collect();
        let mut values = Vec::new();
        for own in words.chunk_by(|a, b| a.0 == b.0) {
            let feature = own[0].0;
            let decode = |key: Key, words: &[u32]| (key, Value::decode(key, words));
            if own.len() == feature.words() {
                values.push(decode(feature.into(), &own.iter().map(|w| w.2).collect::<Vec<_>>()));
            } else {
                values.extend(own.iter().map(|w| decode(Key::entry(feature, w.1), &[w.2])));
            }
        }
        values
    }

    /// Each feature, element and word, by address.
    pub(crate) fn words(&self) -> impl Iterator<Item = (Feature, usize, u32)> {
        self.words.iter().map(|(&(feature, element), &word)| (feature, element, word))
    }

    pub(crate) fn word(&self, feature: Feature) -> Option<u32> {
        self.words.get(&(feature, 0)).copied()
    }
}

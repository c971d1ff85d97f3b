//! What a camera's words mean to the golden model.

use std::array::from_fn;

use hdrcam_model::camera::SENSOR_PATTERN;
use hdrcam_model::fixed::{ResponseEntry, Settings, Tables, Thresholds, WeightEntry};
use hdrcam_model::{Deghost, Levels};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Feature, Weights};

/// The tables, from the `words` of each.
pub fn tables<'a>(words: impl Fn(Table) -> &'a [u32]) -> Tables {
    let entries = |table: Table| {
        let fields = move |&word: &u32| table.fields().map(|f| f.get(word.into()) as u16);
        words(table).iter().map(fields)
    };
    let response = |[log_signal, strictness, headroom]: [u16; 3]| ResponseEntry {
        log_signal,
        strictness,
        headroom,
    };
    let weight = |[hat, fade, tolerance]: [u16; 3]| WeightEntry { hat, fade, tolerance };
    Tables {
        response: entries(Table::Response).map(response).collect(),
        weight: entries(Table::Weight).map(weight).collect(),
    }
}

/// The core's settings, from each `word` of a feature. What follows from the frames is left at 0.
pub fn core(word: impl Fn(Feature, usize) -> u32) -> Settings {
    let half = |feature, i: usize| word(feature, i) as u16;
    Settings {
        width: word(Feature::Width, 0) as usize,
        height: word(Feature::Height, 0) as usize,
        count: word(Feature::Count, 0) as usize,
        reference: 0,
        deghost: match Weights::from_word(word(Feature::Deghost, 0)) {
            Some(Weights::None) => Deghost::None,
            Some(Weights::Paper) => Deghost::Paper,
            _ => Deghost::Adaptive,
        },
        levels: Levels { black: half(Feature::Black, 0), white: half(Feature::White, 0) },
        patterns: from_fn(|_| SENSOR_PATTERN),
        offsets: from_fn(|_| 0),
        thresholds: from_fn(|k| Thresholds {
            low: half(Feature::Low, k),
            high: half(Feature::High, k),
        }),
        gains: from_fn(|c| half(Feature::Gain, c)),
        key: half(Feature::Key, 0),
        white_point: half(Feature::WhitePoint, 0),
        average_min: half(Feature::AverageMin, 0),
        average_max: half(Feature::AverageMax, 0),
        matrix: from_fn(|row| from_fn(|column| half(Feature::Matrix, 3 * row + column) as i16)),
    }
}

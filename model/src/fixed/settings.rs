//! The values of the core's registers.

use super::Shape;
use super::format::*;
use crate::{BayerPattern, Deghost, Levels, Recipe, Shutter, Tone};

/// Which samples of an exposure's threshold bitmap are black and which white. Those between
/// are too near the threshold to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thresholds {
    /// Codes below this, counted from the black level, are black.
    pub low: u16,
    /// Codes above this are white.
    pub high: u16,
}

/// All that may change from one frame to the next, in the formats of [`super::format`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Pixels in a line.
    pub width: usize,
    /// Lines in a frame.
    pub height: usize,
    /// Exposures in use, from 1.
    pub count: usize,
    /// The reference exposure. Past the last in use, it means the last.
    pub reference: usize,
    /// The weights.
    pub deghost: Deghost,
    /// Black and white.
    pub levels: Levels,
    /// Each exposure's mosaic.
    pub patterns: [BayerPattern; Shape::MAX_EXPOSURES],
    /// Stops by which each exposure is shorter than the time that radiance is measured in.
    pub offsets: [u16; Shape::MAX_EXPOSURES],
    /// Each exposure's threshold bitmap.
    pub thresholds: [Thresholds; Shape::MAX_EXPOSURES],
    /// White balance: stops added to red, green and blue.
    pub gains: [u16; 3],
    /// Stops by which the key is below 1.
    pub key: u16,
    /// Stops by which the white point is above 1.
    pub white_point: u16,
    /// The least log-average that tone mapping follows.
    pub average_min: u16,
    /// The greatest. It wins over `average_min`.
    pub average_max: u16,
    /// The colour matrix, by rows.
    pub matrix: [[i16; 3]; 3],
}

impl Settings {
    /// The settings that follow a checked `recipe`, for frames of `size` taken with
    /// `shutters`, shortest first. Radiance is measured in the longest of those times.
    pub fn new(
        recipe: &Recipe,
        size: (usize, usize),
        shutters: &[Shutter],
        pattern: BayerPattern,
    ) -> Self {
        let stops = |ratio: f64| saturate(ratio.log2(), LOG_FRACTION, STOPS_BITS);
        let longest = shutters[shutters.len() - 1].seconds();
        let offset = |k: usize| shutters.get(k).map_or(0, |s| stops(longest / s.seconds()));
        let middle = recipe.levels.range() / 2;
        let coefficient = |value: f64| quantise(value, MATRIX_FRACTION) as i16;
        Self {
            width: size.0,
            height: size.1,
            count: shutters.len(),
            reference: recipe.reference,
            deghost: recipe.deghost,
            levels: recipe.levels,
            patterns: [pattern; Shape::MAX_EXPOSURES],
            offsets: std::array::from_fn(offset),
            thresholds: [Thresholds { low: middle, high: middle }; Shape::MAX_EXPOSURES],
            gains: recipe.white_balance.map(|g| stops(g / recipe.least_gain())),
            key: stops(1.0 / recipe.tone.key),
            white_point: stops(recipe.tone.white),
            average_min: LOG_WHITE - stops(1.0 / Tone::DARKEST_AVERAGE),
            average_max: (1 << LOG_BITS) - 1,
            matrix: recipe.tone.matrix.map(|row| row.map(coefficient)),
        }
    }

    /// The exposure that serves as reference.
    pub fn reference_in_use(&self) -> usize {
        self.reference.min(self.count - 1)
    }
}

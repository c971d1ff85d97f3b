//! What is fixed when the Verilog is generated.

use std::ops::RangeInclusive;

use crate::InputKind;

/// The capacity of a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The most exposures it merges.
    pub exposures: usize,
    /// What each exposure's pixel is.
    pub input: InputKind,
    /// Bits in a sample.
    pub bits: usize,
    /// The widest line.
    pub width: usize,
    /// The most lines in a frame.
    pub height: usize,
    /// Pixels a clock. A line is a whole number of such beats.
    pub lanes: usize,
}

/// A core that cannot be generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ShapeError {
    #[error("a core has {} to {} {name}, not {value}", range.start(), range.end())]
    Range { name: &'static str, value: usize, range: RangeInclusive<usize> },
    #[error("a core has 1, 2 or 4 lanes, not {0}")]
    Lanes(usize),
    #[error("{lanes} lanes need a width that is a multiple of {lanes}, not {width}")]
    Width { lanes: usize, width: usize },
}

impl Shape {
    /// What [`exposures`](Self::exposures) may be.
    pub const EXPOSURES: RangeInclusive<usize> = 2..=Self::MAX_EXPOSURES;
    /// The most exposures of any core.
    pub const MAX_EXPOSURES: usize = 4;
    /// What [`bits`](Self::bits) may be.
    pub const BITS: RangeInclusive<usize> = 8..=12;
    /// The largest width and height of any core.
    pub const MAX_SIDE: usize = 8192;

    /// Refuses a field that is out of range.
    pub fn check(&self) -> Result<(), ShapeError> {
        let fields = [
            ("exposures", self.exposures, Self::EXPOSURES),
            ("bits a sample", self.bits, Self::BITS),
            ("pixels a line", self.width, 16..=Self::MAX_SIDE),
            ("lines a frame", self.height, 16..=Self::MAX_SIDE),
        ];
        let Self { lanes, width, .. } = *self;
        match fields.into_iter().find(|field| !field.2.contains(&field.1)) {
            Some((name, value, range)) => Err(ShapeError::Range { name, value, range }),
            None if !matches!(lanes, 1 | 2 | 4) => Err(ShapeError::Lanes(lanes)),
            None if !width.is_multiple_of(lanes) => Err(ShapeError::Width { lanes, width }),
            None => Ok(()),
        }
    }

    /// Samples in one exposure's pixel.
    pub fn channels(&self) -> usize {
        if self.input == InputKind::Rgb { 3 } else { 1 }
    }

    /// Samples in a beat of the input.
    pub fn samples(&self) -> usize {
        self.lanes * self.exposures * self.channels()
    }

    /// Beats in the widest line.
    pub fn beats(&self) -> usize {
        self.width / self.lanes
    }

    /// The least height of a frame, and its least width in beats.
    pub fn min_side(&self) -> usize {
        if self.input == InputKind::Bayer { 3 } else { 1 }
    }

    /// The largest code.
    pub fn top_code(&self) -> u16 {
        (1 << self.bits) - 1
    }
}

impl Default for Shape {
    /// The camera of Bouderbane et al.
    fn default() -> Self {
        Self {
            exposures: 3,
            input: InputKind::Bayer,
            bits: 10,
            width: 1280,
            height: 1024,
            lanes: 1,
        }
    }
}

//! Black and white levels.

use crate::Levels;

/// A raw sample, judged against the levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sample {
    /// Its height above black; noise below black is 0.
    pub code: u16,
    /// It reached the white level.
    pub clipped: bool,
}

/// Judges `raw`.
pub fn level(raw: u16, levels: Levels) -> Sample {
    Sample { code: raw.saturating_sub(levels.black), clipped: raw >= levels.white }
}

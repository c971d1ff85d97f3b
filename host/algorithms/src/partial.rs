//! Partial re-exposure: which rows are worth taking again at another shutter.

use std::ops::Range;

/// What it costs a camera to take a frame of some rows, besides exposing it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CostModel {
    /// Seconds for each frame.
    pub frame: f64,
    /// Seconds for each row.
    pub row: f64,
    /// Fewer rows cost as much as these.
    pub least_rows: usize,
    /// Whether one exposure can have several windows, each a frame of its own.
    pub has_several_windows: bool,
}

impl CostModel {
    /// The thesis's FireWire camera.
    pub const THESIS: Self = Self {
        frame: 20.36e-3 + 25.63e-3,
        row: 97.78e-6,
        least_rows: 48,
        has_several_windows: true,
    };

    /// The time to take `regions` one after another, each exposed for `exposure`.
    pub fn seconds(&self, regions: &[Range<usize>], exposure: f64) -> f64 {
        let rows = |region: &Range<usize>| region.len().max(self.least_rows) as f64;
        regions.iter().map(|region| self.frame + exposure + self.row * rows(region)).sum()
    }

    /// The cheapest regions that hold every row marked in `is_bad`, and `margin` rows around it.
    /// Two are one wherever the rows between them cost less than another frame.
    pub fn regions(&self, is_bad: &[bool], margin: usize, exposure: f64) -> Vec<Range<usize>> {
        let height = is_bad.len();
        let frame_in_rows = (self.frame + exposure) / self.row;
        let mut regions: Vec<Range<usize>> = Vec::new();
        for row in (0..height).filter(|&row| is_bad[row]) {
            let (start, end) = (row.saturating_sub(margin), (row + 1 + margin).min(height));
            match regions.last_mut() {
                Some(last)
                    if !self.has_several_windows
                        || (start.saturating_sub(last.end) as f64) < frame_in_rows =>
                {
                    last.end = end;
                }
                _ => regions.push(start..end),
            }
        }
        let grown = |region: Range<usize>| {
            let rows = region.len().max(self.least_rows).min(height);
            let start = region.start.saturating_sub((rows - region.len()) / 2).min(height - rows);
            start..start + rows
        };
        regions.into_iter().map(grown).collect()
    }
}

//! Frames that have only some of the picture's rows.

use std::borrow::Cow;
use std::ops::Range;

use super::SensorFrame;
use crate::Image;

/// A frame in its place in the picture.
pub(super) struct Placed<'a> {
    /// As tall as the picture, with zeros in the rows that were not read.
    pub mosaic: Cow<'a, Image<u16>>,
    /// The rows that were.
    pub rows: Range<usize>,
}

impl Placed<'_> {
    pub fn is_whole(&self) -> bool {
        self.rows.len() == self.mosaic.height()
    }
}

/// Places `frames` in the picture that the tallest of them fills.
///
/// # Panics
/// If another lies outside it, or has another width.
pub(super) fn place<'a>(frames: &[&'a SensorFrame]) -> Vec<Placed<'a>> {
    let Some(whole) = frames.iter().max_by_key(|frame| frame.mosaic.height()) else {
        return Vec::new();
    };
    let (width, height) = whole.mosaic.size();
    let placed = |frame: &&'a SensorFrame| {
        let top = frame.first_line.checked_sub(whole.first_line);
        let rows = top.map(|top| top..top + frame.mosaic.height());
        let rows = rows.filter(|rows| rows.end <= height && frame.mosaic.width() == width);
        let rows = rows.expect("frames differ in size or place");
        if rows.len() == height {
            return Placed { mosaic: Cow::Borrowed(&*frame.mosaic), rows };
        }
        let mut samples = vec![0; width * height];
        samples[rows.start * width..rows.end * width].copy_from_slice(frame.mosaic.pixels());
        Placed { mosaic: Cow::Owned(Image::new(width, height, samples)), rows }
    };
    frames.iter().map(placed).collect()
}

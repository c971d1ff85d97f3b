//! Reading a stored frame so that it lines up with the others.

use std::ops::Range;

use crate::golden::{Window, debayer};
use crate::{BayerPattern, Image};

/// How far a frame's content has moved, in pixels. It may exceed the frame's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shift {
    /// To the right.
    pub dx: i32,
    /// Down.
    pub dy: i32,
}

impl Shift {
    /// Moves the content back: (x, y) takes the sample at (x + dx, y + dy), or 0 if there is none.
    pub fn undo(self, mosaic: &Image<u16>) -> Image<u16> {
        let (width, height) = mosaic.size();
        let (to_columns, from_columns) = (covered(self.dx, width), sources(self.dx, width));
        let mut samples = vec![0; width * height];
        for (to, from) in covered(self.dy, height).zip(sources(self.dy, height)) {
            let row = &mosaic.row(from)[from_columns.clone()];
            samples[to * width..][to_columns.clone()].copy_from_slice(row);
        }
        Image::new(width, height, samples)
    }

    /// The pattern of a `sensor`'s mosaic after [`undo`](Self::undo).
    pub fn pattern(self, sensor: BayerPattern) -> BayerPattern {
        let flips = (self.dx & 1) | (self.dy & 1) << 1;
        BayerPattern::ALL[sensor as usize ^ flips as usize]
    }

    /// The pixels whose colour owes nothing to the zeros that [`undo`](Self::undo) brings in.
    /// A range with nothing left is `0..0`.
    pub fn window(self, width: usize, height: usize) -> Window {
        Window { columns: trusted(self.dx, width), rows: trusted(self.dy, height) }
    }
}

/// The output positions along one axis that have a sample.
fn covered(shift: i32, size: usize) -> Range<usize> {
    without(shift.unsigned_abs() as usize, shift < 0, size)
}

/// The positions that those samples come from.
fn sources(shift: i32, size: usize) -> Range<usize> {
    without(shift.unsigned_abs() as usize, shift > 0, size)
}

fn trusted(shift: i32, size: usize) -> Range<usize> {
    let reach = if shift == 0 { 0 } else { debayer::REACH };
    without(shift.unsigned_abs() as usize + reach, shift < 0, size)
}

fn without(lost: usize, at_start: bool, size: usize) -> Range<usize> {
    match at_start {
        _ if lost >= size => 0..0,
        true => lost..size,
        false => 0..size - lost,
    }
}

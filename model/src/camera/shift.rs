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
        self.undo_with(mosaic, |_, _| 0)
    }

    /// The same for any image, with `fill(x, y)` where there is no sample.
    pub fn undo_with<P: Copy>(
        self,
        image: &Image<P>,
        fill: impl Fn(usize, usize) -> P,
    ) -> Image<P> {
        let (width, height) = image.size();
        let (columns, from_columns) = (covered(self.dx, width), sources(self.dx, width));
        let (rows, from_rows) = (covered(self.dy, height), sources(self.dy, height));
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            let mut filled = 0;
            if rows.contains(&y) {
                pixels.extend((0..columns.start).map(|x| fill(x, y)));
                pixels.extend(&image.row(from_rows.start + y - rows.start)[from_columns.clone()]);
                filled = columns.end;
            }
            pixels.extend((filled..width).map(|x| fill(x, y)));
        }
        Image::new(width, height, pixels)
    }

    /// The pattern of a `sensor`'s mosaic after [`undo`](Self::undo).
    pub fn pattern(self, sensor: BayerPattern) -> BayerPattern {
        let flips = (self.dx & 1) | (self.dy & 1) << 1;
        BayerPattern::ALL[sensor as usize ^ flips as usize]
    }

    /// The pixels whose colour owes nothing to the zeros that [`undo`](Self::undo) brings in.
    /// A range with nothing left is `0..0`.
    pub fn window(self, width: usize, height: usize) -> Window {
        self.window_of(&(0..height), width, height)
    }

    /// The same for a frame that has only `rows` of the picture.
    pub fn window_of(self, rows: &Range<usize>, width: usize, height: usize) -> Window {
        Window {
            columns: trusted(&(0..width), self.dx, width),
            rows: trusted(rows, self.dy, height),
        }
    }
}

/// Where the content lies in the sensor frames around one, as a host measured or predicted it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Positions {
    /// That frame's number.
    pub frame: u32,
    /// From [`BEHIND`](Self::BEHIND) frames before it to [`AHEAD`](Self::AHEAD) after it.
    pub around: [Shift; 8],
}

impl Positions {
    /// The frames before `frame` that have a position.
    pub const BEHIND: u32 = 3;
    /// And those after it.
    pub const AHEAD: u32 = 4;

    /// The shift of the frame that is `age` older than `newest`, from the one that is
    /// `reference_age` older. There is none unless `newest` is `frame` or soon after it.
    pub fn between(self, newest: u32, age: u32, reference_age: u32) -> Option<Shift> {
        let lead = Some(newest.wrapping_sub(self.frame)).filter(|&lead| lead <= Self::AHEAD)?;
        let [own, reference] =
            [age, reference_age].map(|age| self.around[(Self::BEHIND + lead - age) as usize]);
        Some(Shift { dx: own.dx - reference.dx, dy: own.dy - reference.dy })
    }
}

/// Where `samples` along an axis of `size` end up, once `shift` is undone.
fn moved(samples: &Range<usize>, shift: i32, size: usize) -> Range<usize> {
    let place = |edge: usize| (edge as i64 - i64::from(shift)).clamp(0, size as i64) as usize;
    place(samples.start)..place(samples.end)
}

/// The output positions along one axis that have a sample.
fn covered(shift: i32, size: usize) -> Range<usize> {
    moved(&(0..size), shift, size)
}

/// The positions that those samples come from.
fn sources(shift: i32, size: usize) -> Range<usize> {
    covered(shift.saturating_neg(), size)
}

/// At the picture's own edges the debayer mirrors, and so loses nothing.
fn trusted(samples: &Range<usize>, shift: i32, size: usize) -> Range<usize> {
    let Range { start, end } = moved(samples, shift, size);
    let start = if start > 0 { start + debayer::REACH } else { 0 };
    let end = if end < size { end.saturating_sub(debayer::REACH) } else { size };
    if start < end { start..end } else { 0..0 }
}

//! A moving object: a picture that is slid over the backdrop.

use std::array::from_fn;
use std::ops::Range;

use hdrcam_model::Image;

/// One pixel of a cut-out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Film {
    /// The radiance that it adds.
    pub light: [f32; 3],
    /// The share of the backdrop that shows through.
    pub passes: f32,
}

impl Film {
    pub const CLEAR: Self = Self { light: [0.0; 3], passes: 1.0 };

    fn is_clear(&self) -> bool {
        self.light == [0.0; 3] && self.passes > 0.99
    }

    fn mix(self, other: Self, amount: f32) -> Self {
        let mix = |from: f32, to: f32| from + (to - from) * amount;
        Self {
            light: from_fn(|channel| mix(self.light[channel], other.light[channel])),
            passes: mix(self.passes, other.passes),
        }
    }
}

/// Where a column of the picture finds the cut-out: its row `y` shows the place
/// (`source`, `top + scale * y`). Places are in pixels from the top left corner.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub source: f32,
    pub top: f32,
    pub scale: f32,
}

/// An object and its path.
pub struct Cutout {
    films: Image<Film>,
    /// For each of its columns, the rows from the first to the last that are not clear.
    spans: Vec<Range<usize>>,
    place: Box<dyn Fn(f32, f32) -> Column + Send + Sync>,
}

impl Cutout {
    /// `place` is given a column of the picture, and how far the object has swung, from -1 to 1.
    pub fn new(
        films: Image<Film>,
        place: impl Fn(f32, f32) -> Column + Send + Sync + 'static,
    ) -> Self {
        let span = |x| {
            let mut rows = (0..films.height()).filter(|&y| !films.at(x, y).is_clear());
            rows.next().map_or(0..0, |first| first..rows.next_back().unwrap_or(first) + 1)
        };
        Self { spans: (0..films.width()).map(span).collect(), films, place: Box::new(place) }
    }

    /// The object at `swing`, as these `columns` of the picture see it.
    pub fn at(&self, swing: f32, columns: Range<usize>) -> Placed<'_> {
        let strip = |(index, x): (usize, usize)| {
            let column = (self.place)(x as f32 + 0.5, swing);
            let left = (column.source - 0.5).floor();
            let spans = [left, left + 1.0].map(|x| self.spans.get(x as isize as usize));
            let spans = spans.into_iter().flatten().filter(|span| !span.is_empty()).cloned();
            let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
            let row = |source: f32| (source - column.top) / column.scale;
            let rows = row(span.start as f32 - 1.0) as usize..row(span.end as f32 + 2.0) as usize;
            Some(Strip { index, rows, column })
        };
        Placed { films: &self.films, strips: columns.enumerate().filter_map(strip).collect() }
    }
}

struct Strip {
    index: usize,
    rows: Range<usize>,
    column: Column,
}

/// A cut-out at one moment.
pub struct Placed<'a> {
    films: &'a Image<Film>,
    strips: Vec<Strip>,
}

impl Placed<'_> {
    /// Lays it over `row`, which is row `y` of the picture.
    pub fn cover(&self, y: usize, row: &mut [[f32; 3]]) {
        for Strip { index, column, .. } in self.strips.iter().filter(|s| s.rows.contains(&y)) {
            let film = self.between(column.source, column.top + column.scale * (y as f32 + 0.5));
            let behind = row[*index];
            row[*index] = from_fn(|channel| behind[channel] * film.passes + film.light[channel]);
        }
    }

    fn between(&self, x: f32, y: f32) -> Film {
        // Counted from one pixel outside, so that a cast rounds down.
        let [(right, across), (below, down)] = [x, y].map(|place| {
            let place = (place + 0.5).max(0.0);
            (place as u32 as usize, place - place as u32 as f32)
        });
        let film = |x: usize, y: usize| {
            let is_inside = x < self.films.width() && y < self.films.height();
            if is_inside { self.films.at(x, y) } else { Film::CLEAR }
        };
        let line = |y| film(right.wrapping_sub(1), y).mix(film(right, y), across);
        line(below.wrapping_sub(1)).mix(line(below), down)
    }
}

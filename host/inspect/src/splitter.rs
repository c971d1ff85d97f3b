//! Cuts a stream of frames into the passes of single boards. It stands in for the thesis's light
//! barrier.

use std::iter::once;
use std::mem::take;

use crate::{InspectError, Row, Shot};

/// The most samples in one board's frames, at two bytes each. A colour pixel has three.
pub const MAX_PASS_SAMPLES: usize = 3_000_000_000;

/// A change of this many natural logarithms over two reduced pixels is an edge.
const EDGE: f32 = 0.3;
/// A frame with a smaller share of pixels at edges both ways shows only the belt.
const LEAST_DETAIL: f64 = 0.001;

/// Gathers rows until a board has passed.
#[derive(Default)]
pub struct Splitter {
    rows_a_board: Option<usize>,
    rows: Vec<Row>,
    samples: usize,
}

impl Splitter {
    /// A pass ends where no camera sees any detail, or else after `rows_a_board`.
    pub fn new(rows_a_board: Option<usize>) -> Self {
        Self { rows_a_board, ..Self::default() }
    }

    /// Takes the next row, and gives the pass that it ends.
    pub fn push(&mut self, row: Row) -> Result<Option<Vec<Row>>, InspectError> {
        if self.rows_a_board.is_none() && !row.shots.iter().any(shows_detail) {
            return Ok(self.finish());
        }
        self.samples += row.shots.iter().map(Shot::samples).sum::<usize>();
        self.rows.push(row);
        if self.samples > MAX_PASS_SAMPLES {
            return Err(InspectError::LongPass { frame: self.rows[0].shots[0].name.clone() });
        }
        Ok(if Some(self.rows.len()) == self.rows_a_board { self.finish() } else { None })
    }

    /// Gives the pass that is under way.
    pub fn finish(&mut self) -> Option<Vec<Row>> {
        self.samples = 0;
        Some(take(&mut self.rows)).filter(|rows| !rows.is_empty())
    }
}

/// Rails and the belt's own edges run one way only, and so do not count.
fn shows_detail(shot: &Shot) -> bool {
    let (width, height) = shot.size();
    let factor = ((width * height) as f64 / 50_000.0).sqrt().round() as usize;
    let (grey, _) = shot.grey(factor, Shot::common_range(once(shot)));
    let is_corner = |&(x, y): &(usize, usize)| {
        (grey.at(x, y - 1) - grey.at(x - 2, y - 1)).abs() > EDGE
            && (grey.at(x - 1, y) - grey.at(x - 1, y - 2)).abs() > EDGE
    };
    let places = (2..grey.height()).flat_map(|y| (2..grey.width()).map(move |x| (x, y)));
    places.filter(is_corner).count() as f64 > LEAST_DETAIL * grey.pixels().len() as f64
}

//! A rectangle of pixels.

use std::ops::Range;

use serde_json::{Value, json};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Area {
    pub fn whole((width, height): (usize, usize)) -> Self {
        Self { columns: 0..width, rows: 0..height }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty() || self.rows.is_empty()
    }

    /// The least that holds both.
    pub fn joined(&self, other: &Self) -> Self {
        let join = |a: &Range<usize>, b: &Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Self {
                columns: join(&self.columns, &other.columns),
                rows: join(&self.rows, &other.rows),
            },
        }
    }

    /// With a `margin` all round, within a picture of this size.
    pub fn grown(&self, margin: usize, (width, height): (usize, usize)) -> Self {
        let grow = |own: &Range<usize>, side: usize| {
            own.start.saturating_sub(margin)..side.min(own.end + margin)
        };
        Self { columns: grow(&self.columns, width), rows: grow(&self.rows, height) }
    }

    /// As a page takes it.
    pub fn sides(&self) -> Value {
        let Self { columns, rows } = self;
        json!({"left": columns.start, "top": rows.start, "right": columns.end, "bottom": rows.end})
    }

    /// Where each of its rows lies among the pixels of a picture of this `width`.
    pub fn spans(&self, width: usize) -> impl Iterator<Item = Range<usize>> {
        self.rows.clone().map(move |y| y * width + self.columns.start..y * width + self.columns.end)
    }
}

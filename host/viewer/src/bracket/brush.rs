//! Strokes on a mask, with undo.

use std::ops::Range;

use hdrcam_algorithms::still::Mask;
use serde::{Deserialize, Serialize};

use super::area::Area;
use crate::Problem;

const RADII: std::ops::RangeInclusive<f64> = 0.5..=2000.0;
/// In all strokes together: hours of painting.
const MOST_POINTS: usize = 1_000_000;

/// A round brush, moved along straight lines. Places are in pixels, from the top left corner.
#[derive(Clone, Debug, Deserialize)]
pub struct Stroke {
    /// None gives the pixels back to the merge.
    exposure: Option<u8>,
    radius: f64,
    points: Vec<[f64; 2]>,
}

impl Stroke {
    fn area(&self, (width, height): (usize, usize)) -> Area {
        let along = |axis: usize, side: usize| {
            let places = self.points.iter().map(|point| point[axis]);
            let (least, most) =
                (places.clone().fold(f64::MAX, f64::min), places.fold(f64::MIN, f64::max));
            centres_within(least - self.radius, most + self.radius, &(0..side))
        };
        Area { columns: along(0, width), rows: along(1, height) }
    }

    fn paint(&self, mask: &mut Mask, within: &Area) {
        let (width, last) = (mask.width(), self.points.len() - 1);
        for i in 0..last.max(1) {
            let (a, b) = (self.points[i], self.points[(i + 1).min(last)]);
            let (top, bottom) = (a[1].min(b[1]) - self.radius, a[1].max(b[1]) + self.radius);
            for y in centres_within(top, bottom, &within.rows) {
                let [left, right] = self.chord(a, b, y as f64 + 0.5);
                let row = &mut mask.pixels_mut()[y * width..][..width];
                row[centres_within(left, right, &within.columns)].fill(self.exposure);
            }
        }
    }

    /// Where the line at height `y` enters and leaves what the brush covers from `a` to `b`:
    /// on a circle at an end, or on one of the two sides.
    fn chord(&self, a: [f64; 2], b: [f64; 2], y: f64) -> [f64; 2] {
        let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
        let crossings = [-1.0, 1.0].into_iter().flat_map(|side: f64| {
            let on_circle =
                |[cx, cy]: [f64; 2]| cx + side * (self.radius.powi(2) - (y - cy).powi(2)).sqrt();
            let outward = side * self.radius / dx.hypot(dy);
            let part = (y - a[1] - outward * dx) / dy;
            let on_side = if (0.0..=1.0).contains(&part) {
                a[0] - outward * dy + part * dx
            } else {
                f64::NAN
            };
            [on_circle(a), on_circle(b), on_side]
        });
        // Both pass over NaN, which stands for no crossing.
        crossings.fold([f64::MAX, f64::MIN], |[left, right], x| [left.min(x), right.max(x)])
    }
}

/// The pixels among `limits` whose centres lie between `from` and `to`.
fn centres_within(from: f64, to: f64, limits: &Range<usize>) -> Range<usize> {
    let start = ((from - 0.5).ceil() as usize).clamp(limits.start, limits.end);
    start..((to + 0.5).floor() as usize).clamp(start, limits.end)
}

/// A mask, and the strokes that made it.
pub struct Painting {
    pub mask: Mask,
    /// What the first stroke went over.
    ground: Mask,
    /// Each with the count of changes at which it was last changed, which names the mask after it.
    strokes: Vec<(Stroke, u64)>,
    /// The rest were undone.
    done: usize,
    changes: u64,
    saved: u64,
}

impl Painting {
    pub fn new(ground: Mask) -> Self {
        Self { mask: ground.clone(), ground, strokes: Vec::new(), done: 0, changes: 0, saved: 0 }
    }

    /// Paints a stroke, or more of the last one. Like the others, it gives what may have changed.
    pub fn add(
        &mut self,
        mut stroke: Stroke,
        goes_on: bool,
        count: usize,
    ) -> Result<Area, Problem> {
        let is_near = |place: &f64| place.abs() <= 1e7;
        let is_sound = RADII.contains(&stroke.radius)
            && stroke.exposure.is_none_or(|k| usize::from(k) < count)
            && !stroke.points.is_empty()
            && stroke.points.as_flattened().iter().all(is_near);
        if !is_sound {
            return Err(Problem::new("the stroke has no such exposure, size or place"));
        }
        let points: usize = self.strokes[..self.done].iter().map(|own| own.0.points.len()).sum();
        if points + stroke.points.len() > MOST_POINTS {
            let hint = "export, and go on with hdrcam view --mask".to_owned();
            return Err(Problem::new(format!(
                "a mask's strokes have at most {MOST_POINTS} points"
            ))
            .hint(hint));
        }

        self.strokes.truncate(self.done);
        self.changes += 1;
        let is_alike =
            |last: &Stroke| (last.exposure, last.radius) == (stroke.exposure, stroke.radius);
        match self.strokes.last_mut().filter(|last| goes_on && is_alike(&last.0)) {
            Some((last, changes)) => {
                let joint = last.points[last.points.len() - 1];
                last.points.extend(&stroke.points);
                stroke.points.insert(0, joint);
                *changes = self.changes;
            }
            None => self.strokes.push((stroke.clone(), self.changes)),
        }
        self.done = self.strokes.len();
        let area = stroke.area(self.mask.size());
        stroke.paint(&mut self.mask, &area);
        Ok(area)
    }

    pub fn undo(&mut self) -> Option<Area> {
        self.done = self.done.checked_sub(1)?;
        let area = self.strokes[self.done].0.area(self.mask.size());
        for span in area.spans(self.mask.width()) {
            self.mask.pixels_mut()[span.clone()].copy_from_slice(&self.ground.pixels()[span]);
        }
        self.strokes[..self.done].iter().for_each(|own| own.0.paint(&mut self.mask, &area));
        Some(area)
    }

    pub fn redo(&mut self) -> Option<Area> {
        let (stroke, _) = self.strokes.get(self.done)?;
        let area = stroke.area(self.mask.size());
        stroke.paint(&mut self.mask, &area);
        self.done += 1;
        Some(area)
    }

    /// Follows each exposure to its new number.
    pub fn renumber(&mut self, numbers: &[u8]) {
        let pixels = self.mask.pixels_mut().iter_mut().chain(self.ground.pixels_mut());
        let inks = self.strokes.iter_mut().map(|own| &mut own.0.exposure);
        pixels.chain(inks).flatten().for_each(|k| *k = numbers[usize::from(*k)]);
    }

    pub fn mark_saved(&mut self, version: u64) {
        self.saved = version;
    }

    pub fn history(&self) -> History {
        let is_unsaved = self.done > 0 && self.version() != self.saved;
        History { done: self.done, undone: self.strokes.len() - self.done, is_unsaved }
    }

    /// Names the mask as it is now.
    pub fn version(&self) -> u64 {
        self.strokes[..self.done].last().map_or(0, |last| last.1)
    }
}

#[derive(Serialize)]
pub struct History {
    done: usize,
    undone: usize,
    pub is_unsaved: bool,
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn distance(point: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
        let ([x, y], [dx, dy]) = ([point[0] - a[0], point[1] - a[1]], [b[0] - a[0], b[1] - a[1]]);
        let part = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
        (x - part * dx).hypot(y - part * dy)
    }

    #[test]
    fn a_stroke_covers_what_is_within_its_radius_and_undo_takes_it_back() {
        let mut random = SmallRng::seed_from_u64(1);
        let mut painting = Painting::new(Mask::from_fn(40, 30, |x, _| (x < 5).then_some(1)));
        for round in 0..300 {
            // Coarse places make lines that are level, upright or of no length.
            let mut point = || [(); 2].map(|()| 9.3 * f64::from(random.random_range(-1..6)));
            let (a, b, before) = (point(), point(), painting.mask.clone());
            let (exposure, radius) =
                ([None, Some(0), Some(2)][round % 3], random.random_range(0.5..9.0));
            painting.add(Stroke { exposure, radius, points: vec![a] }, false, 3).unwrap();
            let area = painting.add(Stroke { exposure, radius, points: vec![b] }, true, 3).unwrap();
            let expected = Mask::from_fn(40, 30, |x, y| {
                let is_covered = distance([x as f64 + 0.5, y as f64 + 0.5], a, b) <= radius;
                if is_covered { exposure } else { before.at(x, y) }
            });
            assert_eq!(painting.mask, expected, "round {round}");
            assert_eq!((painting.undo(), &painting.mask), (Some(area.clone()), &before));
            assert_eq!((painting.redo(), &painting.mask), (Some(area), &expected));
        }
    }
}

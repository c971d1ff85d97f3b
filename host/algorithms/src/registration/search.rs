//! The search for the whole shift at which two bitmaps differ least.

use std::collections::HashMap;
use std::ops::Range;

use super::Offset;
use super::bitmap::Bitmap;

pub(super) type Shift = [isize; 2];

pub(super) const MOST_STEPS: usize = 16;
/// Chance raises a count of mismatches by this part of it, this many times its root, and this many.
const CHANCE: (f64, f64, f64) = (0.15, 4.0, 10.0);
/// It is never taken for more than this part of what a wrong shift adds.
const MOST_CHANCE: f64 = 0.3;
/// Two shifts are compared on the pixels that both see, if that is this part of the picture.
const LEAST_COMMON: f64 = 0.1;

pub(super) struct Search<'a> {
    from: &'a Bitmap,
    to: &'a Bitmap,
    /// How far off a shift is surely wrong.
    aside: isize,
    known: HashMap<Shift, f64>,
}

impl<'a> Search<'a> {
    pub fn new(from: &'a Bitmap, to: &'a Bitmap, aside: usize) -> Self {
        Self { from, to, aside: aside as isize, known: HashMap::new() }
    }

    pub fn cost(&mut self, shift: Shift) -> f64 {
        *self.known.entry(shift).or_insert_with(|| self.from.mismatches(self.to, shift))
    }

    /// The least cost of the wrong shifts around `shift`.
    pub fn cost_aside(&mut self, shift: Shift) -> f64 {
        around(shift, self.aside).map(|off| self.cost(off)).fold(f64::MAX, f64::min)
    }

    /// The first of `shifts` with the least cost.
    pub fn best_of(&mut self, shifts: impl IntoIterator<Item = Shift>) -> Shift {
        let costs = shifts.into_iter().map(|shift| (self.cost(shift), shift));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0, 0], |best| best.1)
    }

    /// Goes downhill from `shift`, a pixel at a time.
    pub fn descend(&mut self, mut shift: Shift) -> Shift {
        for _ in 1..MOST_STEPS {
            let next = self.best_of([shift].into_iter().chain(around(shift, 1)));
            if std::mem::replace(&mut shift, next) == next {
                break;
            }
        }
        shift
    }

    /// The offset near a minimum to a part of a pixel, and the cost that this would save.
    /// Mismatches grow in step with the distance, so the minimum is the tip of a V.
    pub fn tip(&mut self, shift: Shift) -> (Offset, f64) {
        let (least, mut saved) = (self.cost(shift), 0.0);
        let offset = [0, 1].map(|axis| {
            let [before, after] = [-1, 1].map(|by| self.cost(moved(shift, axis, by)));
            let slope = (before.max(after) - least).max(0.5);
            let part = ((before - after) / (2.0 * slope)).clamp(-0.5, 0.5);
            saved += part.abs() * slope;
            shift[axis] as f64 + part
        });
        (offset, saved)
    }

    /// The smallest shift that fits as well as `best`, of those downhill from `starts`. Tiles,
    /// bricks and fences fit at every repeat, and only chance would choose among those.
    pub fn smallest_like(&mut self, best: Shift, starts: &[Shift]) -> Shift {
        let length = |[dx, dy]: Shift| (dx as f64).hypot(dy as f64);
        let mut rivals: Vec<_> = starts.iter().map(|&start| self.descend(start)).collect();
        rivals.retain(|&rival| length(rival) + 2.0 < length(best));
        rivals.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        rivals.dedup();
        rivals.into_iter().find(|&rival| self.fits_as_well(rival, best)).unwrap_or(best)
    }

    fn fits_as_well(&mut self, rival: Shift, best: Shift) -> bool {
        let least = self.cost(best);
        let chance = CHANCE.0 * least + CHANCE.1 * least.sqrt() + CHANCE.2;
        let leeway = chance.min(MOST_CHANCE * (self.cost_aside(best) - least)) + self.tip(rival).1;
        // A large shift also gains by what it pushes out of the picture, such as a passer-by.
        self.cost(rival) <= least + leeway
            || self
                .costs_in_common(rival, best)
                .is_some_and(|[own, other]| own <= other.min(least) + leeway)
    }

    /// The costs of both shifts, where `rival` compares only pixels that `best` does too.
    fn costs_in_common(&self, rival: Shift, best: Shift) -> Option<[f64; 2]> {
        let sides = <[usize; 2]>::from(self.from.size);
        let [columns, rows]: [Range<usize>; 2] = [0, 1].map(|axis| {
            let shifts = [0, best[axis], rival[axis], rival[axis] - best[axis]];
            let [least, most] =
                [isize::min, isize::max].map(|pick| shifts.into_iter().fold(0, pick));
            least.unsigned_abs()..sides[axis].saturating_sub(most.unsigned_abs())
        });
        let share = (columns.len() * rows.len()) as f64 / (sides[0] * sides[1]) as f64;
        (share >= LEAST_COMMON).then(|| {
            let common = self.from.within(columns, rows);
            [rival, best].map(|shift| common.count_mismatches(self.to, shift) as f64 / share)
        })
    }
}

fn around(shift: Shift, by: isize) -> impl Iterator<Item = Shift> {
    [0, 1].into_iter().flat_map(move |axis| [-by, by].map(|by| moved(shift, axis, by)))
}

fn moved(mut shift: Shift, axis: usize, by: isize) -> Shift {
    shift[axis] += by;
    shift
}

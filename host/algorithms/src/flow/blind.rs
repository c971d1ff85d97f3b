//! Gives the anchor's clipped parts the motion of their surroundings.
//!
//! Any vector fits there, and ghost removal cannot catch a wrong one. A highlight on a moving thing
//! has an outline that moves, and goes along. A window behind one has a still frame, and stays.

use hdrcam_model::Image;

use super::picture::Pair;
use super::regions::{beside, for_each_region, moved_cell};
use super::search::{Step, whole};
use super::{CELL, Vector, apart};

/// A motion of up to this many pixels is parallax or a tremor, which a window shares too.
const NEAR: f32 = 3.0;
/// A patch fits if it differs by less than this many standard deviations.
const FITS: f32 = 1.5;
const SMOOTHING_SWEEPS: usize = 8;

pub(super) fn is_far(vector: Vector) -> bool {
    apart(vector, [0.0; 2]) > NEAR
}

/// A clipped cell that stays, although something moves beside it.
#[derive(Clone, Copy)]
pub(super) struct Pinned {
    /// If it is hidden in the other exposure, the step to a part that is likely to be as bright.
    pub likeness: Option<Step>,
}

/// Changes the clipped cells' vectors.
pub(super) fn settle(pair: &Pair, vectors: &mut Image<Vector>) -> Image<Option<Pinned>> {
    let size @ (across, down) = vectors.size();
    let mut pinned = vec![None; across * down];
    if pair.sees_brighter() {
        let cells = Cells::new(pair);
        let vectors = vectors.pixels_mut();
        let settle = |region: &[usize]| cells.settle(region, vectors, &mut pinned);
        for_each_region(size, |i| cells.is_blind(i), |_, _| true, settle);
    }
    Image::new(across, down, pinned)
}

struct Cells<'a> {
    pair: &'a Pair,
    /// Those that are clipped in every pixel and channel.
    blind: Image<bool>,
}

impl<'a> Cells<'a> {
    fn new(pair: &'a Pair) -> Self {
        let (anchor, (across, down)) = (&pair.sharp[0], pair.sharp[0].cells());
        let is_blind = |x: usize, y: usize| {
            let line = |y: usize| anchor.line((CELL * x) as isize, y as isize, CELL);
            (CELL * y..CELL * (y + 1)).flat_map(line).all(|&pixel| pair.is_blind(pixel))
        };
        let row = |y: usize| (0..across).map(|x| is_blind(x, y)).collect();
        Self { pair, blind: Image::from_rows(across, down, row) }
    }

    fn is_blind(&self, i: usize) -> bool {
        self.blind.pixels()[i]
    }

    fn fits(&self, i: usize, step: Step) -> bool {
        self.pair.misfit((i % self.blind.width(), i / self.blind.width()), step) < FITS
    }

    fn settle(&self, region: &[usize], vectors: &mut [Vector], pinned: &mut [Option<Pinned>]) {
        let size = self.blind.size();
        let rim = region.iter().flat_map(|&i| beside(i, size)).filter(|&i| !self.is_blind(i));
        let all: Vec<_> = region.iter().copied().chain(rim).collect();
        if all.iter().all(|&i| vectors[i] == [0.0; 2]) {
            return;
        }
        let far = all.iter().map(|&i| vectors[i]).filter(|&vector| is_far(vector));
        if let Some(usual) = commonest(far.map(whole).collect()) {
            let moves = self.moves_as_a_whole(&all, vectors, usual);
            for &i in region {
                let own = Some(vectors[i]).filter(|&own| is_far(own));
                let mut tried = own.into_iter().chain([usual.map(f32::from)]);
                if let Some(vector) = tried.find(|&vector| self.goes_along(i, vector)) {
                    vectors[i] = vector;
                } else if !moves {
                    let step = own.map_or(usual, whole);
                    let likeness = (!self.fits(i, [0; 2]) && self.fits(i, step)).then_some(step);
                    pinned[i] = Some(Pinned { likeness });
                    vectors[i] = if own.is_some() { [0.0; 2] } else { vectors[i] };
                }
            }
        }
        // Small steps between cells would show as breaks in what the other exposure sees here.
        for _ in 0..SMOOTHING_SWEEPS {
            for &i in region.iter().chain(region.iter().rev()) {
                let (mut sum, mut count) = (vectors[i], 1.0);
                for near in beside(i, size).map(|j| vectors[j]) {
                    if apart(near, vectors[i]) <= NEAR {
                        (sum, count) = ([sum[0] + near[0], sum[1] + near[1]], count + 1.0);
                    }
                }
                vectors[i] = sum.map(|sum| sum / count);
            }
        }
    }

    /// Whether more of a region and its rim fit only with `step` than only without.
    fn moves_as_a_whole(&self, cells: &[usize], vectors: &[Vector], step: Step) -> bool {
        let vote = |&i: &usize| {
            let still = if is_far(vectors[i]) { [0; 2] } else { whole(vectors[i]) };
            i32::from(self.fits(i, step)) - i32::from(self.fits(i, still))
        };
        cells.iter().map(vote).sum::<i32>() > 0
    }

    /// Whether the clipped part's outline has moved by `vector` both ahead of cell `i` and behind.
    fn goes_along(&self, i: usize, vector: Vector) -> bool {
        let (step, back) = (whole(vector), vector.map(|by| -by));
        let leads = |(last, next)| self.fits(last, step) && !self.fits(next, [0; 2]);
        let trails = |(last, next)| self.fits(next, step) || !self.fits(last, [0; 2]);
        self.end(i, vector).is_some_and(leads) && self.end(i, back).is_some_and(trails)
    }

    /// Strides from cell `i` to the last blind cell, and gives that and the next.
    fn end(&self, i: usize, [dx, dy]: Vector) -> Option<(usize, usize)> {
        let (mut last, mut strides) = (i, 1.0);
        loop {
            let next = moved_cell(i, [strides * dx, strides * dy], self.blind.size())?;
            if !self.is_blind(next) {
                return Some((last, next));
            }
            (last, strides) = (next, strides + 1.0);
        }
    }
}

fn commonest(mut steps: Vec<Step>) -> Option<Step> {
    steps.sort_unstable();
    steps.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map(|run| run[0])
}

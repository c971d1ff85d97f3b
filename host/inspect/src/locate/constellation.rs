//! The ways in which a layout's fiducials could lie on the round marks that were found.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::geometry::{Bounds, Pair};
use crate::parts::{Layout, Side};
use crate::vision::Mark;
use crate::{Map, Point};

/// What a fiducial of no stated size may measure.
pub(super) const DIAMETERS_MM: (f64, f64) = (0.4, 4.0);
/// The pairs of fiducials that a search starts from. One of a pair may be hidden.
const ANCHOR_PAIRS: usize = 10;
/// How far a calibrated rig's scale may be from the board's.
const SCALE_SLACK: f64 = 0.02;
/// The guesses that are kept for each number of fiducials found.
const KEPT: usize = 2000;

/// One way.
#[derive(Clone)]
pub(super) struct Guess {
    /// The mark of each fiducial, if it has one.
    pub marks: Vec<Option<Mark>>,
    pub found: usize,
    /// Lower for rounder marks that lie better.
    pub cost: f64,
    /// About how many guesses the marks alone make as likely or more, with itself.
    pub rank: usize,
    /// The file's X runs to the left, as when the bottom is drawn from above.
    pub is_mirrored: bool,
}

impl Guess {
    pub fn pairs(&self, layout: &Layout) -> Vec<Pair> {
        let both = layout.fiducials.iter().zip(&self.marks);
        both.filter_map(|(fiducial, mark)| Some((fiducial.position, (*mark)?.centre))).collect()
    }

    /// From CAD to standing coordinates: the thesis's C (eq. 9.21).
    pub fn similarity(&self, layout: &Layout) -> Option<Map> {
        similarity(&self.pairs(layout), self.is_mirrored)
    }

    /// The same, with as much of an uncalibrated camera's slant as the marks can tell.
    pub fn map(&self, layout: &Layout, is_metric: bool) -> Option<Map> {
        let pairs = self.pairs(layout);
        let slanted = || Map::fit_projective(&pairs).or_else(|| Map::fit_affine(&pairs));
        (!is_metric).then(slanted).flatten().or_else(|| self.similarity(layout))
    }
}

/// CAD's Y runs up and a frame's down, so it is the plain view that needs a flip.
fn similarity(pairs: &[Pair], is_mirrored: bool) -> Option<Map> {
    let flip = Map::stretch(1.0, if is_mirrored { 1.0 } else { -1.0 });
    let flipped: Vec<_> = pairs.iter().map(|&(cad, mark)| (flip.apply(cad), mark)).collect();
    Some(Map::fit_similarity(&flipped)? * flip)
}

/// `marks` are in standing coordinates, which are millimetres if `is_metric`.
pub(super) fn guesses(layout: &Layout, marks: &[Mark], is_metric: bool) -> Vec<Guess> {
    let fiducials = &layout.fiducials;
    let span = Bounds::of(fiducials.iter().map(|fiducial| fiducial.position)).size().norm();
    let tolerance_mm = 0.3 + span * if is_metric { 0.003 } else { 0.02 };
    let mut by_x = marks.to_vec();
    by_x.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
    let fits = |k: usize, mark: &Mark, like: &Mark, scale: f64| {
        let diameter = 2.0 * mark.radius / scale;
        let is_sized = match fiducials[k].diameter_mm {
            Some(stated) => (0.7..1.4).contains(&(diameter / stated)),
            None => {
                (DIAMETERS_MM.0..DIAMETERS_MM.1).contains(&diameter)
                    && (0.6..1.6).contains(&(mark.radius / like.radius))
            }
        };
        is_sized && mark.is_bright == like.is_bright
    };
    let complete = |anchors: &[Pair; 2], like: &Mark, scale: f64, is_mirrored: bool| {
        let (map, reach) = (similarity(anchors, is_mirrored)?, tolerance_mm * scale);
        let mut guess = Guess { marks: Vec::new(), found: 0, cost: 0.0, rank: 0, is_mirrored };
        for (k, fiducial) in fiducials.iter().enumerate() {
            let place = map.apply(fiducial.position);
            let near = by_x[by_x.partition_point(|mark| mark.centre.x < place.x - reach)..].iter();
            let near = near
                .take_while(|mark| mark.centre.x < place.x + reach)
                .map(|mark| ((mark.centre - place).norm() / reach, mark));
            let cost = |(miss, mark): (f64, &Mark)| {
                mark.flaw + 0.1 * miss + 0.2 * (mark.radius / like.radius).ln().abs()
            };
            let best = near
                .filter(|&(miss, mark)| miss < 1.0 && fits(k, mark, like, scale))
                .min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            guess.cost += best.map_or(0.0, cost);
            guess.found += usize::from(best.is_some());
            guess.marks.push(best.map(|best| *best.1));
        }
        Some(guess)
    };

    let mirrorings: &[bool] = if layout.side == Side::Top { &[false] } else { &[false, true] };
    let anchors =
        anchor_pairs(&fiducials.iter().map(|fiducial| fiducial.position).collect::<Vec<_>>());
    let from_mark = |first: &Mark| {
        let mut found = Vec::new();
        for (&(a, b), second) in
            anchors.iter().flat_map(|pair| marks.iter().map(move |mark| (pair, mark)))
        {
            let pairs =
                [(fiducials[a].position, first.centre), (fiducials[b].position, second.centre)];
            let scale = (first.centre - second.centre).norm() / (pairs[0].0 - pairs[1].0).norm();
            if (!is_metric || (scale - 1.0).abs() < SCALE_SLACK)
                && fits(a, first, second, scale)
                && fits(b, second, first, scale)
            {
                found.extend(
                    mirrorings
                        .iter()
                        .filter_map(|&mirrored| complete(&pairs, first, scale, mirrored)),
                );
            }
        }
        found.sort_by(by_promise);
        found.truncate(KEPT / 4);
        found
    };
    best_of(marks.par_iter().flat_map_iter(from_mark).collect())
}

/// Most fiducials first, then cheapest.
pub(super) fn by_promise(a: &Guess, b: &Guess) -> Ordering {
    b.found.cmp(&a.found).then(a.cost.total_cmp(&b.cost))
}

/// The most promising, with none twice.
fn best_of(mut guesses: Vec<Guess>) -> Vec<Guess> {
    guesses.sort_by(by_promise);
    let mut kept: Vec<Guess> = Vec::new();
    for class in guesses.chunk_by(|a, b| a.found == b.found) {
        let start = kept.len();
        for guess in class {
            let is_same =
                |old: &Guess| old.is_mirrored == guess.is_mirrored && old.marks == guess.marks;
            if kept.len() - start < KEPT && !kept[start..].iter().any(is_same) {
                let doubt = if guess.found < guess.marks.len() { 10 } else { 1 };
                kept.push(Guess { rank: doubt * (kept.len() - start + 1), ..guess.clone() });
            }
        }
    }
    kept
}

/// The pairs that are furthest apart.
fn anchor_pairs(points: &[Point]) -> Vec<(usize, usize)> {
    let stride = points.len().div_ceil(100);
    let mut pairs: Vec<_> = (0..points.len())
        .step_by(stride)
        .flat_map(|a| (0..a).step_by(stride).map(move |b| (a, b)))
        .collect();
    let length = |&(a, b): &(usize, usize)| (points[a] - points[b]).norm();
    pairs.sort_by(|a, b| length(b).total_cmp(&length(a)));
    pairs.truncate(ANCHOR_PAIRS);
    pairs
}

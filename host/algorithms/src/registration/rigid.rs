//! Registration with a turn (Grosch 2006, section 2): a downhill simplex at each level of a pyramid.

use hdrcam_model::{Bracket, Exposure, Image, Recipe};
use rayon::prelude::*;

use super::correlation::dot;
use super::pyramid::{Level, pyramid};
use super::simplex::minimise;
use super::{Pose, faint};

/// A smaller picture is taken as registered.
const LEAST_SIDE: usize = 32;
/// The search goes this part of each side.
const REACH: usize = 4;
const CANDIDATES: usize = 3;
/// The turns, in degrees, that each is first tried at.
const TURNS: [f64; 5] = [0.0, -2.0, 2.0, -4.0, 4.0];
/// Rival poses are followed down to a level of this longer side.
const DECIDING_SIDE: usize = 150;
/// The confidence that is given out is that of the last level with at most this side.
const JUDGING_SIDE: usize = 700;
/// A pose that has this confidence at no level is a guess, and is not used.
const USABLE: f64 = 0.3;
/// A level is cut into about this many cells, and the better half of their edges is compared.
const CELLS: usize = 4000;
/// A step of less than this is no edge.
const FAINTEST: f32 = 0.002;
/// Fewer edges than this are nothing to go by.
const FEW_EDGES: f64 = 20.0;
/// Confidence compares the best match with those this many pixels off.
const ASIDE: f64 = 5.0;
/// A pose that takes no pixel this far, or matches no better by this much, is none.
const UNSEEN: (f64, f64) = (0.15, 0.01);

/// A measured pose.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Registered {
    /// The best match.
    pub pose: Pose,
    /// The share of the picture's edges that it brings together, beyond chance.
    pub confidence: f64,
}

impl Registered {
    /// Below this confidence, most of the picture is still out of register.
    pub const SOUND: f64 = 0.25;
}

/// Each exposure's pose against the recipe's reference, by way of those between them, with the
/// least confidence on that way.
pub fn align_rigid(bracket: &Bracket, recipe: &Recipe) -> Vec<Registered> {
    let pairs: Vec<_> =
        bracket.exposures().par_windows(2).map(|two| between([&two[0], &two[1]], recipe)).collect();
    let of = |k: usize| {
        let way = &pairs[k.min(recipe.reference)..k.max(recipe.reference)];
        let pose = way.iter().fold(Pose::default(), |pose, pair| pose.then(pair.pose));
        let pose = if k < recipe.reference { pose.inverse() } else { pose };
        // Adding 0 turns -0 into 0.
        let pose =
            Pose { offset: pose.offset.map(|along| along + 0.0), degrees: pose.degrees + 0.0 };
        Registered { pose, confidence: way.iter().map(|pair| pair.confidence).fold(1.0, f64::min) }
    };
    (0..=pairs.len()).map(of).collect()
}

fn between(exposures: [&Exposure; 2], recipe: &Recipe) -> Registered {
    let size = exposures[0].frame.size();
    if size.0.min(size.1) < LEAST_SIDE {
        return Registered::default();
    }
    let levels = pyramid(exposures, recipe);
    let matchers: Vec<_> = levels.iter().map(|level| Matcher::new(level, size)).collect();
    let coarsest = &matchers[matchers.len() - 1];
    let turned = |offset| {
        let poses =
            TURNS.map(|degrees| Pose { offset, degrees }).map(|pose| (coarsest.cost(pose), pose));
        poses.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are five").1
    };
    let mut poses: Vec<_> = best_shifts(coarsest.level).into_iter().map(turned).collect();
    poses.push(Pose::default());
    let (mut trusted, mut confidence) = (None, 0.0);
    for (depth, matcher) in matchers.iter().enumerate().rev() {
        let tolerance = if depth == 0 { 0.005 } else { 0.05 };
        let mut found: Vec<_> = poses.iter().map(|&pose| matcher.refine(pose, tolerance)).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (side, own) =
            (size.0.max(size.1) / matcher.level.factor, matcher.confidence(found[0].1));
        let is_decided = side > DECIDING_SIDE || depth == 0;
        poses = found
            .iter()
            .take(if is_decided { 1 } else { found.len() })
            .map(|found| found.1)
            .collect();
        confidence = if side <= JUDGING_SIDE { own } else { confidence };
        // Blur and parallax can leave nothing to match at the finest levels.
        if own >= if trusted.is_some() { USABLE / 6.0 } else { USABLE } {
            trusted = Some((poses[0], matcher));
        }
    }
    let is_seen = |&(pose, matcher): &(Pose, &Matcher)| {
        pose.reach(size) > UNSEEN.0 && matcher.cost(Pose::default()) > matcher.cost(pose) + UNSEEN.1
    };
    let pose = trusted.filter(is_seen).map_or(Pose::default(), |found| found.0);
    let faint = (confidence < Registered::SOUND).then(|| faint::between(exposures, pose, recipe));
    faint.flatten().unwrap_or(Registered { pose, confidence })
}

/// The whole shifts at which the pictures' slopes correlate best, in the frame's pixels.
fn best_shifts(Level { factor, pictures }: &Level) -> Vec<[f64; 2]> {
    let (width, height) = (pictures[0].width() - 2, pictures[0].height() - 2);
    let [from, to] = pictures.each_ref().map(|p| {
        Image::from_fn(width, height, |x, y| {
            [p.at(x + 2, y + 1) - p.at(x, y + 1), p.at(x + 1, y + 2) - p.at(x + 1, y)]
                .map(|s| s.abs().sqrt().copysign(s))
        })
    });
    let reach = [width / REACH, height / REACH];
    let scores = Image::from_fn(2 * reach[0] + 1, 2 * reach[1] + 1, |x, y| {
        let [(from_x, to_x), (from_y, to_y)] = [(x, reach[0]), (y, reach[1])]
            .map(|(at, none)| (none.saturating_sub(at), at.saturating_sub(none)));
        let (across, down) = (width - from_x - to_x, height - from_y - to_y);
        let row = |y: usize| {
            dot(
                from.row(from_y + y)[from_x..][..across].as_flattened(),
                to.row(to_y + y)[to_x..][..across].as_flattened(),
            )
        };
        (0..down).map(row).sum::<f32>() / ((across * down) as f32).sqrt()
    });
    let is_peak = |&(x, y): &(usize, usize)| {
        let near = |at: usize, side: usize| at.saturating_sub(1)..side.min(at + 2);
        near(y, scores.height())
            .all(|v| near(x, scores.width()).all(|u| scores.at(u, v) <= scores.at(x, y)))
    };
    let places = (0..scores.height()).flat_map(|y| (0..scores.width()).map(move |x| (x, y)));
    let mut peaks: Vec<_> = places.filter(is_peak).collect();
    peaks.sort_by(|a, b| scores.at(b.0, b.1).total_cmp(&scores.at(a.0, a.1)));
    let shift = |&(x, y): &(usize, usize)| {
        [x as f64 - reach[0] as f64, y as f64 - reach[1] as f64].map(|by| by * *factor as f64)
    };
    peaks.iter().take(CANDIDATES).map(shift).collect()
}

/// A point on an edge of the first picture.
struct Edge {
    place: [f32; 2],
    value: f32,
    /// The square of the difference at which it counts as half mismatched.
    tolerance: f32,
}

/// Counts mismatches as Grosch does, but only at edges, where they can be.
struct Matcher<'a> {
    level: &'a Level,
    size: (usize, usize),
    edges: Vec<Edge>,
}

impl<'a> Matcher<'a> {
    fn new(level: &'a Level, size: (usize, usize)) -> Self {
        let picture = &level.pictures[0];
        let (width, height) = picture.size();
        let side = (((width * height / CELLS) as f64).sqrt() as usize).max(2);
        let mut steepest = Vec::new();
        for top in (1..height - 1).step_by(side) {
            let mut cells = vec![(0.0, 0, 0); (width - 2).div_ceil(side)];
            for y in top..(top + side).min(height - 1) {
                let (across, down) = (
                    picture.row(y).windows(3),
                    picture.row(y - 1)[1..].iter().zip(&picture.row(y + 1)[1..]),
                );
                let slopes: Vec<f32> = across
                    .zip(down)
                    .map(|(a, (up, down))| (a[2] - a[0]).powi(2) + (down - up).powi(2))
                    .collect();
                for (i, (cell, slopes)) in cells.iter_mut().zip(slopes.chunks(side)).enumerate() {
                    for (x, &slope) in slopes.iter().enumerate() {
                        if slope > cell.0 {
                            *cell = (slope, 1 + i * side + x, y);
                        }
                    }
                }
            }
            steepest.extend(cells);
        }
        steepest.sort_by(|a, b| b.0.total_cmp(&a.0));
        steepest.truncate(steepest.len().div_ceil(2));
        steepest.sort_by_key(|cell| (cell.2, cell.1));
        let edge = |&(slope, x, y): &(f32, usize, usize)| Edge {
            place: [x as f32, y as f32],
            value: picture.at(x, y),
            tolerance: slope / 6.0,
        };
        Self {
            level,
            size,
            edges: steepest.iter().filter(|cell| cell.0 > FAINTEST * FAINTEST).map(edge).collect(),
        }
    }

    /// The share of edges that `pose` leaves mismatched, of those that it keeps in the picture.
    fn cost(&self, pose: Pose) -> f64 {
        let (factor, picture) = (self.level.factor as f64, &self.level.pictures[1]);
        let (sin, cos) = (pose.degrees.to_radians() as f32).sin_cos();
        let half = (factor - 1.0) / 2.0;
        let origin =
            pose.mapping(self.size)([half; 2]).map(|along| ((along - half) / factor) as f32);
        let ([right, bottom], mut sum, mut inside) =
            ([picture.width(), picture.height()].map(|side| side as f32 - 1.0), 0.0, 0);
        for &Edge { place: [x, y], value, tolerance } in &self.edges {
            let (x, y) = (origin[0] + cos * x + sin * y, origin[1] + cos * y - sin * x);
            if x >= 0.0 && y >= 0.0 && x < right && y < bottom {
                let (left, top) = (x as u32, y as u32);
                let along = |row: u32| {
                    let two = &picture.row(row as usize)[left as usize..];
                    two[0] + (two[1] - two[0]) * (x - left as f32)
                };
                let (above, below) = (along(top), along(top + 1));
                let square = (above + (below - above) * (y - top as f32) - value).powi(2);
                (sum, inside) = (sum + square / (square + tolerance), inside + 1);
            }
        }
        if 3 * inside > self.edges.len() { f64::from(sum) / inside as f64 } else { 1.0 }
    }

    fn confidence(&self, pose: Pose) -> f64 {
        let (aside, edges) = (ASIDE * self.level.factor as f64, self.edges.len() as f64);
        let off = [[aside, 0.0], [-aside, 0.0], [0.0, aside], [0.0, -aside]];
        let chance =
            off.map(|by| self.cost(pose.then(Pose::shifted(by)))).into_iter().fold(1.0, f64::min);
        ((chance - self.cost(pose)) / (chance + 0.02)).max(0.0) * edges / (edges + FEW_EDGES)
    }

    /// `tolerance` is in this level's pixels.
    fn refine(&self, start: Pose, tolerance: f64) -> (f64, Pose) {
        // A turn is measured by how far it takes a typical pixel.
        let per_degree = (self.size.0 as f64).hypot(self.size.1 as f64).to_radians() / 4.0;
        let pose = |[dx, dy, turn]: [f64; 3]| Pose { offset: [dx, dy], degrees: turn / per_degree };
        let (start, factor) = (
            [start.offset[0], start.offset[1], start.degrees * per_degree],
            self.level.factor as f64,
        );
        let (cost, best) =
            minimise(start, 0.5 * factor, tolerance * factor, |point| self.cost(pose(point)));
        (cost, pose(best))
    }
}

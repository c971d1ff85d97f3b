//! The rigid motion between two sets of frames (equations 9.12, 9.15 and 9.18).
//!
//! Matched points vote for a motion, and the pixels of the overlap must then bear it out: a board
//! has many parts that look alike.

use nalgebra::Matrix2;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::view::View;
use crate::geometry::{Bounds, Pair};
use crate::vision::sample;
use crate::{Map, Point};

const LEAST_CORNERS: usize = 8;
const LEAST_MARKS: usize = 2;
/// In working pixels.
const TOLERANCE: f64 = 2.0;
const MOST_DEGREES: f64 = 12.0;
/// Of the gradients in the overlap.
pub(super) const LEAST_CORRELATION: f64 = 0.5;
/// The motions that are checked against the pixels.
const RIVALS: usize = 8;
/// A motion with this share of the best's correlation is as good, for all that two frames can tell.
const AS_GOOD: f64 = 0.85;

/// How one set of frames lies on another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// From the first's tester coordinates to the second's.
    pub map: Map,
    /// Where it takes the middle of the first, less that middle.
    pub step: Point,
    pub matches: usize,
    pub residual: f64,
    pub correlation: f64,
}

/// The links that were tried.
#[derive(Clone, Default)]
pub(super) struct Links {
    /// Those that the pixels bear out, best first. A panel that repeats itself has several.
    pub sound: Vec<Link>,
    /// The one that most points voted for.
    pub first: Option<Link>,
}

impl Links {
    pub fn is_ambiguous(&self) -> bool {
        matches!(&self.sound[..], [best, next, ..] if next.correlation >= AS_GOOD * best.correlation)
    }
}

/// The ways in which `from` may lie on `to`.
pub(super) fn links(from: &[View], to: &[View]) -> Links {
    let all = || from.iter().flat_map(|a| to.iter().map(move |b| (a, b)));
    let mut views: Vec<_> = all().filter(|(a, b)| a.camera == b.camera).collect();
    if views.is_empty() {
        views = all().collect();
    }
    let mut matches: Vec<(usize, Pair)> = Vec::new();
    for (k, (a, b)) in views.iter().enumerate() {
        matches.extend(a.matches(b).into_iter().map(|pair| (k, pair)));
    }
    let has_corners = from.iter().any(View::has_corners);
    let (tolerance, least) =
        (TOLERANCE * from[0].pixel(), if has_corners { LEAST_CORNERS } else { LEAST_MARKS });
    let middle = from[from.len() / 2].bounds().centre();

    let mut links = Links::default();
    for _ in 0..RIVALS {
        let Some(map) = consensus(&matches, tolerance) else { break };
        let agreeing: Vec<_> =
            matches.extract_if(.., |(_, pair)| map.miss(pair) < tolerance).collect();
        let sharpen = |&(k, pair): &(usize, Pair)| {
            if has_corners { refined(views[k], &map, pair.0) } else { Some(pair) }
        };
        let pairs: Vec<_> =
            agreeing.iter().step_by(agreeing.len() / 200 + 1).filter_map(sharpen).collect();
        let Some((map, residual)) = trimmed_fit(pairs) else { continue };
        let (step, correlation) = (map.apply(middle) - middle, correlation(&views, &map));
        let link = Link { map, step, matches: agreeing.len(), residual, correlation };
        links.first.get_or_insert(link);
        if link.matches < least {
            break;
        }
        let is_new = links.sound.iter().all(|old| (old.step - step).norm() > 2.0 * tolerance);
        links.sound.extend((is_new && correlation >= LEAST_CORRELATION).then_some(link));
    }
    links.sound.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
    links
}

/// RANSAC: the motion through two matches that most others agree with.
fn consensus(matches: &[(usize, Pair)], tolerance: f64) -> Option<Map> {
    const DRAWS: usize = 20_000;
    const VOTES: usize = 100;
    let mut random = SmallRng::seed_from_u64(matches.len() as u64);
    let draw = |_| {
        let (a, b) =
            (matches.choose(&mut random)?.1, matches[random.random_range(0..matches.len())].1);
        let (before, after) = (a.0 - b.0, a.1 - b.1);
        let is_rigid = (before.norm() - after.norm()).abs() < tolerance
            && before.norm() > 4.0 * tolerance
            && before.dot(&after) > MOST_DEGREES.to_radians().cos() * before.norm() * after.norm();
        is_rigid.then(|| Map::fit_rigid(&[a, b]))?
    };
    let agreeing =
        |map: Map| matches.iter().map(|one| one.1).filter(move |pair| map.miss(pair) < tolerance);
    let best = (0..DRAWS).filter_map(draw).take(VOTES).max_by_key(|&map| agreeing(map).count())?;
    Map::fit_rigid(&agreeing(best).collect::<Vec<_>>())
}

/// Fits again without the pairs that stray, as the corners of tall parts do.
fn trimmed_fit(mut pairs: Vec<Pair>) -> Option<(Map, f64)> {
    let mut map = Map::fit_rigid(&pairs)?;
    for _ in 0..2 {
        let limit = 2.0 * map.residual(&pairs) + 1e-9;
        pairs.retain(|pair| map.miss(pair) <= limit);
        map = Map::fit_rigid(&pairs)?;
    }
    Some((map, map.residual(&pairs)))
}

fn gradient(view: &View, at: Point, axes: [Point; 2]) -> Point {
    Point::from(
        axes.map(|step| {
            f64::from(sample(&view.grey, at + step) - sample(&view.grey, at - step)) / 2.0
        }),
    )
}

/// What the two pixel axes at `at` become under `map`.
fn axes_at(map: &Map, at: Point) -> [Point; 2] {
    [Point::x(), Point::y()].map(|step| map.apply(at + step) - map.apply(at))
}

/// Where the patch around `point` lies in the second view, by Lucas and Kanade's iteration.
fn refined((a, b): (&View, &View), map: &Map, point: Point) -> Option<Pair> {
    const REACH: i32 = 4;
    let (centre, across) = (a.to_grey.apply(point), b.to_grey * *map * a.to_grey.inverse());
    let (mut target, [x, y]) = (across.apply(centre), axes_at(&across, centre));
    let steps = (-REACH..=REACH)
        .flat_map(|y| (-REACH..=REACH).map(move |x| Point::new(x.into(), y.into())));
    let read = |step: Point| {
        (step, sample(&a.grey, centre + step), gradient(a, centre + step, [Point::x(), Point::y()]))
    };
    let mut patch: Vec<_> = steps.map(read).collect();
    // Gradients with no mean are blind to a change of brightness.
    let mean = crate::geometry::mean(patch.iter().map(|pixel| pixel.2));
    patch.iter_mut().for_each(|pixel| pixel.2 -= mean);
    let inverse = patch
        .iter()
        .map(|pixel| pixel.2 * pixel.2.transpose())
        .sum::<Matrix2<f64>>()
        .try_inverse()?;
    for _ in 0..3 {
        let pull = |&(step, own, slope): &(Point, f32, Point)| {
            slope * f64::from(own - sample(&b.grey, target + x * step.x + y * step.y))
        };
        let change = inverse * patch.iter().map(pull).sum::<Point>();
        target += x * change.x + y * change.y;
    }
    ((target - across.apply(centre)).norm() < TOLERANCE)
        .then(|| (point, b.to_grey.inverse().apply(target)))
}

/// Of the gradients on a grid over the overlap: 1 where the views agree.
fn correlation(views: &[(&View, &View)], map: &Map) -> f64 {
    const STRIDE: usize = 5;
    let (mut product, mut squares) = (0.0, [1e-12; 2]);
    for (a, b) in views {
        let across = b.to_grey * *map * a.to_grey.inverse();
        let (inside, axes) = (Bounds::of_image(b.grey.size()), axes_at(&across, Point::zeros()));
        for y in (1..a.grey.height() - 1).step_by(STRIDE) {
            for x in (1..a.grey.width() - 1).step_by(STRIDE) {
                let here = Point::new(x as f64, y as f64);
                let there = across.apply(here);
                if inside.depth(there) >= 1.0 {
                    let (own, theirs) =
                        (gradient(a, here, [Point::x(), Point::y()]), gradient(b, there, axes));
                    product += own.dot(&theirs);
                    squares = [squares[0] + own.norm_squared(), squares[1] + theirs.norm_squared()];
                }
            }
        }
    }
    product / (squares[0] * squares[1]).sqrt()
}

//! Each camera's homography from one frame of the calibration board (section 9.2.2).

mod pattern;

use std::iter::once;

use crate::geometry::{Bounds, Pair};
use crate::vision::{Mark, find_marks};
use crate::{InspectError, Map, Point, RigCamera, Shot};
pub use pattern::{MAX_DOTS, Pattern};
use pattern::{RADII, is_large};

/// Fewer could match the pattern in several places.
const LEAST_DOTS: usize = 30;
/// A lens that distorts more cannot be described by a homography.
const MOST_RESIDUAL_PX: f64 = 2.0;
/// How far from its node a dot may be, in pitches.
const OFF_GRID: f64 = 0.15;

/// A dot and its place in a grid that starts anywhere.
struct Node {
    index: Point,
    mark: Mark,
}

/// Calibrates the camera that took `shot` of a board whose dots are `pitch_mm` apart.
pub fn calibrate(shot: &Shot, pitch_mm: f64) -> Result<RigCamera, InspectError> {
    let failed = |cause: String| InspectError::Calibration { frame: shot.name.clone(), cause };
    let (grey, _) = shot.grey(1, Shot::common_range(once(shot)));
    let mut marks = find_marks(&grey, 2.0..=grey.width().min(grey.height()) as f64 / 12.0);
    marks.retain(|mark| !mark.is_bright);
    let middle = Bounds::of_image(shot.size()).centre();
    marks.sort_by(|a, b| (a.centre - middle).norm().total_cmp(&(b.centre - middle).norm()));

    // A speck near the middle may be a bad seed.
    let grids = marks.iter().take(5).filter_map(|seed| grow_grid(&marks, seed));
    let grid = grids.max_by_key(|grid| grid.0.len());
    let count = grid.as_ref().map_or(0, |grid| grid.0.len());
    let (nodes, to_pixels) = grid.filter(|_| count >= LEAST_DOTS).ok_or_else(|| {
        failed(format!(
            "too few fiducials: {count} dots of a grid are found, and {LEAST_DOTS} are needed"
        ))
    })?;
    let to_board = identify(&nodes, &to_pixels).ok_or_else(|| {
        failed("its dots are not those of the calibration board, or are mirrored".into())
    })?;
    let pairs: Vec<Pair> = nodes
        .iter()
        .map(|node| (to_board.apply(node.index) * pitch_mm, node.mark.centre))
        .collect();
    let homography = to_pixels * to_board.inverse() * Map::zoom(1.0 / pitch_mm);
    let residual_px = homography.residual(&pairs);
    let camera = RigCamera { size: shot.size(), homography, dots: count, residual_px };
    if residual_px > MOST_RESIDUAL_PX || !camera.is_plausible() {
        return Err(failed(format!(
            "the residual is {residual_px:.2} px: the board is bent or aslant, or the lens distorts"
        )));
    }
    Ok(camera)
}

/// Fits ever wider circles of dots around `seed`. Gives them, and the map from their grid.
fn grow_grid(marks: &[Mark], seed: &Mark) -> Option<(Vec<Node>, Map)> {
    let steps = marks.iter().map(|mark| mark.centre - seed.centre);
    let step = steps
        .filter(|step| step.norm() > 3.0 * seed.radius)
        .min_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let mut map =
        Map::fit_similarity(&[(Point::zeros(), seed.centre), (Point::x(), seed.centre + step)])?;
    let (mut nodes, mut reach) = (Vec::new(), 1.5);
    while reach < 2.0 * MAX_DOTS as f64 {
        let back = map.inverse();
        let node = |&mark: &Mark| {
            let place = back.apply(mark.centre);
            let index = place.map(f64::round);
            let radius = mark.radius * back.scale_at(mark.centre);
            let is_dot = (0.6 * RADII[0]..1.4 * RADII[1]).contains(&radius);
            (is_dot && index.norm() < reach && (place - index).norm() < OFF_GRID)
                .then_some(Node { index, mark })
        };
        nodes = marks.iter().filter_map(node).collect();
        let pairs: Vec<_> = nodes.iter().map(|node| (node.index, node.mark.centre)).collect();
        map = Map::fit_projective(&pairs)?;
        reach *= 1.6;
    }
    Some((nodes, map))
}

/// The turn and shift that lay the nodes' sizes on the pattern, if just one does.
fn identify(nodes: &[Node], to_pixels: &Map) -> Option<Map> {
    const MOST_READ: usize = 200;
    let nodes = &nodes[..nodes.len().min(MOST_READ)];
    // Ink spreads, so the sizes are told apart by their own mean.
    let radii: Vec<_> = nodes.iter().map(|n| n.mark.radius / to_pixels.scale_at(n.index)).collect();
    let middle = radii.iter().sum::<f64>() / radii.len() as f64;
    let allowed = (nodes.len() - LEAST_DOTS) / 10;
    let mut fits = Vec::new();
    for turn in [0.0, 90.0, 180.0, 270.0].map(Map::turn) {
        let turned: Vec<_> =
            nodes.iter().map(|n| turn.apply(n.index).map(|k| k.round() as i64)).collect();
        for (x, y) in (0..MAX_DOTS as i64).flat_map(|y| (0..MAX_DOTS as i64).map(move |x| (x, y))) {
            let sizes = turned.iter().map(|index| is_large([index.x + x, index.y + y]));
            let mut wrong =
                sizes.zip(&radii).filter(|&(large, &radius)| large != (radius > middle));
            if wrong.nth(allowed).is_none() {
                fits.push(Map::shift(Point::new(x as f64, y as f64)) * turn);
            }
        }
    }
    (fits.len() == 1).then(|| fits[0])
}

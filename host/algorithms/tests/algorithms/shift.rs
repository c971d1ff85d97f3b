use hdrcam_algorithms::registration::align;
use hdrcam_model::{Image, Recipe};

use crate::camera::{shoot, srgb};

/// Whether a place, counted in repeats, is in the pattern's bright part.
type Pattern = fn(f64, f64) -> bool;

fn is_joint(place: f64) -> bool {
    place.rem_euclid(1.0) < 0.2
}

const PATTERNS: [(&str, Pattern); 5] = [
    ("tiles", |x, y| is_joint(x) || is_joint(y)),
    ("bricks", |x, y| is_joint(x + 0.5 * y.floor()) || is_joint(y)),
    ("chessboard", |x, y| (x.floor() + y.floor()).rem_euclid(2.0) < 1.0),
    ("dots", |x, y| (x.rem_euclid(1.0) - 0.5).hypot(y.rem_euclid(1.0) - 0.5) < 0.3),
    ("fence", |x, y| is_joint(x + y) || is_joint(x - y)),
];

/// The offset that is found for the longer of two exposures. `light` is of a place and an exposure.
fn found(moved: [f64; 2], light: impl Fn(f64, f64, usize) -> f64) -> [f64; 2] {
    let scene = |k: usize| {
        Image::from_fn(256, 192, |x, y| {
            let [x, y] = [(x, 0), (y, 1)].map(|(at, axis)| at as f64 - k as f64 * moved[axis]);
            let corners = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.5, 0.5)];
            [corners.map(|(dx, dy)| light(x + dx, y + dy, k)).iter().sum::<f64>() as f32 / 4.0; 3]
        })
    };
    let bracket = shoot(&[1.0, 8.0], srgb, scene);
    align(&bracket, &Recipe { reference: 0, ..Recipe::for_bracket(&bracket) })[1].offset
}

/// A wall whose light rises by `stops` from left to right.
fn wall(pattern: Pattern, period: f64, stops: f64, x: f64, y: f64) -> f64 {
    let paint = if pattern(x / period, y / period) { 0.04 } else { 0.01 };
    paint * (stops * (x / 256.0 - 0.5)).exp2()
}

fn is_near(found: [f64; 2], truth: [f64; 2], pixels: f64) -> bool {
    (found[0] - truth[0]).hypot(found[1] - truth[1]) <= pixels
}

#[test]
fn a_repeating_pattern_gives_its_smallest_shift() {
    let mut wrong = Vec::new();
    for (name, pattern) in PATTERNS {
        for (period, stops) in [(10.0, 0.0), (12.5, 5.0), (16.0, 2.0), (24.0, 5.0), (31.3, 0.0)] {
            for (moved, within) in [([0.0, 0.0], 0.0), ([2.0, -1.0], 0.4), ([-1.5, 2.5], 0.6)] {
                let found = found(moved, |x, y, _| wall(pattern, period, stops, x, y));
                if !is_near(found, moved, within) {
                    wrong.push(format!("{name} of {period} by {moved:?}: {found:.2?}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_passer_by_at_the_edge_of_a_pattern_gives_no_shift() {
    for (name, pattern) in PATTERNS {
        let passed = |x: f64, y: f64, k: usize| match (k, x, y) {
            (1, ..20.0, 60.0..130.0) => 0.1,
            _ => wall(pattern, 24.0, 0.0, x, y),
        };
        assert!(is_near(found([0.0; 2], passed), [0.0; 2], 0.25), "{name}");
    }
}

#[test]
fn a_landmark_tells_a_shift_of_more_than_one_repeat() {
    for (name, pattern) in [PATTERNS[0], PATTERNS[3]] {
        let marked = |x: f64, y: f64, _| match (x, y) {
            (100.0..140.0, 70.0..110.0) => 0.1,
            _ => wall(pattern, 24.0, 0.0, x, y),
        };
        let found = found([29.0, -22.0], marked);
        assert!(is_near(found, [29.0, -22.0], 0.4), "{name}: {found:?}");
    }
}

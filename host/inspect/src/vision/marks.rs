//! Finds round marks of any size, and their centres to a small part of a pixel.
//!
//! A pixel that stands out from a whole ring around it is a candidate. Rays from it then find the
//! edge, and a circle is fitted to that. A centre of gravity, which the thesis uses, is pulled
//! aside by a glint; the edge is not.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::{Grey, halved, sample};
use crate::Point;
use crate::geometry::{Bounds, mean};

/// The rings tried at each halving of the picture. One finds discs of about 0.6 of its radius.
const RINGS: [f64; 2] = [3.0, 4.3];
const DISC_IN_RING: f64 = 0.6;
/// In natural logarithms.
const LEAST_CONTRAST: f32 = 0.25;
/// The edge's scatter about the circle, as a share of the radius.
const MOST_RAGGED: f64 = 0.09;
const RAYS: usize = 32;
/// Samples along a ray, which is two radii long.
const STEPS: usize = 24;

static DIRECTIONS: LazyLock<[Point; RAYS]> = LazyLock::new(|| from_fn(|k| direction(k, RAYS)));

fn direction(k: usize, count: usize) -> Point {
    let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
    Point::new(cos, sin)
}

/// A disc in a clear surround.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mark {
    pub centre: Point,
    pub radius: f64,
    /// Bare copper is bright or dark, by where the light comes from.
    pub is_bright: bool,
    /// 0 for a perfect disc in an even surround.
    pub flaw: f64,
}

/// The marks whose radii in pixels are within `radii`, best first.
pub(crate) fn find_marks(grey: &Grey, radii: RangeInclusive<f64>) -> Vec<Mark> {
    let (mut seeds, mut reduced, mut scale) = (Vec::new(), None, 1.0);
    while RINGS[0] * DISC_IN_RING * scale < radii.end() * 1.3 {
        let level = reduced.as_ref().unwrap_or(grey);
        if level.width().min(level.height()) < 12 {
            break;
        }
        for ring in RINGS {
            let radius = ring * DISC_IN_RING * scale;
            if radius * 1.4 > *radii.start() {
                seeds.extend(peaks(level, ring).into_iter().map(|(place, is_bright)| {
                    (place.add_scalar(0.5) * scale - Point::repeat(0.5), radius, is_bright)
                }));
            }
        }
        (reduced, scale) = (Some(halved(level)), scale * 2.0);
    }
    let fitted = seeds
        .par_iter()
        .filter_map(|&(at, radius, is_bright)| fit_mark(grey, at, radius, is_bright));
    let mut marks: Vec<_> = fitted.filter(|mark| radii.contains(&mark.radius)).collect();
    marks.sort_by(|a, b| a.flaw.total_cmp(&b.flaw));
    let mut kept: Vec<Mark> = Vec::new();
    for mark in marks {
        let is_same = |old: &Mark| {
            (old.centre - mark.centre).amax() < mark.radius / 2.0
                && old.is_bright == mark.is_bright
                && (old.radius / mark.radius - 1.0).abs() < 0.3
        };
        if !kept.iter().any(is_same) {
            kept.push(mark);
        }
    }
    kept
}

/// The places that are brighter or darker than all of the ring around them, and most so nearby.
fn peaks(grey: &Grey, ring: f64) -> Vec<(Point, bool)> {
    const POINTS: usize = 12;
    let ((width, height), reach, pixels) = (grey.size(), ring.round() as usize, grey.pixels());
    // Opposite points come early, so that an edge is soon ruled out.
    let offsets: [isize; POINTS] = from_fn(|k| {
        let step = (direction(k * 5, POINTS) * ring).map(f64::round);
        step.y as isize * width as isize + step.x as isize
    });
    let contrast = |index: usize, sign: f32| {
        let mut steps = offsets
            .iter()
            .map(|&by| sign * (pixels[index] - pixels[index.wrapping_add_signed(by)]));
        steps.try_fold(f32::MAX, |least, step| (step > LEAST_CONTRAST).then(|| least.min(step)))
    };
    let in_row = |y: usize| {
        (reach + 1..width - reach - 1).filter_map(move |x| {
            let index = y * width + x;
            let sign = (pixels[index] - pixels[index + reach]).signum();
            let own = contrast(index, sign)?;
            let beats = |other: usize| {
                contrast(other, sign).is_none_or(|theirs| (own, index) > (theirs, other))
            };
            let is_peak = [1, width - 1, width, width + 1]
                .iter()
                .all(|by| beats(index - by) && beats(index + by));
            is_peak.then(|| (Point::new(x as f64, y as f64), sign > 0.0))
        })
    };
    (reach + 1..height - reach - 1).into_par_iter().flat_map_iter(in_row).collect()
}

/// The mark near `centre` of about `radius`, if there is one.
pub(crate) fn fit_mark(
    grey: &Grey,
    mut centre: Point,
    mut radius: f64,
    is_bright: bool,
) -> Option<Mark> {
    let sign = if is_bright { 1.0 } else { -1.0 };
    let mut flaw = 0.0;
    centre = middle_of_blob(grey, centre, radius, sign)?;
    for allowed in [3.0, 1.5, 1.0].map(|slack| slack * MOST_RAGGED) {
        let step = 2.0 * radius / STEPS as f64;
        let ray = |way: Point| -> [f32; STEPS] {
            from_fn(|k| sign * sample(grey, centre + way * step * k as f64))
        };
        let rays = DIRECTIONS.map(ray);
        // The dull side sets the level, or the edge of a glint would be taken for the disc's.
        let inside = ranked(rays.map(|ray| ray[STEPS / 4]), RAYS / 8);
        let surround = rays.map(|ray| ray[STEPS * 3 / 4]);
        let contrast = inside - ranked(surround, RAYS / 2);
        if contrast < LEAST_CONTRAST {
            return None;
        }
        let mut edges = [0.0; RAYS];
        for (edge, ray) in edges.iter_mut().zip(&rays) {
            *edge = step * falling_edge(ray, inside - contrast / 2.0)?;
        }
        // A circle that is off centre by d has the radius r + d·way along each ray.
        radius = edges.iter().sum::<f64>() / RAYS as f64;
        let with_ways = || edges.iter().zip(DIRECTIONS.iter());
        let offset = with_ways().map(|(&edge, way)| way * edge).sum::<Point>() * 2.0 / RAYS as f64;
        let squares: f64 =
            with_ways().map(|(edge, way)| (edge - radius - offset.dot(way)).powi(2)).sum();
        let ragged = (squares / RAYS as f64).sqrt() / radius;
        if ragged > allowed || radius < 1.0 {
            return None;
        }
        centre += offset;
        let uneven = surround.iter().map(|level| (inside - contrast - level).abs()).sum::<f32>();
        flaw = ragged + f64::from((0.3 * uneven / RAYS as f32 + 0.02) / contrast);
    }
    let is_whole = Bounds::of_image(grey.size()).depth(centre) > 1.5 * radius;
    is_whole.then_some(Mark { centre, radius, is_bright, flaw })
}

/// A seed lies on a disc's brightest spot, which may be a glint at its rim. This moves it to the
/// middle of all that stands out from the surround, however little.
fn middle_of_blob(grey: &Grey, mut centre: Point, radius: f64, sign: f32) -> Option<Point> {
    for _ in 0..2 {
        let level = |step: Point| sign * sample(grey, centre + step);
        let surround = ranked(DIRECTIONS.map(|way| level(way * 1.8 * radius)), RAYS / 2);
        let steps = (-4..=4).flat_map(|y| (-4..=4).map(move |x| Point::new(x.into(), y.into())));
        let within = steps.filter(|step| step.norm() < 4.2).map(|step| step * 0.4 * radius);
        let blob = within.filter(|&step| level(step) > surround + LEAST_CONTRAST);
        centre += Some(mean(blob)).filter(|step| step.x.is_finite())?;
    }
    Some(centre)
}

/// The steps after which `ray` falls through `level`: of several, nearest to its middle.
fn falling_edge(ray: &[f32; STEPS], level: f32) -> Option<f64> {
    let falls = (0..STEPS - 1).filter(|&k| ray[k] >= level && ray[k + 1] < level);
    let k = falls.min_by_key(|k| k.abs_diff(STEPS / 2))?;
    Some(k as f64 + f64::from((ray[k] - level) / (ray[k] - ray[k + 1])))
}

fn ranked(mut values: [f32; RAYS], rank: usize) -> f32 {
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

#[cfg(test)]
mod tests {
    use hdrcam_model::Image;

    use super::*;

    fn picture(distance: impl Fn(Point) -> f64, sign: f32) -> Grey {
        let cover = |x, y| (0.5 - distance(Point::new(x as f64, y as f64)) / 1.5).clamp(0.0, 1.0);
        Image::from_fn(160, 160, |x, y| sign * cover(x, y) as f32)
    }

    #[test]
    fn discs_of_each_size_and_shade_are_centred_within_a_twentieth_of_a_pixel() {
        for k in 0..30 {
            let (radius, sign) = (2.5 * 1.08_f64.powi(k), if k % 2 == 0 { 1.0 } else { -1.0 });
            let centre = Point::new(80.0 + 0.37 * f64::from(k), 77.0 - 0.21 * f64::from(k));
            let marks = find_marks(&picture(|at| (at - centre).norm() - radius, sign), 2.0..=30.0);
            assert_eq!(marks.len(), 1, "radius {radius}");
            assert!((marks[0].centre - centre).norm() < 0.05, "{marks:?} is not at {centre}");
            assert_eq!(marks[0].is_bright, sign > 0.0);
        }
    }

    #[test]
    fn a_glint_on_half_a_disc_hardly_moves_it() {
        let centre = Point::new(80.3, 77.6);
        let disc = picture(|at| (at - centre).norm() - 5.0, 0.7);
        let lit = |x, y| disc.at(x, y) * (1.0 + 1.5 * (y as f32 - 76.0).clamp(0.0, 2.0) / 2.0);
        let marks = find_marks(&Image::from_fn(160, 160, lit), 4.0..=6.0);
        assert!((marks[0].centre - centre).norm() < 0.4, "{marks:?}");
    }

    #[test]
    fn a_square_pad_is_no_mark() {
        let square = picture(|at| (at - Point::repeat(80.0)).amax() - 9.0, 1.0);
        assert!(find_marks(&square, 2.0..=30.0).is_empty());
    }
}

//! Ranks a board's components by how much they differ from a good board's.

use std::fmt;

use hdrcam_model::Image;
use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::Bounds;
use crate::parts::{Component, Layout};
use crate::vision::{Grey, blurred, luminance, sample};
use crate::{Board, Map, Point, Sighting};

/// A part with a higher score is reported as a finding.
pub const SUSPECT: f64 = 0.25;

/// The light that counts, in medians of the board's. A glint is no difference.
const LIGHT: (f32, f32) = (0.3, 3.0);
/// A sound part may lie this far from the good one.
const PLACEMENT_MM: f64 = 0.07;
/// It is added to a part's contrast, so that noise on a plain one scores little.
const PLAIN: f64 = 0.15;
const FARTHEST_SHIFT_MM: f64 = 0.8;
/// A motion explains a difference if it leaves less than this share of it.
const EXPLAINED: f64 = 0.5;
const MOST_SAMPLES: f64 = 3000.0;

/// What seems to be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Finding {
    /// It looks as on the good board.
    Same,
    /// It matches once moved.
    Shifted {
        /// How far.
        mm: f64,
    },
    /// It matches once turned.
    Turned {
        /// How far, either way.
        degrees: f64,
    },
    /// Nothing makes it match: it is missing, or another part.
    Different,
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Same => write!(out, "same"),
            Self::Shifted { mm } => write!(out, "shifted {mm:.1} mm"),
            Self::Turned { degrees } => write!(out, "turned {degrees:.0}°"),
            Self::Different => write!(out, "missing or different"),
        }
    }
}

/// How one component differs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    /// Its place in the layout.
    pub component: usize,
    /// The RMS difference over its contrast: 0 for the same picture, about 1 for an unrelated one.
    pub score: f64,
    /// The likely cause.
    pub finding: Finding,
}

/// The parts that were seen on both boards, most different first.
pub fn compare(layout: &Layout, board: &Board, good: &Board) -> Vec<Difference> {
    let levels = [board, good].map(median_light);
    let difference = |(k, component): (usize, &Component)| {
        let (own, theirs) = (board.sightings[k].as_ref()?, good.sightings[k].as_ref()?);
        let looks = [Look::new(own, levels[0]), Look::new(theirs, levels[1])];
        let places = |margin| places(layout, component, margin, board.is_clockwise, [own, theirs]);
        let (score, finding) = judge(&looks, places(0.15), || places(0.0))?;
        component.part.is_mounted().then_some(Difference { component: k, score, finding })
    };
    let mut ranking: Vec<_> =
        layout.components.par_iter().enumerate().filter_map(difference).collect();
    ranking.sort_by(|a, b| b.score.total_cmp(&a.score));
    ranking
}

/// Of the parts and their surroundings. Dividing by it cancels a change of the lamps.
pub(crate) fn median_light(board: &Board) -> f32 {
    let crops = board.sightings.iter().flatten().map(|sighting| sighting.crop.pixels());
    let some = crops.flat_map(|pixels| pixels.iter().step_by(pixels.len() / 200 + 1));
    let mut levels: Vec<_> =
        some.map(|&pixel| luminance(pixel)).filter(|&level| level > 0.0).collect();
    levels.sort_by(f32::total_cmp);
    levels.get(levels.len() / 2).copied().unwrap_or(1.0)
}

/// The logarithm of each channel of a crop.
struct Look {
    channels: [Grey; 3],
    to_crop: Map,
}

impl Look {
    fn new(sighting: &Sighting, median: f32) -> Self {
        let Sighting { crop, to_crop, .. } = sighting;
        let channel = |c: usize| {
            let logs =
                crop.pixels().iter().map(|pixel| ((pixel[c] / median).min(LIGHT.1) + LIGHT.0).ln());
            blurred(&Image::new(crop.width(), crop.height(), logs.collect()))
        };
        Self { channels: [0, 1, 2].map(channel), to_crop: *to_crop }
    }

    fn read<'a>(&'a self, places: &'a [Point], motion: Map) -> impl Iterator<Item = [f32; 3]> + 'a {
        let map = self.to_crop * motion;
        places.iter().map(move |&place| {
            let pixel = map.apply(place);
            self.channels.each_ref().map(|channel| sample(channel, pixel))
        })
    }

    /// The RMS difference from `expected`, with the part taken to have made `motion`.
    fn distance(&self, places: &[Point], motion: Map, expected: &[[f32; 3]]) -> f64 {
        rms(self.read(places, motion).zip(expected.iter().copied()))
    }
}

fn rms(pairs: impl Iterator<Item = ([f32; 3], [f32; 3])>) -> f64 {
    let squares = pairs.flat_map(|(a, b)| [0, 1, 2].map(|c| f64::from(a[c] - b[c]).powi(2)));
    let (sum, count) = squares.fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
    (sum / count).sqrt()
}

/// A grid over the part in its own millimetres, less what a board does not show and what belongs
/// to a smaller neighbour.
fn places(
    layout: &Layout,
    component: &Component,
    margin: f64,
    is_clockwise: bool,
    sightings: [&Sighting; 2],
) -> Vec<Point> {
    let (to_cad, body) = (component.to_cad(is_clockwise), component.body().grown(margin));
    let is_inside = |other: &&Component| {
        other.size.product() < component.size.product() / 2.0
            && (other.part.position() - component.part.position()).norm() < component.size.norm()
    };
    let neighbours = layout.components.iter().filter(is_inside);
    let masks: Vec<_> = neighbours
        .map(|other| (other.to_cad(is_clockwise).inverse() * to_cad, other.body().grown(0.3)))
        .collect();
    let ((width, height), to_own) = body.raster(body.scale_within(16.0, MOST_SAMPLES));
    let is_seen = |place: &Point| {
        sightings.iter().all(|one| {
            crate::vision::taps(&one.crop, one.to_crop.apply(*place))
                .iter()
                .all(|tap| tap.0[1] > 0.0)
        })
    };
    let grid = (0..width * height)
        .map(|k| to_own.apply(Point::new((k % width) as f64, (k / width) as f64)));
    let seen: Vec<_> = grid.filter(is_seen).collect();
    let is_own = |place: &Point| {
        masks.iter().all(|(map, body)| Bounds::depth(body, map.apply(*place)) < 0.0)
    };
    let own: Vec<_> = seen.iter().copied().filter(is_own).collect();
    if own.len() * 4 > seen.len() { own } else { seen }
}

fn shifts(reach: f64, steps: i32) -> impl Iterator<Item = Point> + Clone {
    let along = move || (-steps..=steps).map(move |k| reach * f64::from(k) / f64::from(steps));
    along().flat_map(move |y| along().map(move |x| Point::new(x, y)))
}

fn judge(
    [own, good]: &[Look; 2],
    around: Vec<Point>,
    within: impl Fn() -> Vec<Point>,
) -> Option<(f64, Finding)> {
    let expected: Vec<_> = good.read(&around, Map::IDENTITY).collect();
    let mean = [0, 1, 2]
        .map(|c| expected.iter().map(|pixel| pixel[c]).sum::<f32>() / expected.len() as f32);
    let contrast = rms(expected.iter().map(|&pixel| (pixel, mean)));
    let distances =
        shifts(PLACEMENT_MM, 2).map(|step| own.distance(&around, Map::shift(step), &expected));
    let score = Some(distances.fold(f64::MAX, f64::min) / (contrast + PLAIN))
        .filter(|score| score.is_finite())?;
    if score < SUSPECT {
        return Some((score, Finding::Same));
    }

    let body = within();
    let body: Vec<_> = body.iter().copied().step_by(body.len() / 400 + 1).collect();
    let expected: Vec<_> = good.read(&body, Map::IDENTITY).collect();
    let moved = shifts(FARTHEST_SHIFT_MM, 16)
        .map(|step| (Map::shift(step), Finding::Shifted { mm: step.norm() }));
    let angles = (-59..=60).filter(|&k| k != 0).map(|k| 3.0 * f64::from(k));
    let turned = angles.flat_map(|degrees| {
        let finding = Finding::Turned { degrees: degrees.abs() };
        shifts(PLACEMENT_MM, 1).map(move |step| (Map::shift(step) * Map::turn(degrees), finding))
    });
    let tried = moved
        .chain(turned)
        .map(|(motion, finding)| (own.distance(&body, motion, &expected), finding));
    let limit = EXPLAINED * own.distance(&body, Map::IDENTITY, &expected);
    let best = tried.filter(|one| one.0 < limit).min_by(|a, b| a.0.total_cmp(&b.0));
    Some((score, best.map_or(Finding::Different, |best| best.1)))
}

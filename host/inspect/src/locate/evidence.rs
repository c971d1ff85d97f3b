//! Whether there are parts where a layout says so.
//!
//! Three round marks can always be found among a board's vias, and the right fiducials say nothing
//! of a wrong revision. But nearly every part looks the same when turned half round about its
//! centroid, and a patch of board beside it does not.

use std::iter::successors;

use crate::geometry::Bounds;
use crate::parts::Component;
use crate::pass::Pass;
use crate::vision::{Grey, blurred, halved, sample};
use crate::{Map, Point};

/// About this many pixels a millimetre blur away the scatter of placement.
const WORKING_SCALE: f64 = 6.0;
/// Samples from the centre to each side of a box.
const REACH: i32 = 3;
/// The places beside each part that it is compared with.
const DECOYS: usize = 8;
/// Of a box whose size is a guess, only this much is surely the part.
const SURE_MM: f64 = 2.5;

/// How the parts compare with the places beside them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence {
    /// The parts in view.
    pub parts: usize,
    /// The share of the comparisons that they win: a half by chance.
    pub agreement: f64,
}

impl Evidence {
    /// How many standard deviations it is above chance.
    pub fn significance(&self) -> f64 {
        (self.agreement - 0.5) * (10.0 * self.parts as f64).sqrt()
    }
}

/// A pass's grey picture at each size.
pub(super) struct Witness<'a> {
    pass: &'a Pass<'a>,
    /// Each with its map from standing coordinates.
    levels: Vec<(Grey, Map)>,
}

impl<'a> Witness<'a> {
    pub fn new(pass: &'a Pass, grey: &Grey, to_grey: Map) -> Self {
        let halve = Map::zoom(0.5) * Map::shift(Point::repeat(-0.5));
        let next = |(grey, map): &(Grey, Map)| {
            (grey.width().min(grey.height()) > 64).then(|| (blurred(&halved(grey)), halve * *map))
        };
        Self { pass, levels: successors(Some((blurred(grey), to_grey)), next).collect() }
    }

    /// How much brighter chips are at their soldered ends than beside their middles.
    pub fn end_contrast<'c>(
        &self,
        chips: impl Iterator<Item = &'c Component>,
        to_standing: &Map,
        is_clockwise: bool,
    ) -> f32 {
        let (grey, to_grey) = &self.levels[0];
        let contrast = |chip: &Component| {
            let map = *to_grey * *to_standing * chip.to_cad(is_clockwise);
            let both = |way: Point| {
                [0.4, -0.4]
                    .map(|by| sample(grey, map.apply(way * by * chip.size.x)))
                    .iter()
                    .sum::<f32>()
            };
            both(Point::x()) - both(Point::y())
        };
        chips.map(contrast).sum()
    }

    pub fn weigh<'c>(
        &self,
        components: impl Iterator<Item = &'c Component>,
        to_standing: &Map,
    ) -> Evidence {
        let (mut parts, mut wins) = (0, 0.0);
        for component in components {
            let to_standing = *to_standing * component.to_cad(false);
            if !self.pass.shows(to_standing.apply(Point::zeros())) {
                continue;
            }
            let maps = self.levels.iter().map(|(grey, map)| (grey, *map * to_standing));
            let misfit = |map: &Map| (map.scale_at(Point::zeros()) / WORKING_SCALE).ln().abs();
            let (grey, map) = maps
                .min_by(|a, b| misfit(&a.1).total_cmp(&misfit(&b.1)))
                .expect("there is a level");
            let size = if component.is_size_guessed {
                component.size.inf(&Point::repeat(SURE_MM))
            } else {
                component.size
            };
            let body = Bounds::around_origin(size).grown(0.2);
            let own = symmetry(grey, &map, Point::zeros(), body);
            for k in 0..DECOYS {
                // Uneven steps, so that they do not all land on the next of a row of parts.
                let step = Point::x() * size.max().max(1.5) * (0.6 + 0.13 * k as f64);
                let decoy =
                    symmetry(grey, &map, Map::turn(25.0 + 137.5 * k as f64).apply(step), body);
                wins += if own == decoy { 0.5 } else { f64::from(own > decoy) };
            }
            parts += 1;
        }
        Evidence { parts, agreement: if parts == 0 { 0.5 } else { wins / (parts * DECOYS) as f64 } }
    }
}

/// The covariance of a box with itself turned half round: high for strong, symmetric detail.
fn symmetry(grey: &Grey, map: &Map, centre: Point, body: Bounds) -> f32 {
    let middle = map.apply(centre);
    let [across, down] = [Point::x() * body.high.x, Point::y() * body.high.y]
        .map(|half| (map.apply(centre + half) - middle) / f64::from(REACH));
    let (mut sum, mut products, mut count) = (0.0, 0.0, 0.0);
    for y in 0..=REACH {
        for x in if y == 0 { 0 } else { -REACH }..=REACH {
            let step = across * f64::from(x) + down * f64::from(y);
            let (one, other) = (sample(grey, middle + step), sample(grey, middle - step));
            (sum, products, count) =
                (sum + (one + other) / 2.0, products + one * other, count + 1.0);
        }
    }
    products / count - (sum / count).powi(2)
}

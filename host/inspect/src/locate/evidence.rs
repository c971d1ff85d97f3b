//! Whether there are parts where a layout says so.
//!
//! Three round marks can always be found among a board's vias, and the right fiducials say nothing
//! of a wrong revision. But a part has edges in all four quarters of its box, and a box beside it
//! seldom has.

use std::array::from_fn;
use std::iter::successors;

use crate::geometry::Bounds;
use crate::parts::Component;
use crate::pass::Pass;
use crate::vision::{Grey, blurred, halved, sample};
use crate::{Map, Point};

/// About this many pixels a millimetre blur away the scatter of placement.
const WORKING_SCALE: f64 = 10.0;
/// Samples from the centre to each side of a box.
const REACH: usize = 3;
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
            let own = detail(grey, &map, Point::zeros(), body);
            for k in 0..DECOYS {
                // Uneven steps, so that they do not all land on the next of a row of parts.
                let step = Point::x() * size.max().max(1.5) * (0.6 + 0.13 * k as f64);
                let decoy =
                    detail(grey, &map, Map::turn(25.0 + 137.5 * k as f64).apply(step), body);
                wins += if own == decoy { 0.5 } else { f64::from(own > decoy) };
            }
            parts += 1;
        }
        Evidence { parts, agreement: if parts == 0 { 0.5 } else { wins / (parts * DECOYS) as f64 } }
    }
}

/// The strength of the edges in the plainest quarter of a box.
pub(crate) fn detail(grey: &Grey, map: &Map, centre: Point, body: Bounds) -> f32 {
    const SIDE: usize = 2 * REACH + 1;
    let middle = map.apply(centre);
    let [across, down] = [Point::x() * body.high.x, Point::y() * body.high.y]
        .map(|half| (map.apply(centre + half) - middle) / REACH as f64);
    let offset = |k: usize| k as f64 - REACH as f64;
    let grid: [[f32; SIDE]; SIDE] =
        from_fn(|y| from_fn(|x| sample(grey, middle + across * offset(x) + down * offset(y))));
    let mut quarters = [[0.0; 2]; 2];
    for (y, x) in (0..SIDE - 1).flat_map(|y| (0..SIDE - 1).map(move |x| (y, x))) {
        let [falling, rising] = [grid[y][x] - grid[y + 1][x + 1], grid[y][x + 1] - grid[y + 1][x]];
        quarters[y / REACH][x / REACH] += falling.abs() + rising.abs();
    }
    quarters.into_iter().flatten().fold(f32::MAX, f32::min)
}

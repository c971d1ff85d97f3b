//! Moves and removes parts in a board's picture.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use super::canvas::{Canvas, Colour, colour_at};
use crate::geometry::Bounds;
use crate::parts::{Component, Layout};
use crate::{Map, Point};

/// Sound parts are placed up to this far off, along each axis.
const SCATTER_MM: f64 = 0.03;

/// What was done to a part.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Fault {
    /// It is gone, though a chip's solder stays.
    Missing,
    /// By 0.3 to 0.6 mm.
    Shifted {
        /// How far.
        mm: f64,
    },
    /// By 20° to 90°.
    Turned {
        /// How far.
        degrees: f64,
    },
}

/// A planted defect.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Defect {
    /// The part.
    pub name: String,
    /// Its place in the layout.
    pub component: usize,
    /// What is wrong with it.
    #[serde(flatten)]
    pub fault: Fault,
}

/// Only a part whose outline is known can be cut out.
pub(super) fn movable(layout: &Layout) -> Vec<usize> {
    let is_movable = |own: &Component| {
        !own.is_size_guessed && own.part.is_mounted() && !own.part.package.starts_with("Pin")
    };
    (0..layout.components.len()).filter(|&k| is_movable(&layout.components[k])).collect()
}

/// A copy of `pristine` with every part a little off its place, and `count` defects of each kind
/// in turn. `place` maps a part's own millimetres to the canvas's plane.
pub(super) fn assemble(
    pristine: &Canvas,
    layout: &Layout,
    place: impl Fn(&Component) -> Map,
    count: usize,
    random: &mut SmallRng,
) -> (Canvas, Vec<Defect>) {
    let (mut canvas, movable) = (pristine.clone(), movable(layout));
    let paste = |canvas: &mut Canvas, own: &Component, motion: Map| {
        let (body, to_pixels) = (own.body().grown(0.05), pristine.to_pixels * place(own));
        canvas.paint(
            place(own) * motion,
            body,
            |at| body.depth(at),
            |at| colour_at(&pristine.picture, to_pixels.apply(at)),
        );
    };
    for &k in &movable {
        let step = Point::from_fn(|_, _| random.random_range(-SCATTER_MM..SCATTER_MM));
        paste(&mut canvas, &layout.components[k], Map::shift(step));
    }
    let chosen: Vec<_> = movable.choose_multiple(random, count).copied().collect();
    let plant = |(number, component): (usize, usize)| {
        let own = &layout.components[component];
        let is_chip = own.size.x > 1.5 * own.size.y && own.size.x < 7.0;
        let bare =
            Point::new(if is_chip { 0.6 * own.size.x } else { own.size.x + 0.1 }, own.size.y + 0.1);
        canvas.rectangle(
            place(own),
            Point::zeros(),
            bare,
            surround(pristine, place(own), own.body()),
        );
        let (mm, degrees) = (random.random_range(0.3..0.6), random.random_range(20.0..90.0));
        let way = Map::turn(random.random_range(0.0..360.0)).apply(Point::x());
        let fault = [Fault::Missing, Fault::Shifted { mm }, Fault::Turned { degrees }][number % 3];
        match fault {
            Fault::Missing => {}
            Fault::Shifted { mm } => paste(&mut canvas, own, Map::shift(way * mm)),
            Fault::Turned { degrees } => {
                paste(&mut canvas, own, Map::turn(degrees * way.x.signum()))
            }
        }
        Defect { name: own.part.name.clone(), component, fault }
    };
    let defects = chosen.into_iter().enumerate().map(plant).collect();
    (canvas, defects)
}

/// The board's usual colour around a part.
fn surround(canvas: &Canvas, place: Map, body: Bounds) -> Colour {
    let at = |k: u32| {
        let way = Map::turn(f64::from(k) * 6.0).apply(Point::x());
        let edge = (way / way.amax()).component_mul(&body.grown(0.8).high);
        colour_at(&canvas.picture, (canvas.to_pixels * place).apply(edge))
    };
    let mut colours: Vec<_> = (0..60).map(at).collect();
    colours.sort_by(|a, b| a[1].total_cmp(&b[1]));
    colours[colours.len() / 3]
}

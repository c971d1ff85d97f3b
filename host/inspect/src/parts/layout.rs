//! One side of a board: its parts with their sizes, and its fiducials.

use rayon::prelude::*;

use super::{Part, Side, package};
use crate::geometry::Bounds;
use crate::{InspectError, Map, Point};

/// The sides of a box that is guessed.
const GUESSED_MM: (f64, f64) = (1.6, 24.0);
const LOGO_MM: Point = Point::new(5.0, 5.0);
/// Fiducials that are closer together are one, listed twice.
const SAME_FIDUCIAL_MM: f64 = 0.5;

/// What a centroid file does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayoutOptions {
    /// The side in view, if the file has both.
    pub side: Option<Side>,
    /// The CAD positions of further round marks.
    pub fiducials: Vec<Point>,
    /// Sizes in millimetres, by package or part name.
    pub sizes: Vec<(String, Point)>,
}

/// A part and the box around it.
#[derive(Clone, Debug, PartialEq)]
pub struct Component {
    /// As the file gives it.
    pub part: Part,
    /// Along its own X and Y, in millimetres.
    pub size: Point,
    /// The size is the room that its neighbours leave, for want of better.
    pub is_size_guessed: bool,
}

impl Component {
    /// From its own millimetres to CAD's. A file may count the bottom's angles clockwise.
    pub(crate) fn to_cad(&self, is_clockwise: bool) -> Map {
        let degrees = if is_clockwise { -self.part.degrees } else { self.part.degrees };
        Map::shift(self.part.position()) * Map::turn(degrees)
    }

    pub(crate) fn body(&self) -> Bounds {
        Bounds::around_origin(self.size)
    }
}

/// A round mark at a known place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fiducial {
    pub name: String,
    pub position: Point,
    pub diameter_mm: Option<f64>,
}

/// What is to be found on a board.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The side in view.
    pub side: Side,
    /// Its parts in the file's order, with any fiducials among them.
    pub components: Vec<Component>,
    pub(crate) fiducials: Vec<Fiducial>,
}

impl Layout {
    /// Takes one side's parts.
    pub fn new(parts: &[Part], options: &LayoutOptions) -> Result<Self, InspectError> {
        let has = |side| parts.iter().any(|part| part.side == side);
        let side = match (options.side, has(Side::Top), has(Side::Bottom)) {
            (Some(side), ..) if has(side) => side,
            (Some(side), ..) => return Err(InspectError::EmptySide(side)),
            (None, true, true) => return Err(InspectError::TwoSides),
            (None, true, false) => Side::Top,
            (None, false, true) => Side::Bottom,
            (None, false, false) => return Err(InspectError::EmptySide(Side::Top)),
        };
        let parts: Vec<_> = parts.iter().filter(|part| part.side == side).collect();
        let names = |name: &String, part: &Part| *name == part.name || *name == part.package;
        if let Some((name, _)) =
            options.sizes.iter().find(|s| !parts.iter().any(|p| names(&s.0, p)))
        {
            return Err(InspectError::Usage(format!("no part or package is called {name}")));
        }
        let mounted: Vec<_> = parts.iter().copied().filter(|part| part.is_mounted()).collect();
        let component = |&part: &&Part| {
            let given = options.sizes.iter().rfind(|size| names(&size.0, part)).map(|size| size.1);
            let diameter = || package::fiducial_diameter(&part.package).unwrap_or(1.0);
            let mark = || part.is_fiducial().then(|| Point::repeat(2.0 * diameter()));
            let known = given.or_else(mark).or_else(|| package::size_of(&part.package));
            let size = known.unwrap_or_else(|| {
                if part.is_mounted() { room_around(part, &mounted) } else { LOGO_MM }
            });
            Component { part: part.clone(), size, is_size_guessed: known.is_none() }
        };
        let components = parts.par_iter().map(component).collect();

        let listed = parts.iter().filter(|part| part.is_fiducial()).map(|part| Fiducial {
            name: part.name.clone(),
            position: part.position(),
            diameter_mm: package::fiducial_diameter(&part.package),
        });
        let added = options.fiducials.iter().map(|&position| Fiducial {
            name: format!("the mark at {},{}", position.x, position.y),
            position,
            diameter_mm: None,
        });
        let mut fiducials: Vec<Fiducial> = Vec::new();
        for new in listed.chain(added) {
            if fiducials.iter().all(|old| (old.position - new.position).norm() > SAME_FIDUCIAL_MM) {
                fiducials.push(new);
            }
        }
        match fiducials.len() {
            count @ ..2 => Err(InspectError::FewFiducialsListed { count }),
            _ => Ok(Self { side, components, fiducials }),
        }
    }

    /// What holds every part and fiducial, in CAD millimetres.
    pub(crate) fn bounds(&self) -> Bounds {
        let boxes = self.components.iter().map(|own| own.body().through(&own.to_cad(false)));
        let marks = self.fiducials.iter().map(|fiducial| fiducial.position);
        Bounds::of(boxes.flat_map(|own| own.corners()).chain(marks))
    }
}

/// The largest box around `part` that holds no other's centre: a square, drawn out one way.
fn room_around(part: &Part, all: &[&Part]) -> Point {
    let (least, most) = (GUESSED_MM.0 / 2.0, GUESSED_MM.1 / 2.0);
    let to_own = Map::turn(-part.degrees);
    let steps = all.iter().map(|other| other.position() - part.position());
    let near = steps.filter(|step| (0.3..1.5 * most).contains(&step.amax()));
    let others: Vec<_> = near.map(|step| to_own.apply(step).abs()).collect();
    let square = others.iter().map(|other| other.max()).fold(most, f64::min).max(least);
    let reach = |axis: usize| {
        let in_the_way = others.iter().filter(|other| other[1 - axis] < square - 1e-6);
        in_the_way.map(|other| other[axis]).fold(most.min(2.0 * square), f64::min).max(square)
    };
    let (x, y) = (reach(0), reach(1));
    2.0 * if x >= y { Point::new(x, square) } else { Point::new(square, y) }
}

//! The board that is simulated: a photographed one, or the built-in one.

use hdrcam_model::Radiance;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::canvas::{Canvas, Colour};
use crate::compare::median_light;
use crate::geometry::Bounds;
use crate::parts::{Component, Layout, LayoutOptions, Part, Side};
use crate::{Board, Map, Point};

const SIZE_MM: Point = Point::new(84.0, 52.0);
const DRAWN_PIXELS_PER_MM: f64 = 24.0;
const FIDUCIALS: [Point; 3] = [Point::new(4.0, 4.0), Point::new(80.0, 6.0), Point::new(7.0, 48.0)];
/// Each kind's prefix, package and number. The largest are placed first.
const POPULATION: [(&str, &str, usize); 8] = [
    ("U", "QFN-64_11x11mm", 1),
    ("U", "QFN-48_7x7mm", 2),
    ("U", "QFN-24_4x4mm", 5),
    ("C", "C_1206", 6),
    ("L", "L_0805", 8),
    ("C", "C_0603", 28),
    ("R", "R_0603", 20),
    ("R", "R_0402", 50),
];

const MASK: Colour = [0.012, 0.085, 0.035];
const TRACE: Colour = [0.025, 0.15, 0.06];
const GOLD: Colour = [0.8, 0.6, 0.25];
const SOLDER: Colour = [0.75, 0.75, 0.78];
const SILK: Colour = [0.6, 0.6, 0.58];
const PLASTIC: Colour = [0.012; 3];
const MARKING: Colour = [0.05, 0.047, 0.04];

/// A picture of a board, tied to its CAD data.
#[derive(Clone)]
pub struct Specimen {
    /// Its parts.
    pub layout: Layout,
    /// From CAD millimetres to the picture's pixels.
    pub to_picture: Map,
    /// Reflectance, from 0 to 1. Pure 0 is no part of the board.
    pub(super) picture: Radiance,
    pub(super) is_clockwise: bool,
}

impl Specimen {
    /// The mosaic of a scanned `board`, such as a photograph's.
    pub fn of_board(layout: Layout, board: &Board) -> Self {
        let gain = board.only_shutter.unwrap_or_else(|| 0.12 / median_light(board));
        let picture = board.mosaic.map(|pixel| pixel.map(|light| light * gain));
        Self { layout, to_picture: board.to_mosaic, picture, is_clockwise: board.is_clockwise }
    }

    /// A board of 84 by 52 mm with 120 parts, which is always the same.
    pub fn built_in() -> Self {
        let mut random = SmallRng::seed_from_u64(7);
        let layout = place_parts(&mut random);
        let mut canvas =
            Canvas::new(Bounds::of([Point::zeros(), SIZE_MM]), DRAWN_PIXELS_PER_MM, |_| MASK);
        for component in &layout.components {
            (0..component.size.x as usize + 1)
                .for_each(|_| draw_trace(&mut canvas, component, &mut random));
        }
        layout
            .components
            .iter()
            .for_each(|component| draw_part(&mut canvas, component, &mut random));
        Self::drawn(layout, &canvas)
    }

    pub(super) fn drawn(layout: Layout, canvas: &Canvas) -> Self {
        // The canvas has CAD's Y downwards, and a picture has it upwards.
        let (width, height) = canvas.picture.size();
        let picture =
            Radiance::from_rows(width, height, |y| canvas.picture.row(height - 1 - y).to_vec());
        let flip = Map::shift(Point::y() * (height - 1) as f64) * Map::stretch(1.0, -1.0);
        Self { layout, to_picture: flip * canvas.to_pixels, picture, is_clockwise: false }
    }
}

pub(super) fn part(name: String, package: &str, at: Point, degrees: f64) -> Part {
    Part {
        name,
        x_mm: at.x,
        y_mm: at.y,
        degrees,
        side: Side::Top,
        value: String::new(),
        package: package.into(),
    }
}

pub(super) fn fiducial((number, &at): (usize, &Point)) -> Part {
    part(format!("FID{number}"), "Fiducial_1mm_Mask2mm", at, 0.0)
}

pub(super) fn draw_fiducial(canvas: &mut Canvas, centre: Point) {
    canvas.disc(centre, 2.6, MASK);
    canvas.disc(centre, 2.0, [0.06, 0.05, 0.02]);
    canvas.disc(centre, 1.0, GOLD);
}

fn place_parts(random: &mut SmallRng) -> Layout {
    let mut parts: Vec<_> = (1..).zip(&FIDUCIALS).map(fiducial).collect();
    for (prefix, package, count) in POPULATION {
        for _ in 0..count {
            let number = parts.iter().filter(|part| part.name.starts_with(prefix)).count() + 1;
            let degrees = [0.0, 90.0, 180.0, 270.0, 0.0, 90.0, 45.0][random.random_range(0..7)];
            parts.push(part(format!("{prefix}{number}"), package, Point::zeros(), degrees));
        }
    }
    let mut layout = Layout::new(&parts, &LayoutOptions::default()).expect("it has fiducials");
    let (room, mut taken) =
        (Bounds::of([Point::zeros(), SIZE_MM]).grown(-2.0), Vec::<Bounds>::new());
    for component in &mut layout.components {
        let courtyard = |own: &Component| own.body().through(&own.to_cad(false)).grown(0.7);
        let is_free = |own: Bounds| {
            room.depth(own.low).min(room.depth(own.high)) > 0.0
                && taken.iter().all(|old| old.shared_with(&own).is_none())
        };
        while !component.part.is_fiducial() && !is_free(courtyard(component)) {
            [component.part.x_mm, component.part.y_mm] =
                SIZE_MM.map(|side| (random.random_range(0.0..side) * 4.0).round() / 4.0).into();
        }
        taken.push(courtyard(component));
    }
    layout
}

/// A track that wanders from a part to a via.
fn draw_trace(canvas: &mut Canvas, component: &Component, random: &mut SmallRng) {
    let mut at = component.part.position()
        + component.size.map(|side| side * random.random_range(-0.4..0.4));
    let mut degrees = 90.0 * f64::from(random.random_range(0..4));
    for _ in 0..3 {
        let next = at + Map::turn(degrees).apply(Point::x()) * random.random_range(1.0..5.0);
        canvas.line(at, next, 0.18, TRACE);
        (at, degrees) = (next, degrees + if random.random() { 45.0 } else { -45.0 });
    }
    canvas.disc(at, 0.6, TRACE);
    canvas.disc(at, 0.25, PLASTIC);
}

fn draw_part(canvas: &mut Canvas, component: &Component, random: &mut SmallRng) {
    let (place, size, centre) =
        (component.to_cad(false), component.size, component.part.position());
    let mut digits =
        |count: usize| (0..count).map(|_| random.random_range(0..10)).collect::<Vec<_>>();
    if component.part.is_fiducial() {
        draw_fiducial(canvas, centre);
    } else if component.part.name.starts_with('U') {
        let pins = (size.x * 2.0) as i32 - 2;
        for (side, pin) in (0..4).flat_map(|side| (0..pins).map(move |pin| (side, pin))) {
            let at = Point::new(size.x / 2.0, (f64::from(pin) - f64::from(pins - 1) / 2.0) / 2.0);
            canvas.rectangle(
                place * Map::turn(90.0 * f64::from(side)),
                at,
                Point::new(0.8, 0.27),
                SOLDER,
            );
        }
        canvas.rectangle(place, Point::zeros(), size, PLASTIC);
        canvas.disc(place.apply(Point::new(-0.38, 0.38) * size.x), size.x / 12.0, MARKING);
        for y in [0.13, -0.13] {
            canvas.digits(
                place * Map::shift(Point::y() * y * size.y),
                &digits(5),
                size.y / 6.0,
                MARKING,
            );
        }
    } else {
        let body = match &component.part.name[..1] {
            "C" => [0.27, 0.16, 0.07],
            "L" => [0.05, 0.05, 0.06],
            _ => PLASTIC,
        };
        canvas.rectangle(place, Point::zeros(), size, body);
        for end in [-1.0, 1.0] {
            let at = Point::x() * end * (0.42 * size.x + 0.05);
            canvas.rectangle(place, at, Point::new(0.25 * size.x + 0.15, size.y + 0.1), SOLDER);
        }
        if size.x > 1.8 {
            canvas.digits(
                place * Map::shift(Point::y() * (size.y / 2.0 + 0.55)),
                &digits(2),
                0.6,
                SILK,
            );
        }
    }
}

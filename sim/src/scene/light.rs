//! How bright a surface is: sun, sky, lamp, a fill from behind the camera, and an ambient guess.
//!
//! Each light is stated as the signal it draws from white paint in the middle exposure.

use super::table::{BULB, TOP_HEIGHT, TOP_X, TOP_Z};
use super::texture;
use super::vector::{Colour, Vector, ease, rgb, xyz};
use super::walls::{BACK, RIGHT, THICKNESS, WINDOW_X, WINDOW_Y};
use super::world::{Hit, Paint, Solid, World};

const SUN: Colour = rgb(7.0, 6.5, 5.4);
const TO_SUN: Vector = xyz(0.27, 0.73, 0.628);
const SKY: Colour = rgb(1.5, 1.8, 2.3);
const LAMP: Colour = rgb(0.36, 0.17, 0.055);
const FILL: Colour = rgb(0.5, 0.48, 0.46);
const TO_FILL: Vector = xyz(-0.52, 0.56, -0.645);
const AMBIENT: Colour = rgb(0.15, 0.145, 0.145);
/// The sun patch lights the room in turn, from about here.
const SUN_PATCH: Vector = xyz(-0.6, -0.3, 2.9);
const BOUNCE: Colour = rgb(0.3, 0.2, 0.11);

/// Soft shadows cost the most and change slowly, so points this close on one surface share them.
const SHARED_SHADOW_RADIUS: f32 = 0.008;

/// How much of each broad light reaches a point.
#[derive(Clone, Copy)]
struct SoftShadows<'a> {
    solid: &'a Solid,
    point: Vector,
    normal: Vector,
    sky: f32,
    fill: f32,
    ambient: f32,
}

/// Shades a run of neighbouring points.
pub struct Shader<'a> {
    world: &'a World,
    /// Newest first. There are two, since the rays of an edge pixel fall on either side of it.
    recent: [Option<SoftShadows<'a>>; 2],
}

impl<'a> Shader<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, recent: [None; 2] }
    }

    fn soft_shadows(&mut self, hit: &Hit<'a>, to_window: Vector) -> SoftShadows<'a> {
        let Hit { point, normal, solid } = *hit;
        let fits = |known: &&SoftShadows| {
            std::ptr::eq(known.solid, solid)
                && (known.point - point).length() < SHARED_SHADOW_RADIUS
                && known.normal.dot(normal) > 0.98
        };
        if let Some(known) = self.recent.iter().flatten().find(fits) {
            return *known;
        }
        let shadows = SoftShadows {
            solid,
            point,
            normal,
            sky: self.world.visibility(hit, to_window, 0.3),
            fill: self.world.visibility(hit, TO_FILL, 0.14),
            ambient: self.world.openness(hit) * corners(hit),
        };
        self.recent = [Some(shadows), self.recent[0]];
        shadows
    }

    /// The light that leaves `hit` toward an eye that looks along `view`.
    pub fn shade(&mut self, hit: &Hit<'a>, view: Vector) -> Colour {
        let Hit { point, normal, .. } = *hit;
        let (albedo, glossy) = match hit.solid.paint {
            Paint::Glow(glow) => return glow(point),
            Paint::Matte(colour) => (colour, false),
            Paint::Gloss(colour) => (colour, true),
            Paint::Pattern(pattern) => (pattern(point), false),
            Paint::Binding(colour) => (texture::binding(colour, &hit.solid.bounds, point), false),
        };
        let direct = |light: Colour, direction: Vector| {
            let facing = normal.dot(direction);
            if facing <= 0.0 || light[0] <= 0.0 {
                return Colour::default();
            }
            let highlight =
                if glossy { 1.2 * normal.dot((direction - view).unit()).powi(64) } else { 0.0 };
            light * albedo.map(|channel| channel + highlight) * facing
        };
        let (to_window, window_size) = window(point);
        let shadows = self.soft_shadows(hit, to_window);
        let to_patch = SUN_PATCH - point;
        let bounce =
            (0.3 + 0.7 * normal.dot(to_patch.unit())).max(0.0) / (0.6 + to_patch.dot(to_patch));
        let ambient = AMBIENT * (1.0 + 0.3 * normal[1]) + BOUNCE * bounce;
        let fill = FILL * (1.0 - 0.62 * ease(2.2, BACK, point[2]));
        let soft = direct(SKY * (window_size * shadows.sky), to_window)
            + direct(fill * shadows.fill, TO_FILL)
            + albedo * ambient * shadows.ambient;
        let mut sun = sun_through_window(point);
        if sun > 0.0 {
            sun *= self.world.visibility(hit, TO_SUN, 0.008);
        }
        soft * under_table(point)
            + direct(SUN * sun, TO_SUN)
            + direct(LAMP * through_shade(point), (BULB - point).unit())
    }
}

/// The direction of the window, and the share of the view that it fills.
fn window(point: Vector) -> (Vector, f32) {
    let middle = |[low, high]: [f32; 2]| (low + high) / 2.0;
    let toward = xyz(middle(WINDOW_X), middle(WINDOW_Y), BACK + THICKNESS) - point;
    let area = (WINDOW_X[1] - WINDOW_X[0]) * (WINDOW_Y[1] - WINDOW_Y[0]);
    let seen = area * toward.unit()[2];
    let size = seen / (seen + std::f32::consts::PI * toward.dot(toward));
    (toward.unit(), size)
}

fn sun_through_window(point: Vector) -> f32 {
    let distance = (BACK + THICKNESS - point[2]) / TO_SUN[2];
    let crossing = point + TO_SUN * distance;
    let blur = 0.002 + 0.008 * distance;
    // Raised at the foot, where light would leak between the sill's shadow and the frame's.
    inside(WINDOW_X, crossing[0], blur)
        * inside([WINDOW_Y[0] + 0.06, WINDOW_Y[1]], crossing[1], blur)
}

/// The lamp shines from the two ends of its shade, and faintly through its side.
fn through_shade(point: Vector) -> f32 {
    let from_bulb = point - BULB;
    let rise = from_bulb.unit()[1];
    let beam = 0.14 + ease(0.62, 0.74, rise) + ease(-0.5, -0.62, rise);
    let above_table = ease(TOP_HEIGHT - 0.03, TOP_HEIGHT - 0.005, point[1]);
    beam * above_table / (0.03 + from_bulb.dot(from_bulb))
}

/// Light fails toward the wall under the table.
fn under_table(point: Vector) -> f32 {
    let below = ease(TOP_HEIGHT - 0.04, TOP_HEIGHT - 0.16, point[1]);
    let behind = ease(TOP_Z[0] - 0.25, TOP_Z[0] + 0.45, point[2]);
    let between = inside([TOP_X[0] + 0.08, TOP_X[1] + 0.1], point[0], 0.25);
    (-4.2 * below * behind * between).exp2()
}

/// Ambient light fades where the floor and the walls meet.
fn corners(hit: &Hit) -> f32 {
    let gaps = [RIGHT - hit.point[0], hit.point[1], (BACK - hit.point[2]).abs()];
    let open =
        |axis: usize| 1.0 - 0.45 * ease(0.45, -0.1, gaps[axis]) * (1.0 - hit.normal[axis].abs());
    open(0) * open(1) * open(2)
}

fn inside([low, high]: [f32; 2], value: f32, blur: f32) -> f32 {
    ease(-blur, blur, value - low) * ease(-blur, blur, high - value)
}

//! The floor, the walls, the window and what hangs or lies on them.

use super::texture;
use super::vector::{Colour, Vector, rgb, xyz};
use super::world::{Group, Paint, block, cone};

/// The z of the wall with the window.
pub const BACK: f32 = 4.0;
/// The x of the right-hand wall.
pub const RIGHT: f32 = 1.95;
pub const THICKNESS: f32 = 0.12;
pub const WINDOW_X: [f32; 2] = [-0.95, 0.5];
pub const WINDOW_Y: [f32; 2] = [0.72, 2.05];

const RUG_X: [f32; 2] = [-0.42, 1.5];
const RUG_Z: [f32; 2] = [1.9, 3.1];
const PRINT_CENTRE: Vector = xyz(1.08, 1.68, BACK);
const WHITE: Paint = Paint::Matte(rgb(0.82, 0.8, 0.76));

pub fn groups() -> Vec<Group> {
    vec![window(), curtain(), print(), shell()]
}

fn shell() -> Group {
    let wall = Paint::Pattern(texture::wall);
    let (wide, tall, deep) = ([-4.0, RIGHT], [0.0, 3.0], [0.0, BACK]);
    let back = |x, y| block(x, y, [BACK, BACK + THICKNESS], wall);
    Group::shadowless([
        block(RUG_X, [0.0, 0.006], RUG_Z, Paint::Pattern(rug)),
        block(wide, [-0.1, 0.0], deep, Paint::Pattern(texture::floorboards)),
        block([RIGHT, RIGHT + THICKNESS], tall, deep, wall),
        back([wide[0], WINDOW_X[0]], tall),
        back([WINDOW_X[1], wide[1]], tall),
        back(wide, [tall[0], WINDOW_Y[0]]),
        back(wide, [WINDOW_Y[1], tall[1]]),
    ])
}

fn window() -> Group {
    let ([left, right], [bottom, top]) = (WINDOW_X, WINDOW_Y);
    let depth = [BACK + 0.05, BACK + 0.08];
    let upright = |x: f32, half: f32| block([x - half, x + half], WINDOW_Y, depth, WHITE);
    let rail = |y: f32, half: f32| block(WINDOW_X, [y - half, y + half], depth, WHITE);
    let third = (right - left) / 3.0;
    let sill_x = [left - 0.06, right + 0.06];
    Group::new([
        upright(left, 0.05),
        upright(left + third, 0.018),
        upright(right - third, 0.018),
        upright(right, 0.05),
        rail(bottom, 0.05),
        rail(top - 0.45, 0.015),
        rail(top, 0.05),
        block(sill_x, [bottom - 0.035, bottom + 0.005], [BACK - 0.07, depth[0]], WHITE),
    ])
}

fn curtain() -> Group {
    let cloth = Paint::Matte(rgb(0.85, 0.5, 0.14));
    let fold = |index: u8| {
        let x = WINDOW_X[1] - 0.02 + 0.055 * f32::from(index);
        let z = BACK - 0.1 - 0.015 * f32::from(index % 2);
        cone(xyz(x, 0.8, z), 1, 1.36, [0.038, 0.029], cloth)
    };
    let pole = xyz(WINDOW_X[0] - 0.15, 2.13, BACK - 0.1);
    let pole = cone(pole, 0, 1.95, [0.014; 2], Paint::Pattern(texture::walnut));
    Group::shadowless((0..4).map(fold).chain([pole]))
}

fn print() -> Group {
    let square = |half: f32, depth: f32, paint| {
        let span = |axis: usize| [PRINT_CENTRE[axis] - half, PRINT_CENTRE[axis] + half];
        block(span(0), span(1), [BACK - depth, BACK], paint)
    };
    let star = |point: Vector| {
        let offset = (point - PRINT_CENTRE) * (1.0 / 0.18);
        texture::star(offset[0], offset[1])
    };
    Group::new([
        square(0.24, 0.02, Paint::Pattern(texture::walnut)),
        square(0.215, 0.021, Paint::Pattern(star)),
    ])
}

fn rug(point: Vector) -> Colour {
    let half = [RUG_X, RUG_Z].map(|[low, high]| (high - low) / 2.0);
    texture::rug(point[0] - RUG_X[0] - half[0], point[2] - RUG_Z[0] - half[1], half)
}

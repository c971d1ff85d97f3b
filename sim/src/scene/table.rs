//! The table, the lamp, fruit and chart on it, and the bear that hides under it.

use super::noise::smooth;
use super::texture;
use super::vector::{Colour, Vector, ease, rgb, xyz};
use super::world::{Group, Paint, ball, block, cone, ellipsoid};

pub const TOP_X: [f32; 2] = [0.5, 1.88];
pub const TOP_Z: [f32; 2] = [3.25, 3.97];
pub const TOP_HEIGHT: f32 = 0.72;
pub const BULB: Vector = xyz(1.6, 1.2, 3.7);

const CHART_CORNER: Vector = xyz(0.95, TOP_HEIGHT + 0.02, 3.72);
const CHART_PATCH: f32 = 0.07;

pub fn groups() -> Vec<Group> {
    vec![fruit(), chart(), lamp(), table(), bear()]
}

fn table() -> Group {
    let wood = Paint::Pattern(texture::walnut);
    let inset = |[low, high]: [f32; 2], by: f32| [low + by, high - by];
    let underside = TOP_HEIGHT - 0.035;
    let top = block(TOP_X, [underside, TOP_HEIGHT], TOP_Z, wood);
    let apron = block(inset(TOP_X, 0.04), [0.6, underside], inset(TOP_Z, 0.04), wood);
    let leg = |x, z| cone(xyz(x, 0.0, z), 1, 0.6, [0.02, 0.034], wood);
    let legs = inset(TOP_X, 0.075).map(|x| inset(TOP_Z, 0.075).map(|z| leg(x, z)));
    Group::new(legs.into_iter().flatten().chain([top, apron]))
}

fn lamp() -> Group {
    let at = |height| xyz(BULB[0], height, BULB[2]);
    let (glaze, brass) = (Paint::Gloss(rgb(0.03, 0.12, 0.4)), Paint::Gloss(rgb(0.5, 0.33, 0.08)));
    Group::new([
        cone(at(TOP_HEIGHT), 1, 0.02, [0.065, 0.055], brass),
        ellipsoid(at(TOP_HEIGHT + 0.135), xyz(0.09, 0.125, 0.09), glaze),
        cone(at(TOP_HEIGHT + 0.24), 1, 0.12, [0.022, 0.01], brass),
        cone(at(BULB[1] - 0.13), 1, 0.26, [0.19, 0.11], Paint::Glow(shade)),
    ])
}

fn shade(point: Vector) -> Colour {
    let offset = point - BULB;
    let pleats = 0.88 + 0.12 * (40.0 * offset[0].atan2(offset[2])).sin();
    let hem = if offset[1].abs() > 0.118 { 0.3 } else { 1.0 };
    let near_bulb = ease(0.17, 0.0, (offset[0] + 0.07).hypot(offset[1]));
    rgb(1.9, 0.95, 0.28).mix(rgb(6.0, 4.0, 1.6), near_bulb) * (pleats * hem)
}

fn fruit() -> Group {
    let foot = xyz(0.73, TOP_HEIGHT, 3.44);
    let piece = |x, y, z, colour| ball(foot + xyz(x, y, z), 0.05, Paint::Gloss(colour));
    let (red, orange, green) =
        (rgb(0.75, 0.03, 0.02), rgb(0.95, 0.33, 0.01), rgb(0.35, 0.65, 0.04));
    let lemon = Paint::Gloss(rgb(0.95, 0.75, 0.04));
    Group::new([
        cone(foot, 1, 0.075, [0.07, 0.165], Paint::Gloss(rgb(0.8, 0.8, 0.78))),
        piece(-0.095, 0.105, 0.0, orange),
        piece(-0.025, 0.105, -0.075, red),
        piece(0.075, 0.105, -0.05, green),
        piece(0.06, 0.11, 0.06, red),
        piece(-0.005, 0.175, 0.0, orange),
        ellipsoid(foot + xyz(0.26, 0.038, -0.09), xyz(0.055, 0.038, 0.038), lemon),
    ])
}

fn chart() -> Group {
    let patches = |point: Vector| {
        let offset = (point - CHART_CORNER) * (1.0 / CHART_PATCH);
        texture::colour_chart(offset[0], offset[1])
    };
    let [x, y, z] = CHART_CORNER.0;
    let span = |from: f32, count: f32| [from - 0.02, from + count * CHART_PATCH + 0.02];
    let paint = Paint::Pattern(patches);
    Group::new([block(span(x, 6.0), span(y, 4.0), [z, z + 0.015], paint)])
}

fn bear() -> Group {
    let seat = xyz(1.3, 0.0, 3.68);
    let fur =
        Paint::Pattern(|p| rgb(0.8, 0.48, 0.2) * (0.8 + 0.3 * smooth(p[0] * 150.0, p[1] * 150.0)));
    let (pale, black) = (Paint::Matte(rgb(0.9, 0.8, 0.6)), Paint::Gloss(rgb(0.02, 0.02, 0.02)));
    let ribbon = Paint::Matte(rgb(0.8, 0.04, 0.04));
    let part = |x, y, z, half, paint| ellipsoid(seat + xyz(x, y, z), half, paint);
    let round = |x, y, z, radius, paint| ball(seat + xyz(x, y, z), radius, paint);
    let pair = |side: f32| {
        [
            round(side * 0.078, 0.44, 0.0, 0.036, fur),
            round(side * 0.036 - 0.03, 0.385, -0.085, 0.011, black),
            part(side * 0.125, 0.18, -0.04, xyz(0.042, 0.085, 0.05), fur),
            part(side * 0.09 - 0.02, 0.05, -0.12, xyz(0.052, 0.05, 0.11), fur),
        ]
    };
    let middle = [
        part(0.0, 0.14, 0.0, xyz(0.12, 0.15, 0.11), fur),
        part(0.0, 0.27, -0.01, xyz(0.085, 0.02, 0.085), ribbon),
        round(0.0, 0.36, 0.0, 0.098, fur),
        round(-0.03, 0.338, -0.078, 0.04, pale),
        round(-0.044, 0.35, -0.113, 0.013, black),
    ];
    Group::new(middle.into_iter().chain(pair(-1.0)).chain(pair(1.0)))
}

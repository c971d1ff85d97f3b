//! Surface patterns, by position in the room.

use super::noise::{cell, hash, smooth, within_cell};
use super::shape::Bounds;
use super::vector::{Colour, Vector, ease, rgb};

pub fn floorboards(point: Vector) -> Colour {
    let across = point[0] / 0.12;
    let along = point[2] / 1.1 + hash(cell(across), 3);
    let board = hash(cell(across), cell(along));
    let joint = within_cell(across) < 0.035 || within_cell(along) < 0.005;
    let colour = rgb(0.36, 0.19, 0.085).mix(rgb(0.56, 0.35, 0.17), board);
    colour * grain(point[2] + 9.0 * board, point[0]) * if joint { 0.3 } else { 1.0 }
}

pub fn walnut(point: Vector) -> Colour {
    rgb(0.36, 0.17, 0.07) * grain(point[0], point[1] + point[2])
}

fn grain(along: f32, across: f32) -> f32 {
    let wander = 5.0 * smooth(along * 2.5, across * 14.0);
    0.78 + 0.44 * smooth(along * 4.0, across * 150.0 + wander)
}

/// Striped paper above a dado rail, and painted boards below it.
pub fn wall(point: Vector) -> Colour {
    let along = point[0] + point[2];
    if point[1] < 0.09 || (0.66..0.7).contains(&point[1]) {
        rgb(0.8, 0.78, 0.72)
    } else if point[1] < 0.66 {
        let groove = within_cell(along / 0.1) < 0.06;
        rgb(0.62, 0.63, 0.58) * if groove { 0.55 } else { 1.0 }
    } else {
        let stripe = within_cell(along / 0.09) < 0.3;
        rgb(0.36, 0.52, 0.54) * if stripe { 1.16 } else { 1.0 }
    }
}

/// A flat-woven rug, with its origin at its centre.
pub fn rug(x: f32, z: f32, half: [f32; 2]) -> Colour {
    let (cream, rust, blue) = (rgb(0.62, 0.56, 0.42), rgb(0.42, 0.1, 0.05), rgb(0.1, 0.17, 0.27));
    let from_edge = (half[0] - x.abs()).min(half[1] - z.abs());
    let diamond =
        |size: f32| (within_cell(x / size) - 0.5).abs() + (within_cell(z / size) - 0.5).abs();
    let colour = match from_edge {
        ..0.02 | 0.1..0.12 => cream,
        ..0.1 if diamond(0.06) < 0.3 => cream,
        ..0.1 => rust,
        _ => match diamond(0.24) {
            ..0.1 => rust,
            0.2..0.26 | 0.47..0.53 | 0.88.. => blue.mix(cream, 0.55),
            _ => blue,
        },
    };
    colour * (0.88 + 0.24 * smooth(x * 220.0, z * 120.0))
}

/// Gilt bands and a title on the spine of the book that fills `bounds`.
pub fn binding(cloth: Colour, bounds: &Bounds, point: Vector) -> Colour {
    let offset = point - bounds.centre;
    let (across, up) = (offset[0] / bounds.half[0], offset[1] / bounds.half[1]);
    let band = (0.7..0.77).contains(&up.abs());
    let letter = hash(cell(point[1] * 130.0), cell(bounds.centre[0] * 500.0)) > 0.35;
    let title = across.abs() < 0.3 && (-0.1..0.5).contains(&up) && letter;
    let colour = if band || title { rgb(0.85, 0.68, 0.3) } else { cloth };
    colour * (0.35 + 0.65 * ease(1.15, 0.5, across.abs()))
}

/// A Siemens star, for judging resolution. Its radius is 1.
pub fn star(x: f32, y: f32) -> Colour {
    let ink = x * x + y * y < 1.0 && (24.0 * y.atan2(x)).sin() > 0.0;
    if ink { rgb(0.03, 0.03, 0.035) } else { rgb(0.85, 0.84, 0.8) }
}

/// Six by four patches, each one unit square: strong hues, pale hues, dark hues and greys.
pub fn colour_chart(x: f32, y: f32) -> Colour {
    const HUES: [Colour; 6] = [
        rgb(0.75, 0.03, 0.03),
        rgb(0.85, 0.65, 0.02),
        rgb(0.04, 0.5, 0.06),
        rgb(0.02, 0.5, 0.65),
        rgb(0.03, 0.07, 0.7),
        rgb(0.65, 0.05, 0.45),
    ];
    let in_patch = |value: f32, count: f32| {
        (0.0..count).contains(&value) && (0.09..0.91).contains(&within_cell(value))
    };
    if !(in_patch(x, 6.0) && in_patch(y, 4.0)) {
        return rgb(0.02, 0.02, 0.02);
    }
    let (column, white) = (x as usize, rgb(0.9, 0.9, 0.9));
    match cell(y) {
        3 => HUES[column],
        2 => HUES[(column + 2) % 6].mix(white, 0.3),
        1 => HUES[(column + 4) % 6].mix(HUES[(column + 5) % 6], 0.4) * 0.6,
        _ => white * 0.5f32.powi(cell(x)),
    }
}

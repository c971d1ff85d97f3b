//! The view from the window, painted by direction: sky, clouds, hills, fields and a tree.

use super::noise::{cell, fractal, hash, smooth, within_cell};
use super::vector::{Colour, Vector, ease, rgb};

const HAZE: Colour = rgb(1.9, 2.5, 3.3);

/// The signal in the middle exposure from `direction`.
pub fn view(direction: Vector) -> Colour {
    let forward = direction[2].max(0.1);
    let (x, y) = (direction[0] / forward, direction[1] / forward);
    tree(x, y).or_else(|| land(x, y)).unwrap_or_else(|| sky(x, y))
}

fn sky(x: f32, y: f32) -> Colour {
    let clear = HAZE.mix(rgb(0.42, 1.05, 3.1), ease(0.0, 0.22, y));
    let density = |y: f32| fractal(x * 9.0 + 3.4, y * 20.0 + 8.0, 5);
    let here = density(y);
    // A cloud is bright where there is less of it above.
    let lit = ease(-0.1, 0.1, here - density(y + 0.012));
    let cloud = rgb(2.0, 2.3, 3.0).mix(rgb(7.0, 6.8, 6.4), lit);
    clear.mix(cloud, ease(0.46, 0.66, here))
}

fn land(x: f32, y: f32) -> Option<Colour> {
    let meadow = -0.035 + 0.016 * (x * 11.0 + 2.0).sin();
    let fields = 0.012 + 0.014 * (x * 13.0 - 1.0).sin();
    if y < meadow {
        let grass = fractal(x * 90.0, y * 400.0, 3);
        return Some(rgb(0.5, 1.0, 0.14).mix(rgb(1.4, 1.7, 0.25), grass));
    }
    if y < meadow + 0.028 * (fractal(x * 70.0, 2.0, 3) - 0.25) {
        return Some(rgb(0.2, 0.5, 0.2) * (0.4 + 1.2 * smooth(x * 330.0, y * 330.0)));
    }
    if y < fields {
        let (across, away) = (x * 13.0 + y * 45.0, (fields - y).sqrt() * 17.0);
        let crop = rgb(0.6, 1.25, 0.35).mix(rgb(2.3, 2.0, 0.5), hash(cell(across), cell(away)));
        let hedge = within_cell(across) < 0.05 || within_cell(away) < 0.12;
        return Some(if hedge { rgb(0.35, 0.75, 0.4) } else { crop });
    }
    let hills = [(0.0, 0.07, rgb(0.45, 0.85, 0.85)), (0.01, 0.14, rgb(0.7, 1.05, 1.75))];
    hills.into_iter().find_map(|(foot, height, colour)| {
        let ridge = foot + height * fractal(x * 11.0 + height * 90.0, 0.5, 5);
        let slopes = 0.75 + 0.5 * fractal(x * 70.0, y * 60.0, 3);
        (y < ridge).then(|| (colour * slopes).mix(HAZE, 0.3 * ease(ridge, 0.0, y)))
    })
}

fn tree(x: f32, y: f32) -> Option<Colour> {
    let (across, up) = (x + 0.07, y - 0.065);
    let from_crown = (across * across + 0.8 * up * up).sqrt();
    if from_crown > 0.16 {
        return None;
    }
    let leaves = |y: f32| fractal(x * 55.0, y * 60.0, 4);
    if from_crown < 0.042 + 0.052 * leaves(y) {
        let lit = ease(-0.15, 0.25, leaves(y) - leaves(y + 0.005) + up + across);
        return Some(rgb(0.07, 0.22, 0.07).mix(rgb(0.9, 1.45, 0.2), lit));
    }
    let trunk = up < 0.0 && (across + 0.003 * (y * 50.0).sin()).abs() < 0.004 - 0.025 * up;
    trunk.then_some(rgb(0.26, 0.18, 0.11))
}

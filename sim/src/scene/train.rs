//! The toy train, which shunts to and fro across the rug and so never leaves the frame.

use super::noise::within_cell;
use super::vector::{Colour, Vector, rgb, xyz};
use super::world::{Group, Paint, Solid, ball, block, cone};

/// The middle of its run, on top of the rails.
pub const MIDPOINT: Vector = xyz(0.33, 0.02, 2.5);
/// How far it runs to each side.
pub const TRAVEL: f64 = 0.36;
/// Much faster than a real toy, so that ghosts show in a thumbnail.
const FRAMES_A_RETURN_TRIP: f64 = 16.0;
const HALF_GAUGE: f32 = 0.085;

const RED: Paint = Paint::Gloss(rgb(0.72, 0.05, 0.035));
const GREEN: Paint = Paint::Gloss(rgb(0.06, 0.5, 0.16));
const YELLOW: Paint = Paint::Gloss(rgb(0.9, 0.62, 0.05));
const BLUE: Paint = Paint::Gloss(rgb(0.06, 0.25, 0.75));
const CREAM: Paint = Paint::Gloss(rgb(0.85, 0.8, 0.68));
const IRON: Paint = Paint::Gloss(rgb(0.09, 0.09, 0.1));

/// The train `frame` frame intervals from the start. It passes the midpoint at 1.
pub fn at_frame(frame: f64) -> Vec<Group> {
    let phase = std::f64::consts::TAU * (frame - 1.0) / FRAMES_A_RETURN_TRIP;
    left_of_midpoint((TRAVEL * phase.sin()) as f32)
}

pub fn left_of_midpoint(metres: f32) -> Vec<Group> {
    let origin = MIDPOINT - Vector::along(0, metres);
    let place = |mut solids: Vec<Solid>| {
        for solid in &mut solids {
            solid.bounds.centre = solid.bounds.centre + origin;
        }
        solids
    };
    let (engine_axles, wagon_axles) =
        ([(-0.35, 0.048), (-0.235, 0.048), (-0.07, 0.08)], [(0.16, 0.048), (0.36, 0.048)]);
    vec![
        Group::new(place(engine())),
        Group::new(place(wagon())),
        Group::shadowless(place(wheels(&engine_axles))),
        Group::shadowless(place(wheels(&wagon_axles))),
    ]
}

fn across(half: f32) -> [f32; 2] {
    [-half, half]
}

fn engine() -> Vec<Solid> {
    let pillar = |x: f32, z: f32| block([x, x + 0.028], [0.22, 0.31], [z, z + 0.02], RED);
    let band = |x| cone(xyz(x, 0.165, 0.0), 0, 0.014, [0.075; 2], YELLOW);
    vec![
        block([-0.43, 0.04], [0.05, 0.095], across(0.075), BLUE),
        cone(xyz(-0.4, 0.165, 0.0), 0, 0.26, [0.072; 2], GREEN),
        band(-0.402),
        band(-0.28),
        ball(xyz(-0.405, 0.175, 0.0), 0.028, CREAM),
        cone(xyz(-0.335, 0.22, 0.0), 1, 0.115, [0.02, 0.042], RED),
        cone(xyz(-0.335, 0.335, 0.0), 1, 0.02, [0.046, 0.036], YELLOW),
        ball(xyz(-0.215, 0.24, 0.0), 0.034, YELLOW),
        block([-0.15, 0.02], [0.095, 0.22], across(0.078), RED),
        pillar(-0.15, -0.078),
        pillar(-0.008, -0.078),
        pillar(-0.15, 0.058),
        pillar(-0.008, 0.058),
        block([-0.17, 0.04], [0.31, 0.335], across(0.092), YELLOW),
    ]
}

fn wagon() -> Vec<Solid> {
    vec![
        block([0.04, 0.09], [0.06, 0.08], across(0.012), IRON),
        block([0.09, 0.43], [0.055, 0.155], across(0.078), YELLOW),
        block([0.11, 0.21], [0.155, 0.255], across(0.05), BLUE),
        cone(xyz(0.16, 0.255, 0.0), 1, 0.075, [0.05, 0.002], CREAM),
        ball(xyz(0.272, 0.205, 0.0), 0.055, RED),
        cone(xyz(0.375, 0.155, 0.0), 1, 0.125, [0.042; 2], GREEN),
    ]
}

/// A wheel on the near rail for each x and radius; the far ones would be hidden.
fn wheels(axles: &[(f32, f32)]) -> Vec<Solid> {
    let wheel = |&(x, radius): &(f32, f32)| {
        let disc = |share: f32, proud: f32, paint| {
            let face = xyz(x, radius, -HALF_GAUGE - proud);
            cone(face, 2, 0.02, [radius * share; 2], paint)
        };
        [disc(1.0, 0.012, IRON), disc(0.78, 0.014, CREAM), disc(0.3, 0.022, RED)]
    };
    axles.iter().flat_map(wheel).collect()
}

pub fn track() -> Group {
    let (length, z) = ([-4.0, 1.9], MIDPOINT[2]);
    let beech = Paint::Matte(rgb(0.6, 0.42, 0.22));
    let rail = |z: f32| block(length, [0.0, MIDPOINT[1]], [z - 0.01, z + 0.01], beech);
    let bed = [z - HALF_GAUGE, z + HALF_GAUGE];
    Group::shadowless([
        rail(bed[0]),
        rail(bed[1]),
        block(length, [0.0, 0.01], bed, Paint::Pattern(sleepers)),
    ])
}

fn sleepers(point: Vector) -> Colour {
    let sleeper = within_cell(point[0] / 0.07) < 0.5;
    rgb(0.4, 0.26, 0.13) * if sleeper { 1.0 } else { 0.3 }
}

//! The bookcase left of the window.

use super::noise::hash;
use super::texture;
use super::vector::{Colour, rgb};
use super::walls::BACK;
use super::world::{Group, Paint, Solid, block};

const SIDES: [f32; 2] = [-1.85, -1.06];
const FRONT: f32 = BACK - 0.28;
const SHELVES: i32 = 6;
const SHELF_PITCH: f32 = 0.32;
const PLINTH: f32 = 0.07;
const BOARD: f32 = 0.028;
const CLOTHS: [Colour; 7] = [
    rgb(0.6, 0.05, 0.04),
    rgb(0.05, 0.16, 0.5),
    rgb(0.06, 0.35, 0.15),
    rgb(0.8, 0.5, 0.06),
    rgb(0.75, 0.7, 0.58),
    rgb(0.04, 0.4, 0.48),
    rgb(0.3, 0.07, 0.22),
];

pub fn groups() -> Vec<Group> {
    let books = (0..SHELVES).map(|shelf| Group::shadowless(books(shelf)));
    books.chain([carcass()]).collect()
}

fn shelf_top(shelf: i32) -> f32 {
    PLINTH + SHELF_PITCH * shelf as f32
}

fn carcass() -> Group {
    let wood = Paint::Pattern(texture::walnut);
    let (height, depth) = ([0.0, shelf_top(SHELVES)], [FRONT, BACK]);
    let sides = SIDES.map(|x| block([x - BOARD, x], height, [FRONT - 0.005, BACK], wood));
    let shelf = |top: f32| block([SIDES[0], SIDES[1] - BOARD], [top - BOARD, top], depth, wood);
    let dark = Paint::Matte(rgb(0.05, 0.028, 0.015));
    let back = block([SIDES[0], SIDES[1] - BOARD], height, [BACK - 0.05, BACK], dark);
    let shelves = (0..=SHELVES).map(shelf_top).map(shelf);
    Group::new(shelves.chain(sides).chain([back]))
}

fn books(shelf: i32) -> Vec<Solid> {
    let (mut books, mut right) = (Vec::new(), SIDES[1] - BOARD);
    loop {
        let draw = |property: i32| hash(books.len() as i32 + 1, 4 * shelf + property);
        let left = right - 0.028 - 0.03 * draw(0);
        if left < SIDES[0] {
            return books;
        }
        let height = [shelf_top(shelf), shelf_top(shelf) + 0.18 + 0.085 * draw(1)];
        let depth = [FRONT + 0.01 + 0.025 * draw(2), BACK];
        let cloth = CLOTHS[(draw(3) * CLOTHS.len() as f32) as usize];
        books.push(block([left, right], height, depth, Paint::Binding(cloth)));
        right = left;
    }
}

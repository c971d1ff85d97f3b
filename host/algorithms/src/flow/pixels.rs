//! From a vector for each cell to one for each pixel.
//!
//! Within one motion the vectors are interpolated. Where motions meet, each pixel takes the one
//! that fits its nearest neighbours best, which puts the break on the moving thing's outline.

use hdrcam_model::Image;
use rayon::prelude::*;

use super::blind::{Pinned, is_far};
use super::field::{Fixed, fixed};
use super::picture::{PATCH, Pair};
use super::search::whole;
use super::{CELL, Vector, apart, around};
use crate::vector::vectorised;

/// A cell chooses among at most this many motions, from the cells up to this far away.
const MOST_RIVALS: usize = 6;
const REACH: usize = 2;
/// Vectors within this many pixels belong to one motion.
const SAME: f32 = 1.5;
/// The pixel itself counts this many times more than each of the nine around it.
const CENTRE: u32 = 4;
/// A neighbour's vector must fit better than the cell's own by this many standard deviations.
const LOYALTY: f32 = 0.3;

/// One cell's pixels.
type Block<T> = [[T; CELL]; CELL];

pub(super) fn choose(
    pair: &Pair,
    vectors: &Image<Vector>,
    pinned: &Image<Option<Pinned>>,
) -> Image<Fixed> {
    let ((width, height), (across, down)) = (pair.sharp[0].size, vectors.size());
    let mut field = vec![[0; 2]; width * height];
    field.par_chunks_mut(CELL * width).enumerate().for_each(|(y, rows)| {
        let near = |at: usize, side: usize| at.saturating_sub(REACH)..side.min(at + REACH + 1);
        let is_moving = |x: usize| near(y, down).any(|y| vectors.at(x, y) != [0.0; 2]);
        let (is_moving, mut rivals) = (Vec::from_iter((0..across).map(is_moving)), Vec::new());
        for x in (0..across).filter(|&x| is_moving[near(x, across)].contains(&true)) {
            rivals.clear();
            for (u, v) in (0..=REACH).flat_map(|reach| around(vectors, (x, y), reach)) {
                let theirs = vectors.at(u, v);
                if rivals.len() < MOST_RIVALS && rivals.iter().all(|&own| apart(own, theirs) > SAME)
                {
                    rivals.push(theirs);
                }
            }
            let mut block = interpolated(vectors, (x, y));
            if rivals.len() > 1 {
                let is_pinned = around(pinned, (x, y), 1).any(|(u, v)| pinned.at(u, v).is_some());
                vectorised!(contest(pair, (x, y), &rivals, is_pinned, &mut block));
            }
            for (row, vectors) in rows.chunks_mut(width).zip(block) {
                row[CELL * x..]
                    .iter_mut()
                    .zip(vectors)
                    .for_each(|(to, vector)| *to = fixed(vector));
            }
        }
    });
    Image::new(width, height, field)
}

/// Gives each pixel the rival that fits it best. The first is the cell's own, as `block` has it.
#[inline(always)]
fn contest(
    pair: &Pair,
    cell: (usize, usize),
    rivals: &[Vector],
    is_pinned: bool,
    block: &mut Block<Vector>,
) {
    let loyalty = (LOYALTY * pair.scale.deviation * (4 * (9 + CENTRE)) as f32) as u32;
    let mut least = [[u32::MAX; CELL]; CELL];
    for (rank, &rival) in rivals.iter().enumerate() {
        let Some(costs) = costs(pair, cell, rival) else { continue };
        let is_barred = is_pinned && is_far(rival);
        for (y, x) in (0..CELL * CELL).map(|i| (i / CELL, i % CELL)) {
            let cost = costs[y][x] + if rank == 0 { 0 } else { loyalty };
            let is_blind = || pair.is_blind(pair.sharp[0].at(CELL * cell.0 + x, CELL * cell.1 + y));
            if cost < least[y][x] && !(is_barred && is_blind()) {
                least[y][x] = cost;
                block[y][x] = if rank == 0 { block[y][x] } else { rival };
            }
        }
    }
}

/// Between a cell's vector and those of its neighbours that belong to the same motion.
fn interpolated(vectors: &Image<Vector>, (x, y): (usize, usize)) -> Block<Vector> {
    let own = vectors.at(x, y);
    let near = |at: usize, side: usize| [at.saturating_sub(1), at, (at + 1).min(side - 1)];
    let spread = |[before, own, after]: [Vector; 3]| {
        let toward = |to: Vector, part: f32| {
            [own[0] + part * (to[0] - own[0]), own[1] + part * (to[1] - own[1])]
        };
        [toward(before, 0.375), toward(before, 0.125), toward(after, 0.125), toward(after, 0.375)]
    };
    let rows = near(y, vectors.height()).map(|v| {
        let alike = |u: usize| {
            Some(vectors.at(u, v)).filter(|&theirs| apart(theirs, own) <= SAME).unwrap_or(own)
        };
        spread(near(x, vectors.width()).map(alike))
    });
    let columns: Block<Vector> =
        std::array::from_fn(|u| spread([rows[0][u], rows[1][u], rows[2][u]]));
    std::array::from_fn(|v| std::array::from_fn(|u| columns[u][v]))
}

/// How badly `vector` fits the nine pixels around each of a cell's.
#[inline(always)]
fn costs(pair: &Pair, cell: (usize, usize), vector: Vector) -> Option<Block<u32>> {
    let [anchor, other] = &pair.sharp;
    let starts = [anchor.patch(cell, [0; 2])?, other.patch(cell, whole(vector))?];
    let mut own = [[0_u32; PATCH]; CELL + 2];
    for (y, row) in own.iter_mut().enumerate() {
        let down = (y + 1) * anchor.stride;
        let (ours, theirs) = (
            &anchor.pixels[starts[0] + down..][..PATCH],
            &other.pixels[starts[1] + down..][..PATCH],
        );
        for x in 0..PATCH {
            let byte = |c: usize| u32::from(ours[x][c].abs_diff(theirs[x][c]));
            row[x] = byte(0) + byte(1) + byte(2) + byte(3);
        }
    }
    let mut costs = [[0; CELL]; CELL];
    for y in 0..CELL {
        let column = |x: usize| own[y][x] + own[y + 1][x] + own[y + 2][x];
        for x in 0..CELL {
            costs[y][x] =
                column(x + 1) + column(x + 2) + column(x + 3) + CENTRE * own[y + 1][x + 2];
        }
    }
    Some(costs)
}

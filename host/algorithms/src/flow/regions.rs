//! Keeps a motion only if a whole region moves together, and its detail shows that.

use hdrcam_model::Image;

use super::fine::{Fit, Verdict};
use super::{CELL, Vector, apart};

/// Neighbouring cells whose vectors are within this many pixels move together.
const TOGETHER: f32 = 1.5;
/// A region needs this many cells that clearly moved, and more for a longer way, since that
/// passes more chance likenesses.
const WITNESSES: f32 = 12.0;
const WITNESSES_PER_PIXEL: f32 = 0.3;
/// A cell that moved by less than a pixel counts this much: blur moves a bright edge as far.
const SLIGHT: f32 = 0.2;
/// They must also be this share of it.
const WITNESS_SHARE: f32 = 0.05;

/// Each cell's vector, or none.
pub(super) fn trusted(fits: &Image<Fit>) -> Image<Vector> {
    let (cells, mut vectors) = (fits.pixels(), vec![[0.0; 2]; fits.pixels().len()]);
    let owners = owners(fits);
    // What is hidden in the other exposure often looks like something else there, which has a
    // better match of its own.
    let is_witness = |&&i: &&usize| {
        let is_outdone = |owner: &Fit| {
            apart(owner.vector, cells[i].vector) > CELL as f32 && owner.misfit < cells[i].misfit
        };
        cells[i].verdict == Verdict::Moved
            && is_coherent(fits, i)
            && target(fits, i).is_some_and(|target| !is_outdone(&cells[owners[target]]))
    };
    let weight = |&i: &usize| if apart(cells[i].vector, [0.0; 2]) < 1.0 { SLIGHT } else { 1.0 };
    let is_moving = |i: usize| cells[i].vector != [0.0; 2] && cells[i].verdict != Verdict::Wrong;
    let is_joined = |a: usize, b: usize| apart(cells[a].vector, cells[b].vector) <= TOGETHER;
    for_each_region(fits.size(), is_moving, is_joined, |region| {
        let count = region.iter().filter(is_witness).map(weight).sum::<f32>();
        let length = apart(cells[region[0]].vector, [0.0; 2]);
        if count
            >= (WITNESSES + WITNESSES_PER_PIXEL * length).max(WITNESS_SHARE * region.len() as f32)
        {
            region.iter().for_each(|&i| vectors[i] = cells[i].vector);
        }
    });
    Image::new(fits.width(), fits.height(), vectors)
}

/// The cell that `vector` takes cell `i` to, if that is in the picture.
pub(super) fn moved_cell(
    i: usize,
    [dx, dy]: Vector,
    (width, height): (usize, usize),
) -> Option<usize> {
    let along = |at: usize, by: f32, side: usize| {
        let place = at as f32 + by / CELL as f32 + 0.5;
        (0.0..side as f32).contains(&place).then_some(place as usize)
    };
    Some(along(i / width, dy, height)? * width + along(i % width, dx, width)?)
}

/// Whether the cells beyond cell `i`'s patch move much as it does. When the light changes, clipped
/// parts grow or shrink, and their edges seem to move a little in all directions.
fn is_coherent(fits: &Image<Fit>, i: usize) -> bool {
    const AWAY: f32 = 3.0 * CELL as f32;
    let own = fits.pixels()[i].vector;
    let length = apart(own, [0.0; 2]);
    let sides = [[AWAY, 0.0], [-AWAY, 0.0], [0.0, AWAY], [0.0, -AWAY]];
    let cells = sides.into_iter().filter_map(|by| moved_cell(i, by, fits.size()));
    let is_unlike = |&j: &usize| apart(fits.pixels()[j].vector, own) > length / 2.0;
    length > AWAY / 2.0 || cells.filter(is_unlike).count() <= 1
}

fn target(fits: &Image<Fit>, i: usize) -> Option<usize> {
    moved_cell(i, fits.pixels()[i].vector, fits.size())
}

/// For each cell of the other exposure that any goes to, the one that fits it best.
fn owners(fits: &Image<Fit>) -> Vec<usize> {
    let (cells, mut owners) = (fits.pixels(), vec![usize::MAX; fits.pixels().len()]);
    for (i, cell) in cells.iter().enumerate() {
        if let Some(target) = target(fits, i)
            && cells.get(owners[target]).is_none_or(|owner| cell.misfit < owner.misfit)
        {
            owners[target] = i;
        }
    }
    owners
}

/// The places left of, right of, above and below place `i`, where there are any.
pub(super) fn beside(i: usize, (width, height): (usize, usize)) -> impl Iterator<Item = usize> {
    let (x, y) = (i % width, i / width);
    [
        (x > 0, i.wrapping_sub(1)),
        (x + 1 < width, i + 1),
        (y > 0, i.wrapping_sub(width)),
        (y + 1 < height, i + width),
    ]
    .into_iter()
    .filter_map(|(is_there, place)| is_there.then_some(place))
}

/// Visits each largest set of members that are joined from neighbour to neighbour.
pub(super) fn for_each_region(
    size: (usize, usize),
    is_member: impl Fn(usize) -> bool,
    is_joined: impl Fn(usize, usize) -> bool,
    mut visit: impl FnMut(&[usize]),
) {
    let mut is_left: Vec<_> = (0..size.0 * size.1).map(is_member).collect();
    let mut region = Vec::new();
    for first in 0..is_left.len() {
        if !std::mem::take(&mut is_left[first]) {
            continue;
        }
        region.clear();
        region.push(first);
        let mut done = 0;
        while let Some(&i) = region.get(done) {
            for next in beside(i, size) {
                if is_left[next] && is_joined(i, next) {
                    is_left[next] = false;
                    region.push(next);
                }
            }
            done += 1;
        }
        visit(&region);
    }
}

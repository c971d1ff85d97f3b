//! Spreads what is sure about a weight as far as the next edge (section 3.3).

use hdrcam_model::Image;

use super::super::grown::grown;
use super::reduced::{CENTRE, Reduced};
use crate::vector::{max, min};

/// Lischinski's λ and ε, for gradients in stops.
const SMOOTHNESS: f32 = 0.2;
const FLATTEST: f32 = 0.002;
/// The radius by which ghosts are closed and sure regions opened.
const RADIUS: usize = 3;

/// From 0 for the background to 1 for a ghost. `shares` below and above the two limits are sure.
pub(super) fn doubt(shares: &Image<f32>, [low, high]: [f32; 2], exposure: &Reduced) -> Image<f32> {
    let ghosts = grown(&shares.map(|&share| f32::from(share < low)), RADIUS + 1, max);
    let ghosts = grown(&ghosts, RADIUS, min);
    let background =
        grown(&grown(&shares.map(|&share| f32::from(share > high)), RADIUS, min), RADIUS, max);
    let (width, height) = shares.size();
    let sure = Image::from_fn(width, height, |x, y| max(ghosts.at(x, y), background.at(x, y)));
    let guide =
        Image::from_rows(width, height, |y| exposure.line(&exposure.log[1], y, CENTRE).to_vec());

    // The quadratic is minimised along rows and columns in turn (Min et al. 2014).
    let mut planes =
        (Image::from_fn(width, height, |x, y| [ghosts.at(x, y), sure.at(x, y)]), guide);
    for strength in [1.0, 1.0, 0.25, 0.25] {
        let (values, guide) = &mut planes;
        for (y, row) in values.pixels_mut().chunks_mut(guide.width()).enumerate() {
            smooth(row, guide.row(y), strength * SMOOTHNESS);
        }
        planes = (transposed(values), transposed(guide));
    }
    Image::from_fn(width, height, |x, y| {
        let [ghost, total] = planes.0.at(x, y);
        let spread = ghost / (total + 1e-6);
        max(ghosts.at(x, y), spread * (1.0 - background.at(x, y)))
    })
}

/// Solves the tridiagonal system of one line.
fn smooth(values: &mut [[f32; 2]], guide: &[f32], strength: f32) {
    let link = |two: &[f32]| strength / ((two[1] - two[0]).abs() + FLATTEST);
    let mut links: Vec<_> = guide.windows(2).map(link).chain([0.0]).collect();
    let (mut before, mut carried, mut last) = (0.0, 0.0, [0.0; 2]);
    for (value, link) in values.iter_mut().zip(&mut links) {
        let pivot = 1.0 + *link + before * (1.0 - carried);
        // The floor keeps long tails away from denormal numbers.
        last = [0, 1].map(|i| max((value[i] + before * last[i]) / pivot, 1e-20));
        (before, carried) = (*link, *link / pivot);
        (*value, *link) = (last, carried);
    }
    for (value, link) in values.iter_mut().zip(links).rev() {
        last = [0, 1].map(|i| value[i] + link * last[i]);
        *value = last;
    }
}

fn transposed<P: Copy + Default + Send + Sync>(image: &Image<P>) -> Image<P> {
    Image::from_rows(image.height(), image.width(), |x| {
        (0..image.height()).map(|y| image.at(x, y)).collect()
    })
}

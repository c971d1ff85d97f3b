//! Grosch's prediction of colours (2006, section 3.2), and his choice of reference.
//!
//! A colour is predicted from a neighbouring exposure through the response. His threshold was
//! the user's. Ours is the noise at that code, and is applied to a mean along the line.

use hdrcam_model::{Bracket, Image, Recipe};
use rayon::prelude::*;

use super::disagreement::Comparer;
use super::readings::Reader;
use crate::vector::vectorised;

/// A penalty of this much is a mean difference of 1.5 standard deviations.
pub(super) const MISPREDICTED: f32 = 3.0;
/// Errors spread this far, to take in the parts of a thing that look like its background.
const SPREAD: usize = 2;
/// log2 of the signal of his dark limit, which is code 20 of 255 in sRGB.
const DARK: f64 = -7.2;
/// About this many rows decide the reference.
const ROWS_COUNTED: usize = 400;

/// The pixels at which some exposure is not as its neighbour predicts.
pub(super) fn errors(reader: &Reader) -> Image<bool> {
    let (width, height) = reader.bracket.size();
    let mut found = vec![false; width * height];
    let room = || (reader.rows(), Comparer::new(width));
    found.par_chunks_mut(width).enumerate().with_min_len(16).for_each_init(
        room,
        |(rows, comparer), (y, errors)| {
            reader.read_all(y, rows);
            vectorised!(for pair in rows.windows(2) {
                let penalties = comparer.penalties(&pair[0], &pair[1]);
                errors
                    .iter_mut()
                    .zip(penalties)
                    .for_each(|(error, &penalty)| *error |= penalty > MISPREDICTED);
            });
        },
    );
    Image::from_rows(width, height, |y| {
        let mut errors = vec![false; width];
        for row in found.chunks(width).take(y + SPREAD + 1).skip(y.saturating_sub(SPREAD)) {
            errors.iter_mut().zip(row).for_each(|(error, found)| *error |= found);
        }
        errors
    })
}

/// The exposure with the fewest dark and clipped pixels among the `errors`. Of equals, it is the
/// nearest to the recipe's reference.
pub fn best_reference(bracket: &Bracket, recipe: &Recipe, errors: &Image<bool>) -> usize {
    let reader = Reader::new(bracket, recipe);
    let badly_exposed = |k: usize| {
        let (mut row, mut count) = (reader.row(), 0);
        for y in (0..errors.height()).step_by(errors.height().div_ceil(ROWS_COUNTED)) {
            reader.read(k, y, &mut row);
            let is_bad = |x: usize| {
                row.is_clipped(x) || reader.curves[usize::from(row.brightest[x])].log_signal < DARK
            };
            count += (0..errors.width()).filter(|&x| errors.at(x, y) && is_bad(x)).count();
        }
        (count, k.abs_diff(recipe.reference), k)
    };
    (0..reader.count())
        .into_par_iter()
        .map(badly_exposed)
        .min()
        .map_or(recipe.reference, |best| best.2)
}

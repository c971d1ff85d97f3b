//! The reference: the equations in floating point, for any number of exposures.

mod adaptive;
mod debayer;
mod hat;
mod readings;
mod tone;

pub use debayer::{Debayered, debayer_at, pixel_at};
pub use tone::{HEADROOM, tone_map};

use crate::{Bracket, Deghost, Image, Merged, Recipe, RecipeError};
use readings::{Reader, Reading};

/// Whether the paper's weights are for each channel or for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaperWeights {
    /// One weight for each channel, as published.
    Published,
    /// One weight for each pixel, as in the core.
    Shared,
}

/// One merged pixel before white balance.
#[derive(Clone, Copy, Default)]
struct Blended {
    log_radiance: [f64; 3],
    dominant: u8,
}

/// Merges and tone-maps `bracket`.
pub fn merge(
    bracket: &Bracket,
    recipe: &Recipe,
    paper: PaperWeights,
) -> Result<Merged, RecipeError> {
    let shutters = bracket.shutters();
    recipe.check(bracket.bits(), shutters.len())?;
    let reader = Reader::new(bracket, recipe);
    // Balancing would tint a clipped highlight, so all channels stop where the first one clips.
    let ceiling = recipe.least_gain() / shutters[0].seconds();
    let balance = |pixel: Blended| {
        let channel = |c: usize| pixel.log_radiance[c].exp2() * recipe.white_balance[c];
        let radiance = [0, 1, 2].map(|c| channel(c).min(ceiling) as f32);
        (radiance, pixel.dominant)
    };
    let (width, height) = bracket.size();
    let merged = Image::from_rows(width, height, |y| {
        let row = reader.row(y);
        let pixels = row.chunks(shutters.len());
        let blended = match (recipe.deghost, paper) {
            (Deghost::Adaptive, _) => adaptive::merge_row(&row, &shutters, recipe.reference),
            (Deghost::None, _) => pixels.map(|pixel| hat::shared(pixel, None)).collect(),
            (Deghost::Paper, PaperWeights::Shared) => {
                pixels.map(|pixel| hat::shared(pixel, Some(recipe.reference))).collect()
            }
            (Deghost::Paper, PaperWeights::Published) => {
                pixels.map(|pixel| hat::published(pixel, recipe.reference)).collect()
            }
        };
        Vec::into_iter(blended).map(balance).collect()
    });
    let radiance = merged.map(|pixel| pixel.0);
    Ok(Merged {
        picture: tone_map(&radiance, &recipe.tone, recipe.darkest_average(bracket)),
        radiance,
        dominant: merged.map(|pixel| pixel.1),
    })
}

/// Bouderbane eq. 5: the weighted mean of the exposures' log radiances.
fn blend(pixel: &[Reading], weights: impl Iterator<Item = f64>) -> Blended {
    let (mut sums, mut total, mut largest, mut dominant) = ([0.0; 3], 0.0, 0.0, 0);
    for (k, (reading, weight)) in pixel.iter().zip(weights).enumerate() {
        sums = [0, 1, 2].map(|c| sums[c] + weight * reading.log_radiance[c]);
        total += weight;
        if weight > largest {
            (largest, dominant) = (weight, k as u8);
        }
    }
    Blended { log_radiance: sums.map(|sum| sum / total), dominant }
}

//! Merges a bracket on the host, a row at a time on all threads.
//!
//! [`prepare`] finds the response, the camera's motion and the noise. [`merge`] then computes what
//! [`hdrcam_model::float`] defines, in vectors of 32-bit floats, and has further ghost removers.

mod blend;
mod debayer;
mod density;
mod disagreement;
mod error_map;
mod grown;
mod predict;
mod prepare;
mod readings;
mod retouch;
mod weighting;

use hdrcam_model::float::{self, PaperWeights};
use hdrcam_model::{Bracket, Deghost, Image, Radiance, Recipe, RecipeError};
use rayon::prelude::*;

use blend::Penalties;
pub use debayer::debayered;
pub use error_map::error_map;
pub use predict::best_reference;
pub use prepare::{Alignment, Event, Preparation, Prepared, ResponseChoice, prepare};
use readings::Reader;
pub use retouch::{Mask, Retoucher, mask_of_picture, picture_of_mask};
pub use weighting::Weighting;

/// How moving things are dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ghosts {
    /// As the core does.
    Core(Deghost),
    /// Grosch (2006): where a colour is not as predicted, only what agrees with the reference counts.
    Predict,
    /// Pedone and Heikkilä (2008): what most exposures show counts. It needs no reference.
    Density,
    /// Khan, Akyüz and Reinhard (2006), which that improves on.
    Khan,
}

impl Ghosts {
    /// Every one.
    pub const ALL: [Self; 6] = [
        Self::Core(Deghost::None),
        Self::Core(Deghost::Paper),
        Self::Core(Deghost::Adaptive),
        Self::Predict,
        Self::Density,
        Self::Khan,
    ];

    /// What the command line calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Core(Deghost::None) => "none",
            Self::Core(Deghost::Paper) => "paper",
            Self::Core(_) => "adaptive",
            Self::Predict => "predict",
            Self::Density => "density",
            Self::Khan => "khan",
        }
    }
}

/// A bracket's radiance.
#[derive(Clone, Debug, PartialEq)]
pub struct Blend {
    /// White-balanced.
    pub radiance: Radiance,
    /// For each pixel, the exposure with the largest weight.
    pub dominant: Image<u8>,
}

/// Merges with `ghosts` in place of the recipe's `deghost`. Without a `weighting`, each remover
/// has its own; the paper's always has.
pub fn merge(
    bracket: &Bracket,
    recipe: &Recipe,
    ghosts: Ghosts,
    weighting: Option<Weighting>,
) -> Result<Blend, RecipeError> {
    recipe.check(bracket.bits(), bracket.exposures().len())?;
    let reader = Reader::new(bracket, recipe);
    let (usual, penalties) = match ghosts {
        Ghosts::Core(Deghost::Adaptive) => (Weighting::Noise, Penalties::Chained),
        Ghosts::Core(Deghost::None) => (Weighting::Hat, Penalties::None),
        Ghosts::Core(deghost) => {
            let merged = float::merge(
                bracket,
                &Recipe { deghost, ..recipe.clone() },
                PaperWeights::Published,
            )?;
            return Ok(Blend { radiance: merged.radiance, dominant: merged.dominant });
        }
        Ghosts::Predict => (Weighting::Noise, Penalties::Predicted(predict::errors(&reader))),
        Ghosts::Density => (Weighting::Noise, Penalties::Maps(density::pedone(&reader))),
        Ghosts::Khan => (Weighting::Hat, Penalties::Maps(density::khan(&reader))),
    };
    Ok(blend::blend(&reader, weighting.unwrap_or(usual), &penalties))
}

/// Mixes each pixel's channels by `matrix`. What would be negative is black.
pub fn convert_colours(pixels: &mut [[f32; 3]], matrix: &[[f64; 3]; 3]) {
    let matrix = matrix.map(|row| row.map(|k| k as f32));
    let mixed =
        |[r, g, b]: [f32; 3]| matrix.map(|row| (row[0] * r + row[1] * g + row[2] * b).max(0.0));
    pixels.par_iter_mut().with_min_len(1 << 12).for_each(|pixel| *pixel = mixed(*pixel));
}

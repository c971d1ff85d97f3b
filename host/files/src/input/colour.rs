//! What a file says about the colours of its codes.

use hdrcam_model::{Recipe, Response};
use moxcms::ColorProfile;

/// A profile this near to sRGB is sRGB, rounded another way.
const SAME_AS_SRGB: f64 = 0.005;

/// The default is sRGB.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Colour {
    /// They are a sensor's own, in proportion to light.
    pub is_linear: bool,
    /// The gains that the camera chose.
    pub white_balance: Option<[f64; 3]>,
    /// From its white-balanced colours to those of sRGB, by rows.
    pub matrix: Option<[[f64; 3]; 3]>,
}

impl Colour {
    /// Only an ICC profile's primaries are read. Its curve is seldom the camera's response.
    pub(super) fn of_profile(bytes: &[u8]) -> Self {
        let profile =
            ColorProfile::new_from_slice(bytes).ok().filter(ColorProfile::is_matrix_shaper);
        let matrix = profile.map(|profile| profile.transform_matrix(&ColorProfile::new_srgb()).v);
        let differs = |matrix: &[[f64; 3]; 3]| {
            (0..9).any(|i| (matrix[i / 3][i % 3] - f64::from(i % 4 == 0)).abs() > SAME_AS_SRGB)
        };
        Self { matrix: matrix.filter(differs).filter(is_plausible), ..Self::default() }
    }

    /// `recipe` with this response and white balance.
    pub fn applied_to(&self, recipe: Recipe) -> Recipe {
        let response = if self.is_linear { Response::Linear } else { recipe.response };
        Recipe {
            response,
            white_balance: self.white_balance.unwrap_or(recipe.white_balance),
            ..recipe
        }
    }
}

/// No camera's matrix is past what the core holds.
pub(super) fn is_plausible(matrix: &[[f64; 3]; 3]) -> bool {
    matrix.as_flattened().iter().all(|k| k.abs() <= 7.0)
}

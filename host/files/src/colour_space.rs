//! Primaries, white points and the matrices between them.

use hdrcam_model::Radiance;
use moxcms::Matrix3d;
use rayon::prelude::*;

/// By rows.
pub(crate) type Matrix = [[f64; 3]; 3];

/// From XYZ to the cone responses in which one white is adapted to another.
const BRADFORD: Matrix =
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]];
/// Chromaticities this near are the same ones, rounded another way.
const SAME_CHROMATICITY: f64 = 1e-3;

/// The x and y of red, green, blue and white.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primaries(pub [[f64; 2]; 4]);

impl Primaries {
    /// Also those of Rec. 709.
    pub const SRGB: Self = Self([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], [0.3127, 0.329]]);
    /// The channels are X, Y and Z themselves.
    pub const XYZ: Self = Self([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0, 1.0 / 3.0]]);

    pub fn white(self) -> [f64; 2] {
        self.0[3]
    }

    pub fn is_near(self, other: Self) -> bool {
        let mut pairs = self.0.as_flattened().iter().zip(other.0.as_flattened());
        pairs.all(|(a, b)| (a - b).abs() < SAME_CHROMATICITY)
    }

    pub fn to_xyz(self) -> Matrix {
        let columns = self.0.map(|[x, y]| [x, y, 1.0 - x - y]);
        let unscaled = [0, 1, 2].map(|row| [0, 1, 2].map(|column| columns[column][row]));
        product(unscaled, diagonal(applied(inverse(unscaled), xyz_of(self.white()))))
    }

    /// To sRGB, with the colour `neutral` becoming its white. Some writers give zeros for
    /// primaries that they do not know, and those have no matrix.
    pub fn to_srgb(self, neutral: [f64; 2]) -> Option<Matrix> {
        let [from, to] = [neutral, Self::SRGB.white()].map(|xy| applied(BRADFORD, xyz_of(xy)));
        let gains = diagonal([0, 1, 2].map(|cone| to[cone] / from[cone]));
        let steps = [inverse(BRADFORD), gains, BRADFORD, self.to_xyz()];
        let matrix = steps.into_iter().fold(inverse(Self::SRGB.to_xyz()), product);
        matrix.as_flattened().iter().all(|k| k.abs() < 100.0).then_some(matrix)
    }
}

/// The colour of chromaticity `xy` whose luminance is 1.
pub(crate) fn xyz_of([x, y]: [f64; 2]) -> [f64; 3] {
    [x / y, 1.0, (1.0 - x - y) / y]
}

pub(crate) fn diagonal(gains: [f64; 3]) -> Matrix {
    [0, 1, 2].map(|row| [0, 1, 2].map(|column| if row == column { gains[row] } else { 0.0 }))
}

pub(crate) fn product(left: Matrix, right: Matrix) -> Matrix {
    Matrix3d { v: left }.mat_mul(Matrix3d { v: right }).v
}

/// That of a singular matrix is not finite.
pub(crate) fn inverse(matrix: Matrix) -> Matrix {
    Matrix3d { v: matrix }.inverse().v
}

pub(crate) fn applied(matrix: Matrix, [a, b, c]: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row[0] * a + row[1] * b + row[2] * c)
}

pub(crate) fn convert(radiance: &mut Radiance, matrix: Matrix) {
    let pixels = radiance.pixels_mut().par_iter_mut();
    pixels.for_each(|pixel| *pixel = applied(matrix, pixel.map(f64::from)).map(|v| v as f32));
}

//! The colour filter mosaic.

use crate::Image;

/// The colours of a mosaic's top-left 2×2 samples, in raster order.
///
/// Bit 0 of the value is the column of red, and bit 1 its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BayerPattern {
    /// Red at (0, 0).
    Rggb = 0,
    /// Red at (1, 0).
    Grbg = 1,
    /// Red at (0, 1).
    Gbrg = 2,
    /// Red at (1, 1).
    Bggr = 3,
}

impl BayerPattern {
    /// Every pattern, in the order of their values.
    pub const ALL: [Self; 4] = [Self::Rggb, Self::Grbg, Self::Gbrg, Self::Bggr];

    /// The channel sampled at a position: 0 red, 1 green, 2 blue.
    pub fn channel_at(self, x: usize, y: usize) -> usize {
        let phase = self as usize;
        ((x ^ phase) & 1) + ((y ^ (phase >> 1)) & 1)
    }

    /// Keeps the one channel of each pixel that a sensor with this pattern would see.
    pub fn mosaic<T: Copy>(self, colour: &Image<[T; 3]>) -> Image<T> {
        Image::from_fn(colour.width(), colour.height(), |x, y| {
            colour.at(x, y)[self.channel_at(x, y)]
        })
    }
}

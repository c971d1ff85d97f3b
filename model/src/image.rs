//! A rectangle of pixels of any type.

use std::ops::Range;

use rayon::prelude::*;

/// Linear red, green and blue: signal (1.0 at white) divided by seconds.
pub type Radiance = Image<[f32; 3]>;

/// A tone-mapped picture, encoded as sRGB.
pub type Srgb8 = Image<[u8; 3]>;

/// Pixels in rows, top row first. An image is never empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Image<P> {
    width: usize,
    height: usize,
    pixels: Vec<P>,
}

impl<P> Image<P> {
    /// Wraps `pixels`.
    ///
    /// # Panics
    /// If there are none, or not `width * height` of them.
    pub fn new(width: usize, height: usize, pixels: Vec<P>) -> Self {
        assert!(
            !pixels.is_empty() && pixels.len() == width * height,
            "{} pixels do not make a {width}x{height} image",
            pixels.len()
        );
        Self { width, height, pixels }
    }

    /// Calls `pixel(x, y)` for each position, in raster order.
    pub fn from_fn(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> P) -> Self {
        let pixels = (0..width * height).map(|i| pixel(i % width, i / width));
        Self::new(width, height, pixels.collect())
    }

    /// Calls `row(y)` for each row, on all threads.
    pub fn from_rows(width: usize, height: usize, row: impl Fn(usize) -> Vec<P> + Sync) -> Self
    where
        P: Copy + Default + Send,
    {
        let mut pixels = vec![P::default(); width * height];
        let rows = pixels.par_chunks_mut(width).enumerate();
        rows.for_each(|(y, target)| target.copy_from_slice(&row(y)));
        Self::new(width, height, pixels)
    }

    /// Pixels in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Width and height.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// All pixels, in raster order.
    pub fn pixels(&self) -> &[P] {
        &self.pixels
    }

    /// The same, to change.
    pub fn pixels_mut(&mut self) -> &mut [P] {
        &mut self.pixels
    }

    /// Row `y`.
    pub fn row(&self, y: usize) -> &[P] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// Converts each pixel, on all threads.
    pub fn map<Q: Send>(&self, convert: impl Fn(&P) -> Q + Sync + Send) -> Image<Q>
    where
        P: Sync,
    {
        let pixels = self.pixels.par_iter().map(convert).collect();
        Image::new(self.width, self.height, pixels)
    }
}

impl<P: Copy> Image<P> {
    /// The part within `columns` and `rows`.
    pub fn crop(&self, columns: Range<usize>, rows: Range<usize>) -> Self {
        let parts: Vec<_> = rows.clone().map(|y| &self.row(y)[columns.clone()]).collect();
        Self::new(columns.len(), rows.len(), parts.concat())
    }

    /// The pixel in column `x` of row `y`.
    pub fn at(&self, x: usize, y: usize) -> P {
        self.row(y)[x]
    }
}

//! An exposure at the size that densities are estimated at.

use std::array::from_fn;

use hdrcam_model::Image;
use rayon::prelude::*;

use super::super::readings::Reader;
use crate::vector::add_scaled;

/// At most this many pixels are kept of an exposure, and this many of all.
const MOST_PIXELS: [usize; 2] = [400_000, 3_000_000];

/// Means over squares of pixels, in planes with a border of one repeated pixel.
pub(super) struct Reduced {
    /// Without the border.
    pub size: (usize, usize),
    /// log2 of radiance.
    pub log: [Image<f32>; 3],
    /// 1 where a channel is far from clipping, and 0 where it is clipped.
    pub headroom: [Image<f32>; 3],
    /// The variance of one pixel's channel, in square stops.
    pub variance: Image<f32>,
}

impl Reduced {
    /// Gives the side of the squares too.
    pub fn all(reader: &Reader) -> (usize, Vec<Self>) {
        let (width, height) = reader.bracket.size();
        let most = MOST_PIXELS[0].min(MOST_PIXELS[1] / reader.count());
        let factor = ((width * height) as f64 / most as f64).sqrt().ceil() as usize;
        (factor, (0..reader.count()).into_par_iter().map(|k| Self::of(reader, k, factor)).collect())
    }

    fn of(reader: &Reader, k: usize, factor: usize) -> Self {
        let (width, height) = reader.bracket.size();
        let (size, mut row) = ((width.div_ceil(factor), height.div_ceil(factor)), reader.row());
        let mut planes: [Vec<f32>; 7] = Default::default();
        for top in (0..height).step_by(factor) {
            let (rows, mut sums) =
                (top..height.min(top + factor), from_fn::<_, 7, _>(|_| vec![0.0; width]));
            for y in rows.clone() {
                reader.read(k, y, &mut row);
                for (sum, plane) in sums.iter_mut().zip(row.log.iter().chain(&row.headroom)) {
                    add_scaled(sum, plane, 1.0);
                }
                for plane in &row.strictness {
                    sums[6].iter_mut().zip(plane).for_each(|(sum, s)| *sum += 1.0 / (27.0 * s * s));
                }
            }
            let mean =
                |square: &[f32]| square.iter().sum::<f32>() / (square.len() * rows.len()) as f32;
            planes
                .iter_mut()
                .zip(sums)
                .for_each(|(plane, sums)| plane.extend(sums.chunks(factor).map(mean)));
        }
        let [r, g, b, red, green, blue, variance] =
            planes.map(|plane| bordered(&Image::new(size.0, size.1, plane)));
        Self { size, log: [r, g, b], headroom: [red, green, blue], variance }
    }

    /// Row `y` of one of its planes, as seen from `dx - 1` and `dy - 1` pixels away.
    #[inline(always)]
    pub fn line<'a>(&self, plane: &'a Image<f32>, y: usize, (dx, dy): (usize, usize)) -> &'a [f32] {
        &plane.row(y + dy)[dx..][..self.size.0]
    }
}

/// The pixel itself, for [`Reduced::line`].
pub(super) const CENTRE: (usize, usize) = (1, 1);

/// That and its eight neighbours.
pub(super) fn neighbourhood() -> impl Iterator<Item = (usize, usize)> {
    (0..9).map(|i| (i % 3, i / 3))
}

pub(super) fn bordered(plane: &Image<f32>) -> Image<f32> {
    let (width, height) = plane.size();
    Image::from_rows(width + 2, height + 2, |y| {
        let row = plane.row(y.clamp(1, height) - 1);
        [&row[..1], row, &row[width - 1..]].concat()
    })
}

//! Taking regions from one exposure alone, as Grosch's clone brush does (2006, section 5).

use std::ops::Range;

use hdrcam_model::{Bracket, Image, Recipe, Srgb8};
use rayon::prelude::*;

use super::Blend;
use super::blend::Balance;
use super::readings::Reader;
use crate::exposure_colour;

/// A colour this far from an exposure's in any channel does not stand for it.
const TOLERANCE: u8 = 40;

/// For each pixel, the exposure to take it from, if the merge is not to decide.
pub type Mask = Image<Option<u8>>;

/// Each exposure in its colour of the contribution map, on black.
pub fn picture_of_mask(mask: &Mask, count: usize) -> Srgb8 {
    mask.map(|chosen| chosen.map_or([0; 3], |k| exposure_colour(k.into(), count)))
}

/// The reverse. Any other colour leaves the pixel to the merge.
pub fn mask_of_picture(picture: &Srgb8, count: usize) -> Mask {
    let colours: Vec<_> = (0..count).map(|k| exposure_colour(k, count)).collect();
    picture.map(|pixel| {
        let distance =
            |colour: &[u8; 3]| (0..3).map(|c| colour[c].abs_diff(pixel[c])).fold(0, u8::max);
        colours
            .iter()
            .map(distance)
            .zip(0..)
            .min()
            .filter(|best| best.0 <= TOLERANCE)
            .map(|best| best.1)
    })
}

/// Applies masks to the merges of one bracket.
pub struct Retoucher<'a>(Reader<'a>);

impl<'a> Retoucher<'a> {
    /// The recipe has been checked.
    pub fn new(bracket: &'a Bracket, recipe: &'a Recipe) -> Self {
        Self(Reader::new(bracket, recipe))
    }

    /// Changes the pixels in `rows` of `blend` that `mask` chooses an exposure for.
    ///
    /// # Panics
    /// Unless both have the bracket's size.
    pub fn apply(&self, mask: &Mask, rows: Range<usize>, blend: &mut Blend) {
        self.apply_within(mask, 0..mask.width(), rows, blend);
    }

    /// The same for only some `columns` of those rows.
    pub fn apply_within(
        &self,
        mask: &Mask,
        columns: Range<usize>,
        rows: Range<usize>,
        blend: &mut Blend,
    ) {
        assert!(mask.size() == self.0.bracket.size() && blend.radiance.size() == mask.size());
        let (balance, width) = (Balance::new(&self.0), mask.width());
        let radiance = blend.radiance.pixels_mut().par_chunks_mut(width);
        let lines = radiance.zip(blend.dominant.pixels_mut().par_chunks_mut(width)).enumerate();
        lines.take(rows.end).skip(rows.start).with_min_len(16).for_each_init(
            || self.0.part_of_row(columns.clone()),
            |row, (y, (radiance, dominant))| {
                let chosen = &mask.row(y)[columns.clone()];
                for k in (0..self.0.count() as u8).filter(|&k| chosen.contains(&Some(k))) {
                    self.0.read(k.into(), y, row);
                    for (x, _) in columns.clone().zip(chosen).filter(|own| *own.1 == Some(k)) {
                        radiance[x] =
                            [0, 1, 2].map(|c| balance.of(c, row.log[c][x - columns.start]));
                        dominant[x] = k;
                    }
                }
            },
        );
    }
}

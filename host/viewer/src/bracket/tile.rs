//! The part of a picture that a page has room for.

use std::ops::Range;

use hdrcam_algorithms::exposure_colour;
use hdrcam_algorithms::still::Mask;
use hdrcam_model::{Image, Srgb8};
use serde::Deserialize;

use crate::Problem;

/// Twice a 5K screen's.
const MOST_PIXELS: usize = 30_000_000;
/// The sum of a column of so many codes fits in 16 bits.
const LARGEST_STEP: usize = 256;
const ERROR_COLOUR: [u8; 3] = [255, 0, 0];
/// Of 256.
const OVERLAY_OPACITY: u32 = 110;

/// A rectangle of the picture, of which each square of `step` pixels a side becomes one pixel.
#[derive(Deserialize)]
pub struct Tile {
    left: usize,
    top: usize,
    right: usize,
    bottom: usize,
    step: usize,
    #[serde(default)]
    pub errors: bool,
    #[serde(default)]
    pub mask: bool,
}

/// What is drawn over a picture.
pub struct Overlays<'a> {
    /// Shown where the mask has not dealt with them.
    pub errors: Option<&'a Image<bool>>,
    pub mask: &'a Mask,
    pub count: usize,
}

impl Tile {
    pub fn check(&self, (width, height): (usize, usize)) -> Result<(), Problem> {
        let is_within = self.left < self.right
            && self.top < self.bottom
            && self.right <= width
            && self.bottom <= height
            && (1..=LARGEST_STEP).contains(&self.step);
        if !is_within || self.size().0 * self.size().1 > MOST_PIXELS {
            return Err(Problem::new("that part is outside the picture, or too large"));
        }
        Ok(())
    }

    fn size(&self) -> (usize, usize) {
        ((self.right - self.left).div_ceil(self.step), (self.bottom - self.top).div_ceil(self.step))
    }

    pub fn cut(&self, picture: &Srgb8, overlays: &Overlays) -> Srgb8 {
        let (width, height) = self.size();
        Image::from_rows(width, height, |row| {
            let top = self.top + row * self.step;
            let rows = top..self.bottom.min(top + self.step);
            let mut pixels = self.means(picture, rows.clone());
            if self.errors || self.mask {
                self.overlay(&mut pixels, overlays, rows.start + rows.len() / 2);
            }
            pixels
        })
    }

    fn means(&self, picture: &Srgb8, rows: Range<usize>) -> Vec<[u8; 3]> {
        let part = |y: usize| &picture.row(y)[self.left..self.right];
        if self.step == 1 {
            return part(rows.start).into();
        }
        let mut columns = vec![[0_u16; 3]; self.right - self.left];
        for y in rows.clone() {
            let codes = columns.as_flattened_mut().iter_mut().zip(part(y).as_flattened());
            codes.for_each(|(sum, &code)| *sum = sum.wrapping_add(code.into()));
        }
        let mean = |square: &[[u16; 3]]| {
            let share = 1.0 / (square.len() * rows.len()) as f32;
            let add = |sum: [u32; 3], own: &[u16; 3]| {
                [0, 1, 2].map(|c| sum[c].wrapping_add(own[c].into()))
            };
            square.iter().fold([0; 3], add).map(|sum| (sum as f32 * share + 0.5) as u8)
        };
        columns.chunks(self.step).map(mean).collect()
    }

    /// Each square is tinted by its middle pixel.
    fn overlay(&self, pixels: &mut [[u8; 3]], overlays: &Overlays, y: usize) {
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let x = (self.left + column * self.step + self.step / 2).min(self.right - 1);
            let tint = match overlays.mask.at(x, y) {
                Some(k) if self.mask => exposure_colour(k.into(), overlays.count),
                None if overlays.errors.is_some_and(|errors| errors.at(x, y)) => ERROR_COLOUR,
                _ => continue,
            };
            *pixel = [0, 1, 2].map(|c| {
                let (own, tint) = (u32::from(pixel[c]), u32::from(tint[c]));
                ((own * (256 - OVERLAY_OPACITY) + tint * OVERLAY_OPACITY) >> 8) as u8
            });
        }
    }
}

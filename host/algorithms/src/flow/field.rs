//! The motion of one exposure, and its picture.

use hdrcam_model::{Image, Srgb8};

use super::Vector;

/// A vector in whole numbers, which take half the memory.
pub(super) type Fixed = [i16; 2];
const STEPS_PER_PIXEL: f32 = 16.0;
/// The longest motion that is drawn in full colour is at least this many pixels.
const LEAST_FULL_COLOUR: f32 = 4.0;

#[inline(always)]
pub(super) fn fixed(vector: Vector) -> Fixed {
    vector.map(|by| (by * STEPS_PER_PIXEL + 0.5_f32.copysign(by)) as i16)
}

/// Where each of the reference's pixels lay in one exposure.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    size: (usize, usize),
    /// The frame's pixels along the side of one of the `vectors`.
    factor: usize,
    vectors: Option<Image<Fixed>>,
    share: f64,
}

impl Field {
    pub(super) fn still(size: (usize, usize)) -> Self {
        Self { size, factor: 1, vectors: None, share: 0.0 }
    }

    pub(super) fn new(size: (usize, usize), factor: usize, vectors: Image<Fixed>) -> Self {
        let moved = vectors.pixels().iter().filter(|&&vector| vector != [0; 2]).count();
        let share = moved as f64 / vectors.pixels().len() as f64;
        Self { size, factor, vectors: Some(vectors), share }
    }

    /// Adds pixels that were filled in to the share.
    pub(super) fn count_in(&mut self, filled: &Image<u8>) {
        let is_new = |&(i, &part): &(usize, &u8)| {
            part > 0 && self.vectors.as_ref().is_none_or(|vectors| vectors.pixels()[i] == [0; 2])
        };
        let count = filled.pixels().iter().enumerate().filter(is_new).count();
        self.share += count as f64 / filled.pixels().len() as f64;
    }

    /// The vector at a pixel of the reduced picture, in its pixels.
    #[inline(always)]
    pub(super) fn reduced_at(&self, x: usize, y: usize) -> Vector {
        let fixed = self.vectors.as_ref().map_or([0; 2], |vectors| vectors.at(x, y));
        fixed.map(|steps| f32::from(steps) / STEPS_PER_PIXEL)
    }

    /// How far right and down pixel (x, y) lay, beyond the exposure's pose.
    #[inline]
    pub fn at(&self, x: usize, y: usize) -> [f32; 2] {
        self.reduced_at(x / self.factor, y / self.factor).map(|by| by * self.factor as f32)
    }

    /// The share of the exposure's pixels that were moved or filled in, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The length of the longest vector, in pixels.
    pub fn longest(&self) -> f32 {
        let vectors = self.vectors.iter().flat_map(Image::pixels);
        let square =
            vectors.map(|&[x, y]| f32::from(x).powi(2) + f32::from(y).powi(2)).fold(0.0, f32::max);
        square.sqrt() * self.factor as f32 / STEPS_PER_PIXEL
    }
}

/// Draws the longest vector that any of a bracket's `fields` has at each pixel. No motion is
/// white. The hue is the direction: red is right, yellow-green down, cyan left and violet up.
///
/// # Panics
/// If there are no fields.
pub fn picture_of_fields(fields: &[Field]) -> Srgb8 {
    let (width, height) = fields[0].size;
    let full = fields.iter().map(Field::longest).fold(LEAST_FULL_COLOUR, f32::max);
    let colour = |x: usize, y: usize| {
        let square = |[dx, dy]: Vector| dx * dx + dy * dy;
        let vectors = fields.iter().map(|field| field.at(x, y));
        let vector = vectors.fold([0.0; 2], |a, b| if square(b) > square(a) { b } else { a });
        if vector == [0.0; 2] {
            return [255; 3];
        }
        // The root keeps parallax of a pixel visible beside a stride of a hundred.
        let strength = (square(vector).sqrt() / full).sqrt();
        let sixths = vector[1].atan2(vector[0]) / std::f32::consts::FRAC_PI_3;
        [0.0, 2.0, 4.0].map(|own: f32| {
            let away = ((sixths - own + 3.0).rem_euclid(6.0) - 3.0).abs();
            (255.0 * (1.0 - strength * (away - 1.0).clamp(0.0, 1.0))).round() as u8
        })
    };
    Image::from_rows(width, height, |y| (0..width).map(|x| colour(x, y)).collect())
}

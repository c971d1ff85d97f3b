//! The colour matrix and sRGB encoding.

use crate::fixed::Settings;
use crate::fixed::roms::{ENCODE, PRODUCT_SHIFT};

/// The 8-bit sRGB pixel for linear `light`.
pub fn display(light: [u16; 3], settings: &Settings) -> [u8; 3] {
    settings.matrix.map(|row| {
        let product = |c: usize| (i32::from(row[c]) * i32::from(light[c])) >> PRODUCT_SHIFT;
        ENCODE.at((0..3).map(product).sum()) as u8
    })
}

//! Repeatable irregularity for textures.

use super::vector::ease;

/// The whole number at or below `value`; `f32::floor` is a library call on baseline x86-64.
pub fn cell(value: f32) -> i32 {
    let truncated = value as i32;
    truncated - i32::from(value < truncated as f32)
}

/// How far `value` is into its cell, from 0 to 1.
pub fn within_cell(value: f32) -> f32 {
    value - cell(value) as f32
}

/// A number from 0 to 1 that looks unrelated to its neighbours'.
pub fn hash(x: i32, y: i32) -> f32 {
    let mut bits = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0x297a_2d39);
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// Smooth noise from 0 to 1, with features one unit apart.
pub fn smooth(x: f32, y: f32) -> f32 {
    let (column, row) = (cell(x), cell(y));
    let [across, down] = [x, y].map(|value| ease(0.0, 1.0, within_cell(value)));
    let line = |row| hash(column, row) * (1.0 - across) + hash(column + 1, row) * across;
    line(row) * (1.0 - down) + line(row + 1) * down
}

/// Smooth noise at `octaves` scales, each half as large and half as strong as the last.
pub fn fractal(mut x: f32, mut y: f32, octaves: u32) -> f32 {
    let (mut sum, mut strength) = (0.5, 0.5);
    for _ in 0..octaves {
        sum += strength * (smooth(x, y) - 0.5);
        // Turning each octave hides the grid.
        (x, y) = (1.6 * x + 1.2 * y + 5.3, 1.6 * y - 1.2 * x + 1.7);
        strength *= 0.5;
    }
    sum
}

//! The 5×5 filters of Malvar, He and Cutler.

use super::levels::Sample;
use crate::BayerPattern;

/// One exposure's pixel in full colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Colour {
    /// Red, green and blue above black.
    pub codes: [u16; 3],
    /// One of the 13 samples used was clipped.
    pub touched: bool,
}

/// How far the filters look to each side of a pixel.
pub const REACH: usize = 2;

/// The samples that any of the filters uses, as (right, down) from the centre.
#[rustfmt::skip]
const TAPS: [(isize, isize); 13] = [
                       (0, -2),
             (-1, -1), (0, -1), (1, -1),
    (-2, 0), (-1,  0), (0,  0), (1,  0), (2, 0),
             (-1,  1), (0,  1), (1,  1),
                       (0,  2),
];

// The filters, in sixteenths, in the order of the taps.
const OWN: [i32; 13] = [0, 0, 0, 0, 0, 0, 16, 0, 0, 0, 0, 0, 0];
const GREEN: [i32; 13] = [-2, 0, 4, 0, -2, 4, 8, 4, -2, 0, 4, 0, -2];
const DIAGONAL: [i32; 13] = [-3, 4, 0, 4, -3, 0, 12, 0, -3, 4, 0, 4, -3];
const BESIDE: [i32; 13] = [1, -2, 0, -2, -2, 8, 10, 8, -2, -2, 0, -2, 1];
const ABOVE: [i32; 13] = [-2, -2, 8, -2, 1, 0, 10, 0, 1, -2, 8, -2, -2];

/// The pixel at (`x`, `y`) of a mosaic of `size`, mirrored about its outer samples.
pub fn debayer(
    sample: impl Fn(usize, usize) -> Sample,
    size: (usize, usize),
    pattern: BayerPattern,
    bits: usize,
    x: usize,
    y: usize,
) -> Colour {
    let reflect = |at: usize, by: isize, size: usize| match at.checked_add_signed(by) {
        None => by.unsigned_abs() - at,
        Some(past) if past >= size => 2 * (size - 1) - past,
        Some(inside) => inside,
    };
    let window = TAPS.map(|(dx, dy)| sample(reflect(x, dx, size.0), reflect(y, dy, size.1)));
    let channel = |c: usize| {
        let filter = match c {
            _ if c == pattern.channel_at(x, y) => OWN,
            1 => GREEN,
            _ if c == pattern.channel_at(x + 1, y) => BESIDE,
            _ if c == pattern.channel_at(x, y + 1) => ABOVE,
            _ => DIAGONAL,
        };
        let products = window.iter().zip(filter);
        let sum: i32 = products.map(|(s, tap)| i32::from(s.code) * tap).sum();
        ((sum + 8) >> 4).clamp(0, (1 << bits) - 1) as u16
    };
    Colour { codes: [0, 1, 2].map(channel), touched: window.iter().any(|sample| sample.clipped) }
}

//! The gradient-corrected interpolation of Malvar, He and Cutler (2004), as they state it.

use crate::{BayerPattern, Frame, Image, Levels};

/// One interpolated pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Debayered {
    /// Red, green and blue above black; they may overshoot the range either way.
    pub codes: [f64; 3],
    /// One of the 13 samples used was clipped.
    pub touched: bool,
}

/// The pixel at (`x`, `y`) of any kind of frame.
pub fn pixel_at(frame: &Frame, levels: Levels, x: usize, y: usize) -> Debayered {
    let raw = match frame {
        Frame::Bayer(mosaic, pattern) => return debayer_at(mosaic, *pattern, levels, x, y),
        Frame::Rgb(image) => image.at(x, y),
        Frame::Mono(image) => [image.at(x, y); 3],
    };
    Debayered { codes: raw.map(|raw| raw.saturating_sub(levels.black).into()), touched: false }
}

/// Interpolates the pixel at (`x`, `y`). The mosaic is mirrored about its outer samples.
pub fn debayer_at(
    mosaic: &Image<u16>,
    pattern: BayerPattern,
    levels: Levels,
    x: usize,
    y: usize,
) -> Debayered {
    let mirror = |at: usize, by: isize, size: usize| {
        let last = size as isize - 1;
        (last - (last - (at as isize + by).abs()).abs()) as usize
    };
    let mut touched = false;
    let mut mean = |offsets: &[(isize, isize)]| {
        let samples = offsets.iter().map(|&(dx, dy)| {
            let raw = mosaic.at(mirror(x, dx, mosaic.width()), mirror(y, dy, mosaic.height()));
            touched |= raw >= levels.white;
            f64::from(raw.saturating_sub(levels.black))
        });
        samples.sum::<f64>() / offsets.len() as f64
    };
    let centre = mean(&[(0, 0)]);
    let (across, down) = (mean(&[(-1, 0), (1, 0)]), mean(&[(0, -1), (0, 1)]));
    let (far_across, far_down) = (mean(&[(-2, 0), (2, 0)]), mean(&[(0, -2), (0, 2)]));
    let corners = mean(&[(-1, -1), (1, -1), (-1, 1), (1, 1)]);

    // Each missing colour is the bilinear mean, plus a gain times the known colour's gradient.
    let mut codes = [centre; 3];
    let own = pattern.channel_at(x, y);
    if own == 1 {
        let gradient = |along: f64, other: f64| 5.0 * centre - 4.0 * corners - 2.0 * along + other;
        codes[pattern.channel_at(x + 1, y)] = across + gradient(far_across, far_down) / 8.0;
        codes[pattern.channel_at(x, y + 1)] = down + gradient(far_down, far_across) / 8.0;
    } else {
        let gradient = centre - (far_across + far_down) / 2.0;
        codes[1] = (across + down) / 2.0 + gradient / 2.0;
        codes[2 - own] = corners + gradient * 3.0 / 4.0;
    }
    Debayered { codes, touched }
}

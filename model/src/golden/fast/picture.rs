//! The debayer alone, for hosts.

use super::InstructionSet;
use super::debayer::Debayer;
use super::strip::{STRIP, Strip, strip};
use super::tone::unpack;
use crate::{BayerPattern, Image, Levels, Srgb8};

/// The picture of an 8-bit mosaic.
pub fn debayer_bytes(bytes: &[u8], width: usize, height: usize, pattern: BayerPattern) -> Srgb8 {
    const LEVELS: Levels = Levels { black: 0, white: u16::MAX };
    assert!(
        !bytes.is_empty() && Some(bytes.len()) == width.checked_mul(height),
        "{} bytes do not make a {width}x{height} mosaic",
        bytes.len()
    );
    let mut pixels = vec![[0; 3]; bytes.len()];
    let mut debayer = Debayer::new(bytes, width, pattern);
    InstructionSet::best().run(
        #[inline(always)]
        || {
            for (y, row) in pixels.chunks_mut(width).enumerate() {
                debayer.seek(y);
                for (i, pixels) in row.chunks_mut(STRIP).enumerate() {
                    let codes = &debayer.colours(i * STRIP, LEVELS, u8::BITS as usize).codes;
                    let byte = |c: usize, x: usize| u32::from(codes[c][x] as u16) << (8 * c);
                    unpack(&strip!(|x| byte(0, x) | byte(1, x) | byte(2, x)), pixels);
                }
            }
        },
    );
    Image::new(width, height, pixels)
}

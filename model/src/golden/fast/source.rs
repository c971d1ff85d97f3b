//! One exposure's colours, a row at a time, whatever its kind.

use super::debayer::{Colours, Debayer};
use super::strip::Strip;
use crate::{BayerPattern, Frame, Image, Levels};

pub enum Source<'a> {
    Mosaic(Debayer<'a, u16>),
    Rgb(&'a Image<[u16; 3]>),
    Mono(&'a Image<u16>),
}

impl<'a> Source<'a> {
    pub fn new(frame: &'a Frame, pattern: BayerPattern) -> Self {
        match frame {
            Frame::Bayer(image, _) => {
                Self::Mosaic(Debayer::new(image.pixels(), image.width(), pattern))
            }
            Frame::Rgb(image) => Self::Rgb(image),
            Frame::Mono(image) => Self::Mono(image),
        }
    }

    #[inline(always)]
    pub fn seek(&mut self, y: usize) {
        if let Self::Mosaic(debayer) = self {
            debayer.seek(y);
        }
    }

    /// The strip from column `start` of row `y`, which was the last sought.
    #[inline(always)]
    pub fn colours(&self, start: usize, y: usize, levels: Levels, bits: usize) -> Colours {
        let level = |raw: u16| raw.saturating_sub(levels.black) as i16;
        let [mut red, mut green, mut blue] = [Strip::ZERO; 3];
        match self {
            Self::Mosaic(debayer) => return debayer.colours(start, levels, bits),
            Self::Rgb(image) => {
                let channels = red.iter_mut().zip(green.iter_mut()).zip(blue.iter_mut());
                for (((red, green), blue), pixel) in channels.zip(&image.row(y)[start..]) {
                    (*red, *green, *blue) = (level(pixel[0]), level(pixel[1]), level(pixel[2]));
                }
            }
            Self::Mono(image) => {
                for (code, &raw) in green.iter_mut().zip(&image.row(y)[start..]) {
                    *code = level(raw);
                }
                (red, blue) = (green, green);
            }
        }
        Colours { codes: [red, green, blue], touched: Strip::ZERO }
    }
}

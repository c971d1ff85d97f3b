//! Brings the frames of a bracket to one depth, kind and orientation.

use hdrcam_model::{BayerPattern, Frame, Image};

use super::header::Header;
use super::orient::Orientation;
use super::sensor::GivenLevels;
use super::{RawOptions, ReadOptions};
use crate::{FileError, MAX_BRACKET_SAMPLES};

/// The form that every frame of a bracket takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub bits: u32,
    /// Every file is a raw that records its levels.
    pub has_own_levels: bool,
    is_colour: bool,
    bayer: Option<BayerPattern>,
}

impl Layout {
    /// The least form that holds all of `headers`, of which there must be one or more.
    pub(super) fn common_to(headers: &[Header], options: &ReadOptions) -> Result<Self, FileError> {
        let first = headers[0].path.clone();
        let stored = headers.iter().map(|h| h.bits).fold(0, u32::max);
        let bits = options.bits.unwrap_or(stored);
        if !(1..=stored).contains(&bits) {
            return Err(FileError::Bits { path: first, bits, stored });
        }
        let is_colour = options.bayer.is_none() && headers.iter().any(|h| h.is_colour);
        let pixels: u64 = headers.iter().map(|h| (h.size.0 * h.size.1) as u64).sum();
        let samples = if is_colour { 3 * pixels } else { pixels };
        if samples > MAX_BRACKET_SAMPLES {
            return Err(FileError::TooManySamples { first, samples });
        }
        let has_own_levels = headers.iter().all(|h| h.encoding.has_own_levels());
        let bits = if has_own_levels { stored } else { bits };
        Ok(Self { bits, has_own_levels, is_colour, bayer: options.bayer })
    }

    /// The levels that the options give, if they are applied while the files are read.
    pub(super) fn given_levels(self, options: &ReadOptions, raw: &RawOptions) -> GivenLevels {
        if self.has_own_levels { GivenLevels::of(options, raw) } else { GivenLevels::default() }
    }

    /// Converts the frame that was decoded from `header`'s file.
    pub(super) fn conform(self, mut frame: Frame, header: &Header) -> Result<Frame, FileError> {
        if header.bits < self.bits {
            // White stays white: from 8 bits to 16, this multiplies by 257.
            let [from, to] = [header.bits, self.bits].map(|bits| (1 << bits) - 1);
            frame = frame.map(|code| ((u32::from(code) * to + from / 2) / from) as u16);
        }
        let orientation = Orientation::from_exif(header.tags.orientation);
        let own = if let Frame::Bayer(_, pattern) = frame { Some(pattern) } else { None };
        let size = frame.size();
        let grey = match frame {
            Frame::Rgb(image) if self.bayer.is_none() => {
                return Ok(Frame::Rgb(orientation.upright(image)));
            }
            Frame::Rgb(image) => only_grey(&image)
                .ok_or_else(|| FileError::NotAMosaic { path: header.path.clone() })?,
            Frame::Mono(image) | Frame::Bayer(image, _) => image,
        };
        let grey = orientation.upright(grey);
        Ok(match own.or(self.bayer) {
            Some(stored) => Frame::Bayer(grey, orientation.upright_pattern(stored, size)),
            None if self.is_colour => Frame::Rgb(grey.map(|&code| [code; 3])),
            None => Frame::Mono(grey),
        })
    }
}

fn only_grey(image: &Image<[u16; 3]>) -> Option<Image<u16>> {
    let is_grey = image.pixels().iter().all(|[r, g, b]| r == g && g == b);
    is_grey.then(|| image.map(|pixel| pixel[0]))
}

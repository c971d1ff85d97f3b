//! What the raws of one sensor have in common: their levels and their orientation.

use std::path::Path;

use hdrcam_model::{BracketError, Shutter};

use super::clipping::lowest_clipped;
use super::{Black, SensorImage};
use crate::input::header::Header;
use crate::{FileError, RawOptions, ReadOptions};

/// A shorter exposure tells of the longest's clipping if its time is at most this part of that.
const CLEARLY_SHORTER: f64 = 0.8;

/// The levels that replace those of each file. They are in the same codes.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::input) struct GivenLevels {
    pub black: Option<u16>,
    pub white: Option<u16>,
    bits: Option<u32>,
}

/// An image, and how it was taken.
pub(in crate::input) struct Shot<'a> {
    pub image: &'a SensorImage,
    pub shutter: Shutter,
    pub iso: Option<f64>,
}

impl GivenLevels {
    pub fn of(options: &ReadOptions, raw: &RawOptions) -> Self {
        Self { black: raw.black, white: raw.white, bits: options.bits }
    }

    pub fn apply(self, image: &mut SensorImage, path: &Path) -> Result<(), FileError> {
        if let Some(bits @ 1..u16::BITS) = self.bits {
            let value = image.grid.samples.iter().copied().fold(0, u16::max);
            if value >> bits != 0 {
                let name = path.display().to_string();
                return Err(BracketError::Value { name, value, bits }.into());
            }
            image.white = image.white.min(((1 << bits) - 1) as f32);
        }
        self.black.inspect(|&black| image.black = Black::even(black.into()));
        self.white.inspect(|&white| image.white = white.into());
        let (black, white) = (image.black.highest(), image.white);
        if black + 1.0 > white {
            let cause = format!("the black level, {black}, is not below the white level, {white}");
            return Err(FileError::decode(path, cause));
        }
        Ok(())
    }
}

/// The code at which the sensor clips, if that is under the files' white level.
pub(in crate::input) fn early_white(shots: &[Shot], notices: &mut Vec<String>) -> Option<u16> {
    let mut by_time: Vec<_> = shots.iter().collect();
    by_time.sort_by(|a, b| b.shutter.seconds().total_cmp(&a.shutter.seconds()));
    // The level can change with the ISO, and the longest exposure at each shows it best.
    let of_longest = |(place, shot): (usize, &&Shot)| {
        if by_time[..place].iter().any(|longer| longer.iso == shot.iso) {
            return None;
        }
        let part = |other: &Shot| other.shutter.seconds() / shot.shutter.seconds();
        let shorter = by_time.iter().find(|other| part(other) <= CLEARLY_SHORTER);
        let found =
            lowest_clipped(shot.image, shorter.map(|other| (other.image, part(other) as f32)));
        found.map(|found| (found as u16, shot.image.white))
    };
    let (found, tagged) = by_time.iter().enumerate().filter_map(of_longest).min_by_key(|l| l.0)?;
    notices.push(format!(
        "the sensor clips at {found}, under the files' white level of {tagged}; using --white {found}"
    ));
    Some(found)
}

/// Gives every raw the orientation of the one at `reference`. A sensor's rows never turn: only a
/// camera's guess at which way is up does, as when it points at the sky.
pub(in crate::input) fn share_orientation(
    headers: &mut [Header],
    reference: usize,
    notices: &mut Vec<String>,
) {
    let upright = |header: &Header| header.tags.orientation.unwrap_or(1);
    let (shared, size) = (upright(&headers[reference]), headers[reference].size);
    for header in headers.iter_mut().filter(|own| own.size == size && upright(own) != shared) {
        let path = header.path.display();
        notices.push(format!("{path} is tagged as turned another way, and follows the reference"));
        header.tags.orientation = Some(shared);
    }
}

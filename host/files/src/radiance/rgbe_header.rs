//! The text that starts a Radiance file, and says what its pixels mean.

use std::io::{BufRead, Read};
use std::path::Path;

use crate::FileError;
use crate::colour_space::{Matrix, Primaries, diagonal, product};
use crate::input::orient::Orientation;
use crate::limits::check_size;

const MOST_BYTES: u64 = 1 << 20;
/// XYZE is in lumens where RGBE is in watts, and this many make a watt.
const EFFICACY: f64 = 179.0;

pub(super) struct Header {
    /// The length of a stored line, and their number.
    pub size: (usize, usize),
    pub orientation: Orientation,
    /// From the stored values to radiance in sRGB's primaries, unless they are that already.
    pub matrix: Option<Matrix>,
}

/// What the lines above the size come to.
struct Meaning {
    /// What each channel has been multiplied by.
    gains: [f64; 3],
    primaries: Primaries,
    is_xyz: bool,
    /// Radiance's own converter makes X, Y and Z equal for white. Other programs leave it be.
    is_balanced: bool,
}

impl Header {
    /// Leaves `reader` at the first pixel.
    pub fn read(reader: impl BufRead, path: &Path) -> Result<Self, FileError> {
        let mut reader = Read::take(reader, MOST_BYTES);
        let mut next_line = || {
            let mut line = Vec::new();
            reader.read_until(b'\n', &mut line).map_err(FileError::reading(path))?;
            match line.pop() {
                Some(b'\n') => Ok(String::from_utf8_lossy(&line).trim_end_matches('\r').to_owned()),
                _ => Err(FileError::decode(path, "its header has no end")),
            }
        };
        let mut meaning = Meaning {
            gains: [1.0; 3],
            primaries: Primaries::SRGB,
            is_xyz: false,
            is_balanced: false,
        };
        let mut line = next_line()?;
        while !line.is_empty() {
            let unclear =
                || FileError::decode(path, format!("its header has the line {line:.80?}"));
            meaning.add(&line).ok_or_else(unclear)?;
            line = next_line()?;
        }
        let (size, orientation) = order(&next_line()?)
            .ok_or_else(|| FileError::decode(path, "its header gives no width and height"))?;
        check_size(path, size)?;
        Ok(Self { size, orientation, matrix: meaning.matrix() })
    }
}

impl Meaning {
    /// An indented line is quoted from the header of an input, and does not count.
    fn add(&mut self, line: &str) -> Option<()> {
        self.is_balanced |= line.split_whitespace().next().is_some_and(|w| w.ends_with("ra_xyze"));
        let (name, value) = line.split_once('=').unwrap_or_default();
        let numbers = || {
            let number = |word: &str| word.parse().ok().filter(|n: &f64| n.is_finite());
            value.split_whitespace().map(number).collect::<Option<Vec<_>>>()
        };
        let gains = match name {
            "EXPOSURE" => [*numbers()?.first()?; 3],
            "COLORCORR" => *numbers()?.first_chunk()?,
            "PRIMARIES" => {
                self.primaries = Primaries(*numbers()?.as_chunks().0.first_chunk()?);
                return Some(());
            }
            "FORMAT" => {
                self.is_xyz = value.trim() == "32-bit_rle_xyze";
                return (self.is_xyz || value.trim() == "32-bit_rle_rgbe").then_some(());
            }
            _ => return Some(()),
        };
        // Some programs write a zero for what they do not know.
        if gains.iter().all(|&gain| gain > 0.0) {
            self.gains = [0, 1, 2].map(|channel| self.gains[channel] * gains[channel]);
        }
        Some(())
    }

    fn matrix(&self) -> Option<Matrix> {
        let (colours, unit) = if self.is_xyz {
            let neutral = if self.is_balanced { Primaries::XYZ } else { Primaries::SRGB };
            (Primaries::XYZ.to_srgb(neutral.white()), EFFICACY)
        } else if self.primaries.is_near(Primaries::SRGB) {
            (None, 1.0)
        } else {
            (self.primaries.to_srgb(self.primaries.white()), 1.0)
        };
        let undone = diagonal(self.gains.map(|gain| 1.0 / (unit * gain)));
        let converted = colours.map(|colours| product(colours, undone));
        converted.or((self.gains != [1.0; 3]).then_some(undone))
    }
}

/// A line such as `-Y 480 +X 640`, whose first axis is that of the stored lines. Y points up.
fn order(line: &str) -> Option<((usize, usize), Orientation)> {
    let words: Vec<_> = line.split_whitespace().collect();
    let &[slow, lines, fast, length] = words.first_chunk()?;
    let mut in_exif_order =
        ["-Y+X", "-Y-X", "+Y-X", "+Y+X", "+X-Y", "-X-Y", "-X+Y", "+X+Y"].into_iter().zip(1..);
    let (_, code) = in_exif_order.find(|(axes, _)| *axes == [slow, fast].concat())?;
    Some(((length.parse().ok()?, lines.parse().ok()?), Orientation::from_exif(Some(code))))
}

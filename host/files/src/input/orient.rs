//! Turns images upright as their EXIF orientation says.

use hdrcam_model::{BayerPattern, Image};

/// The mirrorings and transposition that make a stored image upright.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Orientation {
    transposed: bool,
    mirror_columns: bool,
    mirror_rows: bool,
}

impl Orientation {
    /// An absent or unknown code leaves the image as it is.
    pub(crate) fn from_exif(code: Option<u8>) -> Self {
        Self {
            transposed: matches!(code, Some(5..=8)),
            mirror_columns: matches!(code, Some(2 | 3 | 7 | 8)),
            mirror_rows: matches!(code, Some(3 | 4 | 6 | 7)),
        }
    }

    pub(crate) fn upright<P: Copy + Default + Send + Sync>(self, stored: Image<P>) -> Image<P> {
        if self == Self::default() {
            return stored;
        }
        let (width, height) = self.transpose(stored.size());
        Image::from_rows(width, height, |y| {
            let sources = (0..width).map(|x| self.source((x, y), stored.size()));
            sources.map(|(x, y)| stored.at(x, y)).collect()
        })
    }

    /// The pattern that a mosaic of `size` has once it is upright.
    pub(super) fn upright_pattern(
        self,
        stored: BayerPattern,
        size: (usize, usize),
    ) -> BayerPattern {
        let starts_red = |pattern: &BayerPattern| {
            let red = (*pattern as usize & 1, *pattern as usize >> 1);
            // Only parity matters, and the margin keeps a single row or column in range.
            let (x, y) = self.source(red, (size.0 + 2, size.1 + 2));
            stored.channel_at(x, y) == 0
        };
        BayerPattern::ALL.into_iter().find(starts_red).unwrap_or(stored)
    }

    /// Where an upright position lies in a stored image of `size`.
    fn source(self, position: (usize, usize), size: (usize, usize)) -> (usize, usize) {
        let (x, y) = self.transpose(position);
        (
            if self.mirror_columns { size.0 - 1 - x } else { x },
            if self.mirror_rows { size.1 - 1 - y } else { y },
        )
    }

    fn transpose(self, (x, y): (usize, usize)) -> (usize, usize) {
        if self.transposed { (y, x) } else { (x, y) }
    }
}

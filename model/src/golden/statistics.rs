//! The histograms from which a host plans shutters and registers frames.

use super::levels::level;
use crate::Frame;
use crate::fixed::Settings;
use crate::fixed::format::{BIN_BITS, BINS, LOG_BITS};

/// All that is counted in one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statistics {
    /// Of each exposure.
    pub exposures: Vec<ExposureStatistics>,
    /// Of the merge.
    pub radiance: RadianceStatistics,
}

/// The black and white samples in one row or column of a threshold bitmap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Samples below the low threshold.
    pub black: u16,
    /// Samples above the high threshold.
    pub white: u16,
}

/// Counts of one exposure's green (or grey) samples, less the black level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExposureStatistics {
    /// By the top eight bits of the code.
    pub brightness: Vec<u32>,
    /// For each row.
    pub rows: Vec<Counts>,
    /// For each column.
    pub columns: Vec<Counts>,
}

impl ExposureStatistics {
    /// Counts `frame` as exposure `k`.
    pub fn of(frame: &Frame, k: usize, settings: &Settings, bits: usize) -> Self {
        let (width, height) = frame.size();
        let mut counted = Self {
            brightness: vec![0; BINS],
            rows: vec![Counts::default(); height],
            columns: vec![Counts::default(); width],
        };
        for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
            let green = match frame {
                Frame::Bayer(..) if settings.patterns[k].channel_at(x, y) != 1 => continue,
                Frame::Bayer(image, _) | Frame::Mono(image) => image.at(x, y),
                Frame::Rgb(image) => image.at(x, y)[1],
            };
            let code = level(green, settings.levels).code;
            counted.brightness[usize::from(code) >> (bits - BIN_BITS)] += 1;
            for counts in [&mut counted.rows[y], &mut counted.columns[x]] {
                counts.black += u16::from(code < settings.thresholds[k].low);
                counts.white += u16::from(code > settings.thresholds[k].high);
            }
        }
        counted
    }
}

/// Counts of the merged frame's log luminance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RadianceStatistics {
    /// Eight bins to a stop.
    pub histogram: Vec<u32>,
    /// The mean, rounded down.
    pub log_average: u16,
    /// The least.
    pub darkest: u16,
    /// The greatest.
    pub brightest: u16,
}

impl RadianceStatistics {
    /// Counts a frame's log luminances.
    pub fn of(luminance: &[u16]) -> Self {
        let mut histogram = vec![0; BINS];
        for &value in luminance {
            histogram[usize::from(value) >> (LOG_BITS - BIN_BITS)] += 1;
        }
        let sum: u64 = luminance.iter().copied().map(u64::from).sum();
        Self {
            histogram,
            log_average: (sum / luminance.len() as u64) as u16,
            darkest: luminance.iter().copied().fold(u16::MAX, u16::min),
            brightest: luminance.iter().copied().fold(0, u16::max),
        }
    }
}

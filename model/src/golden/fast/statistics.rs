//! The statistics of each exposure and of the merge.

use super::strip::{PLACES, STRIP, Strip, flag, strip};
use crate::Frame;
use crate::fixed::Settings;
use crate::fixed::format::{BIN_BITS, BINS, LOG_BITS};
use crate::golden::statistics::{Counts, ExposureStatistics, RadianceStatistics};

/// Neighbours often share a bin, so they are counted apart and need not wait for each other.
struct Histogram([[u32; BINS]; Self::WAYS]);

impl Histogram {
    const WAYS: usize = 4;
    const EMPTY: Self = Self([[0; BINS]; Self::WAYS]);

    /// Counts the first of every `STEP` of `bins`.
    #[inline(always)]
    fn count<const STEP: usize>(&mut self, bins: &[i16]) {
        let mut groups = bins.chunks_exact(STEP * Self::WAYS);
        let mut count = |way: usize, bin: i16| {
            let count = &mut self.0[way][bin as usize % BINS];
            *count = count.wrapping_add(1);
        };
        for group in &mut groups {
            (0..Self::WAYS).for_each(|way| count(way, group[STEP * way]));
        }
        groups.remainder().iter().step_by(STEP).for_each(|&bin| count(0, bin));
    }

    fn total(&self, bin: usize) -> u32 {
        self.0.iter().map(|way| way[bin]).sum()
    }
}

/// Counts `frame` as exposure `k`.
#[inline(always)]
pub fn exposure(frame: &Frame, k: usize, settings: &Settings, bits: usize) -> ExposureStatistics {
    let (width, height) = frame.size();
    let is_mosaic = matches!(frame, Frame::Bayer(..));
    let mut greens = vec![0; width];
    let (thresholds, black_level) = (settings.thresholds[k], settings.levels.black);
    let bin_shift = (bits - BIN_BITS) as u32;
    let mut histogram = Histogram::EMPTY;
    let mut rows = vec![Counts::default(); height];
    let mut columns = vec![[Strip::ZERO; 2]; width.div_ceil(STRIP)];
    let mut raw = Strip([0; STRIP]);
    for (y, row) in rows.iter_mut().enumerate() {
        let first_green = usize::from(is_mosaic && settings.patterns[k].channel_at(0, y) != 1);
        let line = match frame {
            Frame::Bayer(image, _) | Frame::Mono(image) => image.row(y),
            Frame::Rgb(image) => {
                greens.iter_mut().zip(image.row(y)).for_each(|(green, pixel)| *green = pixel[1]);
                &greens
            }
        };
        for (samples, [blacks, whites]) in line.chunks(STRIP).zip(&mut columns) {
            raw[..samples.len()].copy_from_slice(samples);
            let (parity, end) = (first_green as i16, samples.len() as i16);
            let (mut black_sum, mut white_sum) = (0_i16, 0_i16);
            let bins = strip!(|x| {
                let code = raw[x].saturating_sub(black_level);
                let is_green =
                    flag((PLACES[x] & i16::from(is_mosaic) == parity) & (PLACES[x] < end));
                let black = is_green & flag(code < thresholds.low);
                let white = is_green & flag(code > thresholds.high);
                // A flag is -1.
                blacks[x] = blacks[x].wrapping_sub(black);
                whites[x] = whites[x].wrapping_sub(white);
                black_sum = black_sum.wrapping_sub(black);
                white_sum = white_sum.wrapping_sub(white);
                code.wrapping_shr(bin_shift) as i16
            });
            row.black += black_sum as u16;
            row.white += white_sum as u16;
            if is_mosaic {
                histogram.count::<2>(&bins[first_green..samples.len()]);
            } else {
                histogram.count::<1>(&bins[..samples.len()]);
            }
        }
    }
    let column = |x: usize| {
        let [blacks, whites] = &columns[x / STRIP];
        Counts { black: blacks[x % STRIP] as u16, white: whites[x % STRIP] as u16 }
    };
    ExposureStatistics {
        brightness: (0..BINS).map(|bin| histogram.total(bin)).collect(),
        rows,
        columns: (0..width).map(column).collect(),
    }
}

/// What has been counted of log luminance.
pub struct Luminances {
    histogram: Histogram,
    sum: u64,
    darkest: i16,
    brightest: i16,
}

impl Luminances {
    pub const NONE: Self =
        Self { histogram: Histogram::EMPTY, sum: 0, darkest: i16::MAX, brightest: 0 };

    /// Counts the first `pixels` of `luminance`.
    #[inline(always)]
    pub fn count(&mut self, luminance: &Strip, pixels: usize) {
        let (mut sum, mut darkest, mut brightest) = (0_u32, self.darkest, self.brightest);
        for &value in &luminance[..pixels] {
            sum = sum.wrapping_add(u32::from(value as u16));
            darkest = darkest.min(value);
            brightest = brightest.max(value);
        }
        (self.sum, self.darkest, self.brightest) = (self.sum + u64::from(sum), darkest, brightest);
        self.histogram.count::<1>(&strip!(|x| luminance[x] >> (LOG_BITS - BIN_BITS))[..pixels]);
    }

    /// The statistics of the frame that `bands` make up.
    pub fn total(bands: &[Self]) -> RadianceStatistics {
        let total = |bin| bands.iter().map(|band| band.histogram.total(bin)).sum();
        let histogram: Vec<u32> = (0..BINS).map(total).collect();
        let pixels: u64 = histogram.iter().copied().map(u64::from).sum();
        RadianceStatistics {
            histogram,
            log_average: (bands.iter().map(|band| band.sum).sum::<u64>() / pixels) as u16,
            darkest: bands.iter().map(|band| band.darkest).fold(i16::MAX, i16::min) as u16,
            brightest: bands.iter().map(|band| band.brightest).fold(0, i16::max) as u16,
        }
    }
}

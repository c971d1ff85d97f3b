//! How a scene's pixels are spread over log radiance.

use hdrcam_model::camera::auto_exposure::{CLIPPED_WITHIN, STOP, UNIT_BIN};
use hdrcam_model::{LUMINANCE, Radiance};

/// The bins in a stop, as in the core.
pub(super) const PER_STOP: f64 = STOP as f64;
/// The share of pixels at each end that does not count as the scene's range: glints, and noise.
const STRAYS: f64 = 0.001;
/// Clipped pixels are taken to reach so many stops higher if they are few, and if they are all.
const CLIPPED_REACH: [f64; 2] = [2.0, 8.0];

/// A histogram of log luminance that has at least one pixel.
#[derive(Clone, Debug, PartialEq)]
pub struct LogHistogram {
    /// They add up to 1.
    pub(super) shares: Vec<f32>,
    /// log2 of the radiance in the middle of the first bin.
    pub(super) first: f64,
}

impl LogHistogram {
    /// Counts the pixels that have a finite amount of light, if there are any.
    pub fn of_radiance(radiance: &Radiance) -> Option<Self> {
        /// Below log2 of the least float, and above that of the greatest.
        const STOPS: f64 = 160.0;
        let mut counts = vec![0; (2.0 * STOPS * PER_STOP) as usize];
        for pixel in radiance.pixels() {
            let light: f64 = (0..3).map(|c| LUMINANCE[c] * f64::from(pixel[c])).sum();
            if light.is_finite() && light > 0.0 {
                counts[((light.log2() + STOPS) * PER_STOP) as usize] += 1;
            }
        }
        Self::new(&counts, 0.5 / PER_STOP - STOPS)
    }

    /// The core's `counts`, from a camera that measures radiance in `unit` seconds and whose
    /// shortest exposure was `shortest`. What that one clipped is spread over the stops above,
    /// so that the next plan looks there.
    pub fn of_core(counts: &[u32], unit: f64, shortest: f64) -> Option<Self> {
        let first = -unit.log2() - (f64::from(UNIT_BIN) + 0.5) / PER_STOP;
        let mut histogram = Self::new(counts, first)?;
        let white = histogram.bin_of(-shortest.log2()).round() - f64::from(CLIPPED_WITHIN);
        let above = (white.max(0.0) as usize).min(histogram.shares.len());
        let clipped: f32 = histogram.shares[above..].iter().sum();
        if f64::from(clipped) > STRAYS {
            let [few, all] = CLIPPED_REACH;
            let bins = (PER_STOP * (few + (all - few) * f64::from(clipped).sqrt())) as usize;
            histogram.shares.truncate(above);
            histogram.shares.resize(above + bins, clipped / bins as f32);
        }
        Some(histogram)
    }

    fn new(counts: &[u32], first: f64) -> Option<Self> {
        let start = counts.iter().position(|&count| count > 0)?;
        let counts = &counts[start..=counts.iter().rposition(|&count| count > 0)?];
        let total: f64 = counts.iter().copied().map(f64::from).sum();
        let shares = counts.iter().map(|&count| (f64::from(count) / total) as f32).collect();
        Some(Self { shares, first: first + start as f64 / PER_STOP })
    }

    /// log2 of the radiance in the middle of each bin, and its share of the pixels.
    pub fn bins(&self) -> impl Iterator<Item = (f64, f32)> {
        self.shares.iter().enumerate().map(|(bin, &share)| (self.stops_at(bin as f64), share))
    }

    /// log2 of the radiance in the middle of `bin`.
    pub(super) fn stops_at(&self, bin: f64) -> f64 {
        self.first + bin / PER_STOP
    }

    pub(super) fn bin_of(&self, stops: f64) -> f64 {
        (stops - self.first) * PER_STOP
    }

    /// The darkest and the brightest bin, apart from strays.
    pub(super) fn ends(&self) -> [usize; 2] {
        fn strays<'a>(shares: impl Iterator<Item = &'a f32>) -> usize {
            let sums = shares.scan(0.0, |sum, &share| {
                *sum += f64::from(share);
                Some(*sum)
            });
            sums.take_while(|&sum| sum <= STRAYS).count()
        }
        [strays(self.shares.iter()), self.shares.len() - 1 - strays(self.shares.iter().rev())]
    }

    /// The stops from the one to the other.
    pub fn range(&self) -> f64 {
        let [darkest, brightest] = self.ends();
        (brightest - darkest) as f64 / PER_STOP
    }
}

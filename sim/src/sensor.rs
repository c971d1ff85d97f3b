//! A linear colour sensor with shot noise and read noise.

use hdrcam_model::{BayerPattern, Frame, Image, Radiance, Shutter};
use rand::{Rng, SeedableRng, rngs::SmallRng};

/// From this mean upward, a Gaussian stands in for the Poisson distribution.
const GAUSSIAN_FROM_ELECTRONS: f64 = 32.0;

/// A sensor whose codes rise linearly from `black` to the top code at `full_well`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensor {
    /// Its colour mosaic.
    pub pattern: BayerPattern,
    /// Bits in a sample, 1 to 16.
    pub bits: u32,
    /// The code of no light.
    pub black: u16,
    /// Electrons at a signal of 1.0.
    pub full_well: f64,
    /// Standard deviation of a dark sample, in electrons.
    pub read_noise: f64,
}

impl Default for Sensor {
    fn default() -> Self {
        Self {
            pattern: BayerPattern::Rggb,
            bits: 10,
            black: 0,
            full_well: 12_000.0,
            read_noise: 9.5,
        }
    }
}

impl Sensor {
    /// Photographs `scene`. The noise depends on `seed` alone, not on the number of threads.
    ///
    /// # Panics
    /// If `bits` is not 1 to 16, `black` is not below the top code, or `full_well` is not positive.
    pub fn expose(&self, scene: &Radiance, shutter: Shutter, seed: u64) -> Frame {
        assert!(
            (1..=16).contains(&self.bits) && self.black < self.top_code() && self.full_well > 0.0,
            "{self:?} has no range between black and white"
        );
        let electrons_per_radiance = shutter.seconds() * self.full_well;
        // Scrambled, so that row 1 of one seed is not row 0 of the next.
        let frame_seed: u64 = SmallRng::seed_from_u64(seed).random();
        let mosaic = Image::from_rows(scene.width(), scene.height(), |y| {
            let mut rng = SmallRng::seed_from_u64(frame_seed ^ y as u64);
            let sample = |(x, pixel): (usize, &[f32; 3])| {
                let radiance = f64::from(pixel[self.pattern.channel_at(x, y)]);
                self.read(radiance * electrons_per_radiance, &mut rng)
            };
            scene.row(y).iter().enumerate().map(sample).collect()
        });
        Frame::Bayer(mosaic, self.pattern)
    }

    fn top_code(&self) -> u16 {
        u16::MAX >> (16 - self.bits)
    }

    fn read(&self, mean_electrons: f64, rng: &mut SmallRng) -> u16 {
        let electrons = poisson(mean_electrons, rng) + self.read_noise * gaussian(rng);
        let (black, top) = (f64::from(self.black), f64::from(self.top_code()));
        let code = black + electrons / self.full_well * (top - black);
        code.round().clamp(0.0, top) as u16
    }
}

fn poisson(mean: f64, rng: &mut SmallRng) -> f64 {
    if mean >= GAUSSIAN_FROM_ELECTRONS {
        // Factored so that an infinite mean stays infinite.
        return mean * (1.0 + gaussian(rng) / mean.sqrt());
    }
    // Inversion: walk up the distribution until it has used up a uniform draw.
    let mut rest: f64 = rng.random();
    let (mut count, mut probability) = (0.0, (-mean).exp());
    while rest > probability && probability > 0.0 {
        rest -= probability;
        count += 1.0;
        probability *= mean / count;
    }
    count
}

/// A standard normal draw, by the Box-Muller transform.
pub(crate) fn gaussian(rng: &mut SmallRng) -> f64 {
    let radius = (-2.0 * (1.0 - rng.random::<f32>()).ln()).sqrt();
    f64::from(radius * (std::f32::consts::TAU * rng.random::<f32>()).cos())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn photograph(sensor: &Sensor, signal: [f32; 3], seed: u64) -> Frame {
        let scene = Image::from_fn(256, 256, |_, _| signal.map(|s| s * 100.0));
        sensor.expose(&scene, Shutter::from_seconds(0.01).unwrap(), seed)
    }

    #[test]
    fn mean_and_variance_follow_shot_and_read_noise() {
        // Two codes an electron, and a black level that keeps the noise from being clipped.
        let sensor =
            Sensor { bits: 16, black: 65_535 - 24_000, read_noise: 2.0, ..Sensor::default() };
        for electrons in [0.0, 3.0, 25.0, 400.0, 9000.0] {
            let frame = photograph(&sensor, [(electrons / 12_000.0) as f32; 3], 1);
            let count = frame.samples().len() as f64;
            let codes = frame.samples().iter().map(|&code| f64::from(code));
            let measured = codes.map(|code| (code - f64::from(sensor.black)) / 2.0);
            let mean = measured.clone().sum::<f64>() / count;
            let variance = measured.map(|e| (e - mean).powi(2)).sum::<f64>() / count;
            let expected = electrons + sensor.read_noise.powi(2);
            let standard_error = (expected / count).sqrt();
            assert!((mean - electrons).abs() < 4.0 * standard_error, "{mean}");
            assert!((variance / expected - 1.0).abs() < 0.03, "{variance}");
        }
    }

    #[test]
    fn blinding_red_clips_exactly_the_red_samples() {
        for pattern in BayerPattern::ALL {
            let sensor = Sensor { pattern, ..Sensor::default() };
            let frame = photograph(&sensor, [f32::INFINITY, 0.5, -1.0], 1);
            for (i, &code) in frame.samples().iter().enumerate() {
                assert_eq!(code == 1023, pattern.channel_at(i % 256, i / 256) == 0);
            }
        }
    }

    #[test]
    fn noise_depends_on_the_seed_and_not_on_the_threads() {
        let on_threads = |threads, seed| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            let grey = || photograph(&Sensor::default(), [0.2; 3], seed);
            pool.build().unwrap().install(grey)
        };
        assert!(on_threads(1, 7) == on_threads(3, 7));
        assert!(on_threads(1, 7) != on_threads(1, 8));
    }
}

//! From light to codes, fast enough for video.

use std::sync::LazyLock;

use hdrcam_model::Shutter;
use hdrcam_model::camera::{SENSOR_BITS, SENSOR_PATTERN};
use rand::{Rng, SeedableRng, rngs::SmallRng};

use crate::sensor::{Sensor, gaussian};

const WHITE: f32 = ((1 << SENSOR_BITS) - 1) as f32;
const DRAWS: usize = 4096;

/// Normal draws with a mean of exactly 0 and a variance of exactly 1.
static NORMAL: LazyLock<[f32; DRAWS]> = LazyLock::new(|| {
    let mut rng = SmallRng::seed_from_u64(0);
    let half: Vec<f64> = (0..DRAWS / 2).map(|_| gaussian(&mut rng)).collect();
    let spread = (half.iter().map(|draw| draw * draw).sum::<f64>() / half.len() as f64).sqrt();
    std::array::from_fn(|i| (half[i / 2] / spread) as f32 * [1.0, -1.0][i % 2])
});

/// Reads the rows of one frame, with the default [`Sensor`]'s noise. Shot noise is taken to be
/// normal: where it is not, read noise hides it.
pub struct Readout {
    codes_per_radiance: f32,
    /// Variances in codes: for each code of signal, and in the dark.
    shot: f32,
    dark: f32,
    rng: SmallRng,
    picks: Vec<u16>,
}

impl Readout {
    pub fn new(shutter: Shutter, noise: f64, seed: u64, frame: u64) -> Self {
        let sensor = Sensor::default();
        let codes_per_electron = f64::from(WHITE) / sensor.full_well;
        // Scrambled, so that frame 1 of one seed is not frame 0 of the next.
        let seed: u64 = SmallRng::seed_from_u64(seed).random();
        Self {
            codes_per_radiance: shutter.seconds() as f32 * WHITE,
            shot: (noise * noise * codes_per_electron) as f32,
            dark: (noise * sensor.read_noise * codes_per_electron).powi(2) as f32,
            rng: SmallRng::seed_from_u64(seed ^ frame),
            picks: Vec::new(),
        }
    }

    /// Appends the codes of `row`, which is row `y` of the mosaic.
    pub fn read(&mut self, y: usize, row: &[[f32; 3]], codes: &mut Vec<u16>) {
        self.picks.resize(row.len(), 0);
        self.rng.fill(&mut self.picks[..]);
        let (normal, channels) = (&*NORMAL, [0, 1].map(|x| SENSOR_PATTERN.channel_at(x, y)));
        codes.extend(row.iter().zip(&self.picks).enumerate().map(|(x, (pixel, &pick))| {
            let signal = (pixel[channels[x % 2]] * self.codes_per_radiance).min(4.0 * WHITE);
            let noise = (signal * self.shot + self.dark).sqrt() * normal[usize::from(pick) % DRAWS];
            (signal + noise + 0.5).min(WHITE) as u16
        }));
    }
}

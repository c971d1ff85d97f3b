//! Finds and removes sudden changes of a video's brightness, after any tone mapper.

use std::sync::LazyLock;

use hdrcam_model::Srgb8;

use crate::sampling_step;

/// Stevens' power law, with the constant that the thesis's viewers gave.
const STEVENS: (f64, f64) = (2.133, 0.33);
/// Brightness is judged from about this many pixels.
const SAMPLES: usize = 16_000;
/// The part of a noticeable change from which a frame is corrected. The rest allows for sampling.
const TRIGGER: f64 = 0.85;
/// The part that a corrected frame changes by, and how near to that is near enough.
const TARGET: (f64, f64) = (0.7, 0.1);
const FIRST_SLOPE: f64 = 50.0;
const MOST_ITERATIONS: u32 = 20;
/// It takes black to white.
const MOST_SCALE: f64 = 256.0;

static LOGARITHMS: LazyLock<[f64; 256]> =
    LazyLock::new(|| std::array::from_fn(|luma| (luma as f64 + 1.0).ln()));

/// The geometric mean of one more than each pixel's luma (eq. 7.2), from 1 to 256.
pub fn brightness(picture: &Srgb8) -> f64 {
    brightness_of(picture.pixels().iter().copied())
}

/// The least change from `brightness` that a viewer notices (eq. 7.5).
pub fn noticeable(brightness: f64) -> f64 {
    STEVENS.0 * brightness.powf(STEVENS.1)
}

/// The places in `brightnesses` at which a video flickers.
pub fn flickering(brightnesses: &[f64]) -> Vec<usize> {
    let jumps = |&i: &usize| {
        (brightnesses[i] - brightnesses[i - 1]).abs() > noticeable(brightnesses[i - 1])
    };
    (1..brightnesses.len()).filter(jumps).collect()
}

fn brightness_of(pixels: impl ExactSizeIterator<Item = [u8; 3]>) -> f64 {
    let (count, mut counts) = (pixels.len() as f64, [0_u32; 256]);
    for pixel in pixels {
        // Rec. 709's weights in 256ths.
        let [red, green, blue] = pixel.map(usize::from);
        counts[(54 * red + 183 * green + 19 * blue + 128) >> 8] += 1;
    }
    (counts.iter().zip(&*LOGARITHMS).map(|(&n, log)| f64::from(n) * log).sum::<f64>() / count).exp()
}

/// What was done to a frame that flickered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Correction {
    /// What its codes were multiplied by.
    pub scale: f64,
    /// The tries that it took to find that.
    pub iterations: u32,
}

/// Follows one video.
#[derive(Clone, Debug)]
pub struct Deflicker {
    previous: Option<f64>,
    /// Brightness for each unit of scale, as last found.
    slope: f64,
}

impl Default for Deflicker {
    fn default() -> Self {
        Self { previous: None, slope: FIRST_SLOPE }
    }
}

impl Deflicker {
    /// Takes the next frame. One that does not flicker is left as it is.
    pub fn correct(&mut self, picture: &mut Srgb8) -> Option<Correction> {
        let step = sampling_step(picture.size(), SAMPLES);
        let samples = || picture.pixels().iter().step_by(step).copied();
        let own = brightness_of(samples());
        let previous = self.previous.replace(own)?;
        let threshold = noticeable(previous);
        if (own - previous).abs() <= TRIGGER * threshold {
            return None;
        }

        let target = previous + (TARGET.0 * threshold).copysign(own - previous);
        let (mut codes, mut correction) = ([0; 256], Correction { scale: 1.0, iterations: 0 });
        let mut reached = own;
        while correction.iterations < MOST_ITERATIONS
            && (reached - target).abs() > TARGET.1 * threshold
        {
            let scale = (1.0 - (own - target) / self.slope).clamp(1.0 / MOST_SCALE, MOST_SCALE);
            // Scaled as the measure sees them, from 1, so that even a black frame can be lifted.
            codes = std::array::from_fn(|code| ((code as f64 + 1.0) * scale - 0.5) as u8);
            reached = brightness_of(samples().map(|p| p.map(|code| codes[usize::from(code)])));
            self.slope = ((reached - own) / (scale - 1.0)).max(self.slope / 8.0);
            correction = Correction { scale, iterations: correction.iterations + 1 };
        }
        self.previous = Some(reached);
        for code in picture.pixels_mut().as_flattened_mut() {
            *code = codes[usize::from(*code)];
        }
        Some(correction)
    }
}

//! One camera's frame. It stays in its 16-bit codes, since a whole pass is held in memory.

use std::sync::{Arc, LazyLock};

use hdrcam_algorithms::still::debayered;
use hdrcam_model::{Exposure, Frame, Image, Radiance, Recipe};

use super::{Grey, Range, luminance, taps};
use crate::{Map, Point};

/// Radiance is held as its logarithm: this many codes a stop, from [`LOWEST_STOP`] up.
const CODES_A_STOP: f32 = 1024.0;
const LOWEST_STOP: f32 = -24.0;
/// A signal above this may be clipped.
const CLIPPED: f32 = 0.95;
/// A signal below this is mostly noise.
const NOISY: f32 = 0.004;

static OF_RADIANCE: LazyLock<Development> = LazyLock::new(|| Development {
    signals: table(|code| (f32::from(code) / CODES_A_STOP + LOWEST_STOP).exp2()),
    gains: [1.0; 3],
    clips: false,
});

/// From codes to light.
#[derive(Clone)]
pub(crate) struct Development {
    signals: Arc<[f32; 1 << 16]>,
    gains: [f32; 3],
    clips: bool,
}

fn table(signal: impl Fn(u16) -> f32) -> Arc<[f32; 1 << 16]> {
    let signals: Arc<[f32]> = (0..=u16::MAX).map(signal).collect();
    signals.try_into().expect("there is one for each code")
}

impl Development {
    pub fn new(recipe: &Recipe) -> Self {
        let Recipe { levels, response, white_balance, .. } = recipe;
        let share =
            |code: u16| f64::from(code.saturating_sub(levels.black)) / f64::from(levels.range());
        let signals =
            table(
                |code| if code >= levels.white { 1.0 } else { response.signal(share(code)) as f32 },
            );
        Self { signals, gains: white_balance.map(|gain| gain as f32), clips: true }
    }
}

/// A frame, with what turns its codes into radiance.
#[derive(Clone)]
pub struct Shot {
    /// What messages call it.
    pub name: String,
    codes: Frame,
    development: Development,
    pub(crate) seconds: f32,
}

impl Shot {
    /// An exposure whose codes mean what `recipe` says.
    pub fn of_exposure(exposure: Exposure, recipe: &Recipe) -> Self {
        Self::developed(exposure, recipe, &Development::new(recipe))
    }

    pub(crate) fn developed(
        exposure: Exposure,
        recipe: &Recipe,
        development: &Development,
    ) -> Self {
        let codes = match exposure.frame {
            Frame::Bayer(mosaic, pattern) => {
                Frame::Rgb(debayered(&mosaic, pattern, recipe.levels, true))
            }
            other => other,
        };
        let seconds = exposure.shutter.seconds() as f32;
        Self { name: exposure.name, codes, development: development.clone(), seconds }
    }

    /// A frame that a camera has merged already.
    pub fn of_radiance(name: String, radiance: &Radiance) -> Self {
        let code = |light: f32| ((light.log2() - LOWEST_STOP) * CODES_A_STOP + 0.5) as u16;
        let codes = Frame::Rgb(radiance.map(|pixel| pixel.map(code)));
        Self { name, codes, development: OF_RADIANCE.clone(), seconds: 1.0 }
    }

    /// Its width and height.
    pub fn size(&self) -> (usize, usize) {
        self.codes.size()
    }

    pub(crate) fn samples(&self) -> usize {
        self.codes.samples().len()
    }

    /// Whether it is one exposure, with a white level.
    pub(crate) fn clips(&self) -> bool {
        self.development.clips
    }

    #[inline(always)]
    fn signal(&self, code: u16) -> f32 {
        self.development.signals[usize::from(code)]
    }

    /// The radiance at `point`, and how far it can be trusted not to be clipped, from 0 to 1.
    #[inline]
    pub(crate) fn radiance_at(&self, point: Point) -> ([f32; 3], f32) {
        let around = match &self.codes {
            Frame::Rgb(image) => taps(image, point),
            Frame::Mono(image) | Frame::Bayer(image, _) => {
                taps(image, point).map(|(c, w)| ([c; 3], w))
            }
        };
        let (mut sum, mut peak) = ([0.0; 3], 0);
        for (codes, weight) in around {
            for (sum, code) in sum.iter_mut().zip(codes) {
                *sum += weight * self.signal(code);
                peak = peak.max(code);
            }
        }
        let trust =
            if self.clips() { (4.0 * (CLIPPED - self.signal(peak))).clamp(0.0, 1.0) } else { 1.0 };
        let (gains, rate) = (self.development.gains, 1.0 / self.seconds);
        ([sum[0] * gains[0] * rate, sum[1] * gains[1] * rate, sum[2] * gains[2] * rate], trust)
    }

    /// What every one of `shots` measures, so that their grey pictures look alike.
    pub(crate) fn common_range<'a>(shots: impl Iterator<Item = &'a Self>) -> Range {
        let mut range = Range { floor: f32::MIN_POSITIVE, ceiling: f32::MAX };
        for shot in shots {
            let codes = shot.codes.samples();
            // This step visits every channel.
            let sparse = codes.iter().step_by(codes.len() / 16_384 * 6 + 1);
            let mean =
                sparse.clone().map(|&code| shot.signal(code)).sum::<f32>() / sparse.len() as f32;
            let noisy = if shot.clips() { NOISY } else { 0.0 };
            range.floor = range.floor.max((0.1 * mean).max(noisy) / shot.seconds);
            if shot.clips() {
                range.ceiling = range.ceiling.min(CLIPPED / shot.seconds);
            }
        }
        range
    }

    /// Its grey picture, reduced by `factor`, and the map from its own pixels to those.
    pub(crate) fn grey(&self, factor: usize, range: Range) -> (Grey, Map) {
        let factor = factor.clamp(1, self.size().0.min(self.size().1));
        let (width, height) = (self.size().0 / factor, self.size().1 / factor);
        let ceiling = range.ceiling * self.seconds;
        let scale = 1.0 / (self.seconds * range.floor * (factor * factor) as f32);
        let light = |code: u16| self.signal(code).min(ceiling);
        let grey = Image::from_rows(width, height, |y| {
            let mut sums = vec![0.0; width];
            for line in y * factor..(y + 1) * factor {
                match &self.codes {
                    Frame::Rgb(image) => {
                        add(&mut sums, image.row(line), factor, |p| luminance(p.map(light)))
                    }
                    Frame::Mono(image) | Frame::Bayer(image, _) => {
                        add(&mut sums, image.row(line), factor, light)
                    }
                }
            }
            sums.into_iter().map(|sum| (1.0 + sum * scale).ln()).collect()
        });
        let offset = Point::repeat((1.0 - factor as f64) / 2.0);
        (grey, Map::zoom(1.0 / factor as f64) * Map::shift(offset))
    }
}

fn add<P: Copy>(sums: &mut [f32], row: &[P], factor: usize, value: impl Fn(P) -> f32) {
    for (sum, pixels) in sums.iter_mut().zip(row.chunks_exact(factor)) {
        *sum += pixels.iter().map(|&pixel| value(pixel)).sum::<f32>();
    }
}

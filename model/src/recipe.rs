//! How to merge and tone-map a bracket, in physical units.

use std::ops::RangeInclusive;

use crate::{Bracket, InputKind, Response};

/// Which weights the merge uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deghost {
    /// Debevec's hat, with no ghost removal.
    None = 0,
    /// The hat times the factor of Bouderbane et al. 2016, eq. 1 to 4.
    Paper = 1,
    /// Weights by exposure time and headroom, cut where exposures differ by more than noise.
    Adaptive = 2,
}

impl Deghost {
    /// Every choice that the core has, in the order of their values.
    pub const ALL: [Self; 3] = [Self::None, Self::Paper, Self::Adaptive];
}

/// The codes that mean no light and clipping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    /// The pedestal.
    pub black: u16,
    /// The lowest clipped code.
    pub white: u16,
}

impl Levels {
    /// Codes from black to white.
    pub fn range(self) -> u16 {
        self.white - self.black
    }
}

/// A sensor's noise, in electrons.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// The charge at the white level, which sets the shot noise.
    pub full_well: f64,
    /// The standard deviation in the dark.
    pub read: f64,
}

impl Noise {
    /// The variance of a signal that is 1 at white.
    pub fn variance(self, signal: f64) -> f64 {
        signal / self.full_well + (self.read / self.full_well).powi(2)
    }
}

impl Default for Noise {
    /// The EV76C560: 12,000 electrons, and a range of 62 dB.
    fn default() -> Self {
        Self { full_well: 12_000.0, read: 9.5 }
    }
}

/// Reinhard's global photographic operator (2002), then a colour matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tone {
    /// What the log-average luminance is scaled to.
    pub key: f64,
    /// The scaled luminance that becomes pure white.
    pub white: f64,
    /// From the camera's linear RGB to the display's, by rows.
    pub matrix: [[f64; 3]; 3],
}

impl Tone {
    /// A log-average below this signal in the longest exposure counts as this, so that a
    /// black frame stays dark.
    pub const DARKEST_AVERAGE: f64 = 1.0 / 256.0;

    /// Refuses any setting that is out of range.
    pub fn check(&self) -> Result<(), RecipeError> {
        within("the key", self.key, 0.001..=1.0)?;
        within("the white point", self.white, 1.0..=10_000.0)?;
        let mut coefficients = self.matrix.into_iter().flatten();
        coefficients.try_for_each(|value| within("a matrix coefficient", value, -7.0..=7.0))
    }
}

impl Default for Tone {
    fn default() -> Self {
        Self { key: 0.18, white: 32.0, matrix: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] }
    }
}

/// Every choice that shapes a merge.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    /// From code to light.
    pub response: Response,
    /// Black and white.
    pub levels: Levels,
    /// What [`Deghost::Adaptive`] takes for noise and not for motion.
    pub noise: Noise,
    /// The weights.
    pub deghost: Deghost,
    /// The exposure whose moment the result shows; 0 is the shortest.
    pub reference: usize,
    /// Gains for red, green and blue.
    pub white_balance: [f64; 3],
    /// Tone mapping.
    pub tone: Tone,
}

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum RecipeError {
    #[error("{name} is {value}, outside {} to {}", range.start(), range.end())]
    Range { name: &'static str, value: f64, range: RangeInclusive<f64> },
    #[error("the black level, {black}, is not below the white level, {white}")]
    Levels { black: u16, white: u16 },
    #[error("there is no exposure {reference} to be the reference: they are 0 to {}", count - 1)]
    Reference { reference: usize, count: usize },
}

impl Recipe {
    /// The defaults for `count` exposures: the middle one as reference, the whole range of
    /// codes, and a linear response for mosaics or else sRGB.
    pub fn new(input: InputKind, bits: u32, count: usize) -> Self {
        Self {
            response: match input {
                InputKind::Bayer => Response::Linear,
                InputKind::Rgb | InputKind::Mono => Response::Srgb,
            },
            levels: Levels { black: 0, white: top_code(bits) },
            noise: Noise::default(),
            deghost: Deghost::Adaptive,
            reference: count / 2,
            white_balance: [1.0; 3],
            tone: Tone::default(),
        }
    }

    /// The defaults for `bracket`.
    pub fn for_bracket(bracket: &Bracket) -> Self {
        Self::new(bracket.kind(), bracket.bits(), bracket.exposures().len())
    }

    /// Refuses any setting that is out of range for `count` exposures of `bits` bits.
    pub fn check(&self, bits: u32, count: usize) -> Result<(), RecipeError> {
        let Levels { black, white } = self.levels;
        within("the white level", white.into(), 1.0..=top_code(bits).into())?;
        if black >= white {
            return Err(RecipeError::Levels { black, white });
        }
        if self.reference >= count {
            let reference = self.reference;
            return Err(RecipeError::Reference { reference, count });
        }
        if let Response::Gamma(gamma) = self.response {
            within("gamma", gamma, 0.2..=5.0)?;
        }
        within("the full well", self.noise.full_well, 1.0..=1e7)?;
        within("the read noise", self.noise.read, 0.0..=1e7)?;
        for gain in self.white_balance {
            within("a white balance gain", gain, 0.1..=16.0)?;
        }
        self.tone.check()
    }

    /// The least log-average radiance that a picture of `bracket` is scaled by.
    pub fn darkest_average(&self, bracket: &Bracket) -> f64 {
        let longest = bracket.exposures().iter().map(|e| e.shutter.seconds()).fold(0.0, f64::max);
        Tone::DARKEST_AVERAGE * self.least_gain() / longest
    }

    /// The smallest white balance gain. The channel that has it clips first.
    pub fn least_gain(&self) -> f64 {
        self.white_balance.into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// The largest code of `bits` bits.
pub(crate) fn top_code(bits: u32) -> u16 {
    u16::MAX >> (16 - bits)
}

fn within(name: &'static str, value: f64, range: RangeInclusive<f64>) -> Result<(), RecipeError> {
    if range.contains(&value) { Ok(()) } else { Err(RecipeError::Range { name, value, range }) }
}

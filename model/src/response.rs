//! Camera response curves.

/// How a code value, from 0 at black to 1 at white, relates to light.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Response {
    /// The curve of IEC 61966-2-1.
    Srgb,
    /// Code is proportional to light, as in raw sensor data.
    Linear,
    /// Light is code to this power.
    Gamma(f64),
}

impl Response {
    /// The linear signal of `code`; both are 1 at white.
    pub fn signal(&self, code: f64) -> f64 {
        match *self {
            Self::Srgb if code <= 0.04045 => code / 12.92,
            Self::Srgb => ((code + 0.055) / 1.055).powf(2.4),
            Self::Linear => code,
            Self::Gamma(gamma) => code.powf(gamma),
        }
    }

    /// The inverse of [`signal`](Self::signal).
    pub fn code(&self, signal: f64) -> f64 {
        match *self {
            Self::Srgb if signal <= 0.003_130_8 => signal * 12.92,
            Self::Srgb => 1.055 * signal.powf(1.0 / 2.4) - 0.055,
            Self::Linear => signal,
            Self::Gamma(gamma) => signal.powf(1.0 / gamma),
        }
    }
}

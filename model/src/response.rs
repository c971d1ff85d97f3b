//! Camera response curves.

use std::sync::Arc;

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
    /// A measured curve.
    Table(ResponseTable),
}

/// The signals at evenly spaced codes, with straight lines between them.
#[derive(Clone, Debug, PartialEq)]
pub struct ResponseTable(Arc<[f64]>);

impl ResponseTable {
    /// Takes `signals` if there are two or more, and they rise at every step from 0 to 1.
    pub fn new(signals: &[f64]) -> Option<Self> {
        let rises = matches!(signals, [0.0, .., 1.0]) && signals.is_sorted_by(|a, b| a < b);
        rises.then(|| Self(signals.into()))
    }

    /// What it was made of.
    pub fn signals(&self) -> &[f64] {
        &self.0
    }

    fn signal(&self, code: f64) -> f64 {
        let place = code * (self.0.len() - 1) as f64;
        let step = (place as usize).min(self.0.len() - 2);
        self.0[step] + (self.0[step + 1] - self.0[step]) * (place - step as f64)
    }

    fn code(&self, signal: f64) -> f64 {
        let steps = self.0.len() - 1;
        let step = self.0.partition_point(|&own| own <= signal).clamp(1, steps) - 1;
        (step as f64 + (signal - self.0[step]) / (self.0[step + 1] - self.0[step])) / steps as f64
    }
}

impl Response {
    /// The linear signal of `code`; both are 1 at white.
    pub fn signal(&self, code: f64) -> f64 {
        match *self {
            Self::Srgb if code <= 0.04045 => code / 12.92,
            Self::Srgb => ((code + 0.055) / 1.055).powf(2.4),
            Self::Linear => code,
            Self::Gamma(gamma) => code.powf(gamma),
            Self::Table(ref table) => table.signal(code),
        }
    }

    /// The inverse of [`signal`](Self::signal).
    pub fn code(&self, signal: f64) -> f64 {
        match *self {
            Self::Srgb if signal <= 0.003_130_8 => signal * 12.92,
            Self::Srgb => 1.055 * signal.powf(1.0 / 2.4) - 0.055,
            Self::Linear => signal,
            Self::Gamma(gamma) => signal.powf(1.0 / gamma),
            Self::Table(ref table) => table.code(signal),
        }
    }
}

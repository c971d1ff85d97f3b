//! Whole-number settings that give exact rates.

use std::ops::RangeInclusive;

/// What a part's PLL can do. Rates are in hertz.
#[derive(Clone, Debug)]
pub struct PllLimits {
    /// The rate of its input.
    pub input: RangeInclusive<u64>,
    /// The input's divider.
    pub divide: RangeInclusive<u64>,
    /// The divided input, at the phase detector.
    pub detector: RangeInclusive<u64>,
    /// The oscillator's rate over the detector's.
    pub multiply: RangeInclusive<u64>,
    /// The oscillator's rate.
    pub oscillator: RangeInclusive<u64>,
    /// An output's divider.
    pub output_divide: RangeInclusive<u64>,
    /// An output's rate.
    pub output: RangeInclusive<u64>,
    /// How many outputs there are.
    pub outputs: usize,
}

/// Output `i` runs at the input's rate × `multiply` / `divide` / `output_divide[i]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the formula says what each is")]
pub struct PllSettings {
    pub input_hz: u64,
    pub divide: u64,
    pub multiply: u64,
    pub output_divide: Vec<u64>,
}

/// No setting gives the rates exactly.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("one PLL cannot make {outputs_hz:?} Hz from {input_hz} Hz within the part's limits")]
pub struct PllError {
    input_hz: u64,
    outputs_hz: Vec<u64>,
}

impl PllLimits {
    /// The settings with the fastest detector and then the fastest oscillator, for least jitter.
    pub fn settings(&self, input_hz: u64, outputs_hz: &[u64]) -> Result<PllSettings, PllError> {
        let attempt = |divide: u64, multiply: u64| {
            let times_divide = input_hz * multiply;
            let is_within = |range: &RangeInclusive<u64>, times_divide: u64| {
                (range.start() * divide..=range.end() * divide).contains(&times_divide)
            };
            let divider = |&hz: &u64| {
                let exact = times_divide.is_multiple_of(hz * divide);
                Some(times_divide / (hz * divide))
                    .filter(|n| exact && self.output_divide.contains(n))
            };
            let output_divide = outputs_hz.iter().map(divider).collect::<Option<_>>()?;
            (is_within(&self.detector, input_hz) && is_within(&self.oscillator, times_divide))
                .then_some(PllSettings { input_hz, divide, multiply, output_divide })
        };
        let is_possible = self.input.contains(&input_hz)
            && outputs_hz.len() <= self.outputs
            && outputs_hz.iter().all(|hz| self.output.contains(hz));
        let with =
            |divide| self.multiply.clone().rev().find_map(|multiply| attempt(divide, multiply));
        let found = is_possible.then(|| self.divide.clone().find_map(with)).flatten();
        found.ok_or_else(|| PllError { input_hz, outputs_hz: outputs_hz.to_vec() })
    }
}

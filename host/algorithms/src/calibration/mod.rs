//! Recovers a camera's response from a bracket, by the methods of the thesis's section 2.5.1
//! and that of Grossberg and Nayar.
//!
//! One curve serves all channels, as in the core, and is measured on green.

mod polynomial;
mod power;
mod profile;
mod samples;
mod smooth;
mod times;

use hdrcam_model::{Bracket, Levels, Response, ResponseTable};

use crate::chart::{Chart, Style};
pub(crate) use profile::Profile;
use samples::{Pair, Samples, USABLE};
pub use times::{Contradiction, check_times};

/// The codes of a recovered table.
const CODES: usize = 256;
const LEAST_PAIRS: usize = 60;
/// Of this many equal bands of codes, at least half must be seen.
const BANDS: usize = 16;
/// A curve that leaves a larger median error, in stops, explains nothing.
const MOST_RESIDUAL: f64 = 0.3;
/// Neighbouring codes differ by at least this many stops.
const LEAST_STEP: f64 = 1e-3;

/// A way to recover a response.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Debevec and Malik (1997): any smooth curve, by least squares.
    #[default]
    Debevec,
    /// Mann and Picard (1995): a power law with an offset, carried upward from pair to pair.
    MannPicard,
    /// Mitsunaga and Nayar (1999): a polynomial.
    MitsunagaNayar,
    /// Grossberg and Nayar (2002): from histograms, so that the frames need not be registered.
    GrossbergNayar,
}

/// Why a bracket gives no response.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum CalibrationError {
    #[error("it needs exposures of at least two different times")]
    OneTime,
    #[error("too few pixels are well exposed in two frames")]
    FewPixels,
    #[error("its pixels span only {0} of {BANDS} parts of the range of codes")]
    FewCodes(usize),
    #[error("no curve explains its pixels: the best is off by {0:.2} stops")]
    Unexplained(f64),
}

/// A recovered response.
#[derive(Clone, Debug)]
pub struct Calibration {
    /// The curve.
    pub table: ResponseTable,
    pairs: Vec<Pair>,
}

impl Calibration {
    /// The curve, for a recipe.
    pub fn response(&self) -> Response {
        Response::Table(self.table.clone())
    }

    /// The median of how far two exposures of a point disagree under `response`, in stops.
    pub fn residual(&self, response: &Response) -> f64 {
        let log = |code: f64| response.signal(code).max(1e-9).log2();
        samples::median_error(&self.pairs, |pair| log(pair.longer) - log(pair.shorter) - pair.stops)
    }

    /// The curve beside `assumed`, over the codes that it was found from, as SVG.
    pub fn plot(&self, assumed: &Response, name: &str) -> String {
        const STOPS: f64 = 12.0;
        let (mut chart, mut seen) = (Chart::new(0.0..255.0, -STOPS..0.0), [0.0; 64]);
        self.pairs
            .iter()
            .flat_map(|p| [p.shorter, p.longer])
            .for_each(|code| seen[(code * 63.9) as usize] += 1.0);
        let own = self.response();
        let most = seen.into_iter().fold(1.0, f64::max);
        chart.curve(Style::Area, "the samples", |code| {
            STOPS * (0.25 * seen[(code / 4.0) as usize] / most - 1.0)
        });
        let found = format!("recovered, off by {:.3} stops", self.residual(&own));
        chart.curve(Style::Solid, &found, |code| own.signal(code / 255.0).log2());
        let name = format!("{name}, off by {:.3} stops", self.residual(assumed));
        chart.curve(Style::Dashed, &name, |code| assumed.signal(code / 255.0).log2());
        chart.finish(("Code, of 255", 32.0), ("Stops below white", 2.0))
    }
}

/// Recovers the response of codes between `levels`. All methods but Grossberg and Nayar's need
/// registered frames.
pub fn calibrate(
    bracket: &Bracket,
    levels: Levels,
    method: Method,
) -> Result<Calibration, CalibrationError> {
    let mut samples = Samples::new(bracket, levels);
    let floor = samples.remove_floor();
    if samples.log_times.first() == samples.log_times.last() {
        return Err(CalibrationError::OneTime);
    }
    let mut pairs = match method {
        Method::Debevec => samples.of_points(4),
        Method::MannPicard | Method::MitsunagaNayar => samples.of_points(1),
        Method::GrossbergNayar => samples.of_histograms(),
    };
    if pairs.len() < LEAST_PAIRS {
        return Err(CalibrationError::FewPixels);
    }
    let is_seen = |band: &usize| {
        pairs
            .iter()
            .flat_map(|p| [p.shorter, p.longer])
            .any(|code| (code * BANDS as f64) as usize == *band)
    };
    let seen = (0..BANDS).filter(is_seen).count();
    if seen < BANDS / 2 {
        return Err(CalibrationError::FewCodes(seen));
    }
    let logs = match method {
        Method::Debevec | Method::GrossbergNayar => smooth::fit(&pairs),
        Method::MannPicard => power::fit(&pairs),
        Method::MitsunagaNayar => polynomial::fit(&pairs),
    };
    let table = logs.and_then(|logs| table(&logs, floor)).ok_or(CalibrationError::FewPixels)?;
    for Pair { shorter, longer, .. } in &mut pairs {
        [shorter, longer].into_iter().for_each(|code| *code = floor + *code * (1.0 - floor));
    }
    let calibration = Calibration { table, pairs };
    match calibration.residual(&calibration.response()) {
        residual if residual <= MOST_RESIDUAL => Ok(calibration),
        residual => Err(CalibrationError::Unexplained(residual)),
    }
}

/// From log2 of the signal at each code above `floor`, in any unit. It is made to rise, outward
/// from the middle, and to run straight to black below the codes that were used.
fn table(fitted: &[f64; CODES], floor: f64) -> Option<ResponseTable> {
    let mut logs: [f64; CODES] = std::array::from_fn(|entry| {
        let code = ((code_of(entry) - floor) / (1.0 - floor)).max(code_of(1));
        let place = code.max(USABLE.start) * (CODES - 1) as f64;
        let below = (place as usize).min(CODES - 2);
        fitted[below]
            + (fitted[below + 1] - fitted[below]) * (place - below as f64)
            + (code / USABLE.start).min(1.0).log2()
    });
    (CODES / 2..CODES).for_each(|i| logs[i] = logs[i].max(logs[i - 1] + LEAST_STEP));
    let white = logs[CODES - 1];
    for i in (0..CODES / 2).rev() {
        logs[i] = logs[i].min(logs[i + 1] - LEAST_STEP);
    }
    let mut signals = logs.map(|log| (log - white).exp2());
    signals[0] = 0.0;
    ResponseTable::new(&signals)
}

/// The code, from 0 to 1, of a table's entry.
fn code_of(entry: usize) -> f64 {
    entry as f64 / (CODES - 1) as f64
}

//! The two loadable tables, which have one entry for each code above black.

use super::format::*;
use crate::Recipe;
use crate::curves::Curves;

/// What one channel's code says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ResponseEntry {
    /// log2 of the signal; [`LOG_WHITE`] at white.
    pub log_signal: u16,
    /// Disagreement for each stop of difference.
    pub strictness: u16,
    /// Zero for a clipped code.
    pub headroom: u16,
}

/// What the code of a pixel's brightest channel says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WeightEntry {
    /// The cost of Debevec's hat, or 0 for a weight of zero.
    pub hat: u16,
    /// The cost of nearing clipping, for the adaptive weights.
    pub fade: u16,
    /// The cost of a(x)² in Bouderbane eq. 2.
    pub tolerance: u16,
}

/// Both tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    /// Read for each channel.
    pub response: Vec<ResponseEntry>,
    /// Read once a pixel.
    pub weight: Vec<WeightEntry>,
}

impl Tables {
    /// Samples the curves of `recipe`'s response, levels and noise for `bits`-bit codes.
    pub fn new(recipe: &Recipe, bits: usize) -> Self {
        let curves = (0..1_u32 << bits).map(|code| Curves::at(code.into(), recipe));
        let (response, weight) = curves.map(|c| (response(&c), weight(&c))).unzip();
        Self { response, weight }
    }
}

fn response(curves: &Curves) -> ResponseEntry {
    let headroom = saturate(curves.headroom, LOG_FRACTION, HEADROOM_BITS);
    ResponseEntry {
        log_signal: LOG_WHITE - saturate(-curves.log_signal, LOG_FRACTION, STOPS_BITS),
        strictness: saturate(curves.strictness, STRICTNESS_FRACTION, STRICTNESS_BITS),
        headroom: headroom.max((curves.headroom > 0.0).into()),
    }
}

fn weight(curves: &Curves) -> WeightEntry {
    let cost = |log_weight: f64| saturate(-log_weight, COST_FRACTION, TABLE_COST_BITS);
    WeightEntry {
        hat: if curves.hat > 0.0 { cost(curves.hat.log2()) } else { 0 },
        fade: cost(curves.log_fade()),
        tolerance: cost(2.0 * curves.tolerance.log2()),
    }
}

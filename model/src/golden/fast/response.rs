//! From codes to log radiance, and the disagreement between exposures.

use super::debayer::Colours;
use super::lookup::Table;
use super::strip::{STRIP, Strip, flag, strip};
use crate::fixed::Tables;
use crate::fixed::format::*;

/// A strip of [`crate::golden::response::Reading`].
#[derive(Clone)]
pub struct Readings {
    pub radiance: [Strip; 3],
    strictness: [Strip; 3],
    headroom: [Strip; 3],
    pub clipped: Strip,
    pub touched: Strip,
    /// The code that the weight table is read at.
    pub brightest: Strip,
}

/// The loadable tables. A response entry is packed into one word.
pub struct Responses {
    response: Table,
    pub hat: Table,
    pub fade: Table,
    pub tolerance: Table,
}

const STRICTNESS_AT: usize = STOPS_BITS;
const HEADROOM_AT: usize = STRICTNESS_AT + STRICTNESS_BITS;
const _: () = assert!(HEADROOM_AT + HEADROOM_BITS <= u32::BITS as usize);

impl Responses {
    pub fn new(tables: &Tables) -> Self {
        let response = Table::new(tables.response.iter().map(|entry| {
            u32::from(entry.log_signal)
                | u32::from(entry.strictness) << STRICTNESS_AT
                | u32::from(entry.headroom) << HEADROOM_AT
        }));
        Self {
            response,
            hat: Table::new(tables.weight.iter().map(|entry| entry.hat.into())),
            fade: Table::new(tables.weight.iter().map(|entry| entry.fade.into())),
            tolerance: Table::new(tables.weight.iter().map(|entry| entry.tolerance.into())),
        }
    }
}

impl Readings {
    pub const ZERO: Self = Self {
        radiance: [Strip::ZERO; 3],
        strictness: [Strip::ZERO; 3],
        headroom: [Strip::ZERO; 3],
        clipped: Strip::ZERO,
        touched: Strip::ZERO,
        brightest: Strip::ZERO,
    };

    /// Looks `colours` up, for an exposure that is `offset` stops short.
    #[inline(always)]
    pub fn read(&mut self, colours: &Colours, offset: u16, tables: &Responses) {
        let field = |word: u32, at: usize, bits: usize| (word >> at) as i16 & ((1 << bits) - 1);
        for (c, codes) in colours.codes.iter().enumerate() {
            let words = tables.response.at(codes);
            for x in 0..STRIP {
                self.radiance[c][x] = field(words[x], 0, STOPS_BITS).wrapping_add_unsigned(offset);
                self.strictness[c][x] = field(words[x], STRICTNESS_AT, STRICTNESS_BITS);
                self.headroom[c][x] =
                    field(words[x], HEADROOM_AT, HEADROOM_BITS) & !colours.touched[x];
            }
        }
        let ([red, green, blue], headroom) = (&colours.codes, &self.headroom);
        for x in 0..STRIP {
            self.clipped[x] = flag(headroom[0][x].min(headroom[1][x]).min(headroom[2][x]) == 0);
            self.touched[x] = colours.touched[x];
            self.brightest[x] = red[x].max(green[x]).max(blue[x]);
        }
    }
}

/// Each pixel's disagreement between neighbouring exposures, or 0 where they are not `present`.
#[inline(always)]
pub fn disagreement(shorter: &Readings, longer: &Readings, present: &Strip) -> Strip {
    // With both factors at the top of their words, the product's high half is the result.
    const STOPS_SHIFT: usize = 16 - LOG_BITS;
    const STRICTNESS_SHIFT: usize =
        16 - STOPS_SHIFT - (LOG_FRACTION + STRICTNESS_FRACTION - DISAGREEMENT_FRACTION);
    const _: () = assert!(STRICTNESS_BITS + STRICTNESS_SHIFT <= 16);

    let mut sum = Strip::ZERO;
    for c in 0..3 {
        for x in 0..STRIP {
            let difference = longer.radiance[c][x].wrapping_sub(shorter.radiance[c][x]);
            let stops = difference.max((!difference).min(longer.headroom[c][x]));
            let stops = u32::from((stops as u16) << STOPS_SHIFT);
            let strictness = u32::from((shorter.strictness[c][x] as u16) << STRICTNESS_SHIFT);
            let scaled = (((stops * strictness) >> 16) as u16).min((1 << DISAGREEMENT_BITS) - 1);
            sum[x] = sum[x].wrapping_add_unsigned(scaled);
        }
    }
    strip!(|x| sum[x] & present[x])
}

/// A strip's penalties, from a `line` of disagreements that begins [`RADIUS`] before it.
#[inline(always)]
pub fn penalties(line: &[i16]) -> Strip {
    let line = &line[..STRIP + 2 * RADIUS];
    strip!(|x| {
        let mut sum = (line[x + RADIUS] as u16).wrapping_mul(CENTRE_WEIGHT - 1);
        for nearby in 0..2 * RADIUS + 1 {
            sum = sum.wrapping_add_signed(line[x + nearby]);
        }
        (sum.saturating_sub(TOLERATED) >> (DISAGREEMENT_FRACTION - COST_FRACTION)) as i16
    })
}

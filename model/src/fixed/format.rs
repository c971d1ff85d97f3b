//! Widths and binary points. `_FRACTION` counts the bits after the point.

use crate::curves;

/// Log radiance is unsigned log2: 32 stops in steps of 1/512.
pub const LOG_BITS: usize = 14;
/// Of log radiance, and of anything added to it.
pub const LOG_FRACTION: usize = 9;
/// A response entry, an exposure's offset, a gain, the key or the white point: 16 stops.
pub const STOPS_BITS: usize = 13;
/// The response at white.
pub const LOG_WHITE: u16 = (1 << STOPS_BITS) - 1;

/// Disagreement for each stop of difference, below 8.
pub const STRICTNESS_BITS: usize = 10;
/// Of strictness.
pub const STRICTNESS_FRACTION: usize = 7;
/// Headroom, as the stops by which a sample may be blamed for reading too dark.
pub const HEADROOM_BITS: usize = LOG_FRACTION;
/// One sample's disagreement, which saturates just under 2.
pub const DISAGREEMENT_BITS: usize = DISAGREEMENT_FRACTION + 1;
/// Of disagreement.
pub const DISAGREEMENT_FRACTION: usize = 8;
/// Disagreement is summed over this many pixels to either side.
pub const RADIUS: usize = curves::RADIUS;
/// How many times the pixel itself counts in that sum.
pub const CENTRE_WEIGHT: u16 = curves::CENTRE_WEIGHT as u16;
/// The sum of disagreement that costs nothing.
pub const TOLERATED: u16 = (curves::TOLERATED as u16) << DISAGREEMENT_FRACTION;

/// A cost is minus log2 of a weight, so that factors add.
pub const COST_BITS: usize = 14;
/// Of a cost.
pub const COST_FRACTION: usize = 6;
/// An exposure's cost before penalties.
pub const OWN_COST_BITS: usize = 13;
/// A cost in the weight table.
pub const TABLE_COST_BITS: usize = 10;
/// The cost of a pair's disagreement.
pub const PENALTY_BITS: usize = 12;
/// The penalty when every sample in the window disagrees.
pub const MOST_PENALTY: u16 =
    (3 * (2 * RADIUS as u16 + CENTRE_WEIGHT) * ((1 << DISAGREEMENT_BITS) - 1) - TOLERATED)
        >> (DISAGREEMENT_FRACTION - COST_FRACTION);
/// An exposure's offset, shifted right by this, is the cost of its short time.
pub const TIME_COST_SHIFT: usize =
    LOG_FRACTION - COST_FRACTION - (curves::TIME_POWER as u32).ilog2() as usize;
/// Each clipped exposure costs this much more than the one before.
pub const CLIPPED_STEP: u16 = (curves::CLIPPED_STEP as u16) << COST_FRACTION;
/// What is added to both terms of eq. 1's denominator to keep their logarithms positive.
pub const DEVIATION_BIAS: u16 = 16 << COST_FRACTION;
/// Stand-ins for a hat weight of zero, above any real cost. Where all weights are zero, a
/// black longest exposure wins, then the shortest.
pub const ZERO_COST_BLACK: u16 = 56 << COST_FRACTION;
/// See [`ZERO_COST_BLACK`].
pub const ZERO_COST_SHORTEST: u16 = 68 << COST_FRACTION;
/// See [`ZERO_COST_BLACK`].
pub const ZERO_COST_OTHER: u16 = 80 << COST_FRACTION;
/// The cost of an exposure at a pixel outside its window: so far above any other that its
/// share rounds to nothing.
pub const ABSENT_COST: u16 = 100 << COST_FRACTION;

// Any cost has room for the penalties of four exposures.
const _: () = assert!(ZERO_COST_OTHER + 3 * MOST_PENALTY < 1 << COST_BITS);
const _: () = assert!(ABSENT_COST + 3 * MOST_PENALTY < 1 << COST_BITS);

/// An exposure's share of a blend is 0 to 1 inclusive.
pub const SHARE_BITS: usize = SHARE_FRACTION + 1;
/// Of a share.
pub const SHARE_FRACTION: usize = 11;

/// Tone mapping's sums of log radiance, key and white point.
pub const TONE_BITS: usize = 16;
/// Linear light between tone mapping and the matrix: up to twice white.
pub const LINEAR_BITS: usize = LINEAR_FRACTION + 1;
/// Of linear light.
pub const LINEAR_FRACTION: usize = 14;
/// A colour matrix coefficient, in two's complement.
pub const MATRIX_BITS: usize = 14;
/// Of a coefficient.
pub const MATRIX_FRACTION: usize = 10;
/// Linear light into the sRGB encoder.
pub const ENCODER_BITS: usize = 12;

/// Each histogram has `2^BIN_BITS` bins.
pub const BIN_BITS: usize = 8;
/// The number of bins.
pub const BINS: usize = 1 << BIN_BITS;

/// `value` rounded to `fraction` bits after the point.
pub fn quantise(value: f64, fraction: usize) -> i32 {
    (value * f64::from(1 << fraction)).round() as i32
}

/// As [`quantise`], then held to `bits` unsigned bits.
pub fn saturate(value: f64, fraction: usize, bits: usize) -> u16 {
    quantise(value, fraction).clamp(0, (1 << bits) - 1) as u16
}

/// Whether no value needs more than `bits` bits.
pub(crate) fn fit(values: &[u16], bits: usize) -> bool {
    u32::from(values.iter().fold(0, |all, value| all | value)) >> bits == 0
}

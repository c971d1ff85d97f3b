//! The core's constant tables, each from its formula.

use std::sync::LazyLock;

use super::format::*;
use crate::{LUMINANCE, Response};

/// A function sampled in equal steps. Arguments past either end take the end's value.
#[derive(Clone, Debug)]
pub struct Rom {
    /// Low bits of the argument that are ignored.
    pub shift: usize,
    /// Whether the argument may be negative. The address is then in two's complement.
    pub signed: bool,
    /// The contents, by address.
    pub words: Vec<u16>,
}

impl Rom {
    /// Samples `function` at the middle of each step of an argument with `fraction` bits.
    fn sample(
        address_bits: usize,
        shift: usize,
        signed: bool,
        fraction: usize,
        function: impl Fn(f64) -> u16,
    ) -> Self {
        let size = 1_i32 << address_bits;
        let word = |address: i32| {
            let wraps = signed && address >= size / 2;
            let step = if wraps { address - size } else { address };
            let middle = f64::from(step << shift) + f64::from((1 << shift) - 1) / 2.0;
            function(middle / f64::from(1 << fraction))
        };
        Self { shift, signed, words: (0..size).map(word).collect() }
    }

    /// The value at `argument`.
    pub fn at(&self, argument: i32) -> i32 {
        let size = self.words.len() as i32;
        let lowest = if self.signed { -size / 2 } else { 0 };
        let step = (argument >> self.shift).clamp(lowest, lowest + size - 1);
        self.words[(step & (size - 1)) as usize].into()
    }
}

/// What `log2(2^a + 2^b)` has over the larger of a and b, for a - b within 8 stops.
fn log_add_excess(fraction: usize) -> Rom {
    let excess = |gap: f64| quantise((1.0 + (-gap.abs()).exp2()).log2(), fraction) as u16;
    let mut rom = Rom::sample(10, fraction - 6, true, fraction, excess);
    // Every wider gap reads one of the two ends, and must add nothing.
    let lowest = rom.words.len() / 2;
    rom.words[lowest - 1..=lowest].fill(0);
    rom
}

/// Adds two quantities given as log radiance. Worst error: 0.006 stop.
pub static ADD_RADIANCE: LazyLock<Rom> = LazyLock::new(|| log_add_excess(LOG_FRACTION));

/// Adds two quantities given as log weights. Worst error: 0.008 stop.
pub static ADD_WEIGHT: LazyLock<Rom> = LazyLock::new(|| log_add_excess(COST_FRACTION));

/// `a / (a + b)` from `log2 a - log2 b`. Worst error: half a step.
pub static SHARE: LazyLock<Rom> = LazyLock::new(|| {
    let share = |gap: f64| quantise(1.0 / (1.0 + (-gap).exp2()), SHARE_FRACTION) as u16;
    Rom::sample(11, 0, true, COST_FRACTION, share)
});

/// log2 of eq. 1's squared relative deviation, plus [`DEVIATION_BIAS`], from four times a
/// difference of log radiance within 8 stops.
pub static DEVIATION: LazyLock<Rom> = LazyLock::new(|| {
    Rom::sample(10, LOG_FRACTION - 4, true, LOG_FRACTION + 2, |stops| {
        let log_square = 2.0 * (stops.exp2() - 1.0).abs().log2();
        (quantise(log_square, COST_FRACTION) + i32::from(DEVIATION_BIAS)) as u16
    })
});

/// Linear light from stops below twice white. Worst error: 0.003 stop and half a step.
pub static LINEAR: LazyLock<Rom> = LazyLock::new(|| {
    let light = |depth: f64| saturate((1.0 - depth).exp2(), LINEAR_FRACTION, LINEAR_BITS);
    Rom::sample(11, LOG_FRACTION - 7, false, LOG_FRACTION, light)
});

/// An 8-bit sRGB code from the colour matrix's sum of products.
pub static ENCODE: LazyLock<Rom> = LazyLock::new(|| {
    let fraction = LINEAR_FRACTION + MATRIX_FRACTION - PRODUCT_SHIFT;
    let code = |light: f64| (Response::Srgb.code(light) * 255.0).round() as u16;
    Rom::sample(ENCODER_BITS, fraction - ENCODER_BITS, false, fraction, code)
});

/// Low bits dropped from each of the colour matrix's products.
pub const PRODUCT_SHIFT: usize = MATRIX_FRACTION;

/// The luminance weights of red, green and blue in stops above blue's, and the stops by
/// which their sum then exceeds 1.
pub fn luminance_weights() -> ([u16; 3], u16) {
    let over_blue = |weight: f64| quantise((weight / LUMINANCE[2]).log2(), LOG_FRACTION) as u16;
    (LUMINANCE.map(over_blue), over_blue(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest gap between `rom` and `exact` over 12 stops either way.
    fn worst(rom: &Rom, fraction: usize, out_fraction: usize, exact: fn(f64) -> f64) -> f64 {
        let real = |value: i32, fraction: usize| f64::from(value) / f64::from(1 << fraction);
        let error = |x| (real(rom.at(x), out_fraction) - exact(real(x, fraction))).abs();
        (-12 << fraction..12 << fraction).map(error).fold(0.0, f64::max)
    }

    #[test]
    fn log_addition_keeps_its_stated_error() {
        let excess = |gap: f64| (1.0 + gap.exp2()).log2() - gap.max(0.0);
        assert!(worst(&ADD_RADIANCE, LOG_FRACTION, LOG_FRACTION, excess) < 0.006);
        assert!(worst(&ADD_WEIGHT, COST_FRACTION, COST_FRACTION, excess) < 0.008);
    }

    #[test]
    fn share_keeps_its_stated_error() {
        let share = |gap: f64| gap.exp2() / (gap.exp2() + 1.0);
        assert!(worst(&SHARE, COST_FRACTION, SHARE_FRACTION, share) <= 0.5 / 2048.0);
    }

    #[test]
    fn linear_light_keeps_its_stated_error() {
        for depth in 0..16 << LOG_FRACTION {
            let exact = (15.0 - f64::from(depth) / 512.0).exp2();
            let allowed = exact * (0.003_f64.exp2() - 1.0) + 0.5;
            assert!((f64::from(LINEAR.at(depth)) - exact).abs() <= allowed, "{depth}");
        }
    }

    #[test]
    fn the_encoder_reaches_every_code() {
        let mut codes = ENCODE.words.clone();
        codes.dedup();
        assert_eq!(codes, (0..=255).collect::<Vec<u16>>());
    }
}

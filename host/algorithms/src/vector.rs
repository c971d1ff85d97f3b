//! What loops over rows of floats need in order to be vectorised.
//!
//! Nothing is fused or reordered, so every instruction set gives the same bits.

/// Runs a block with the best instructions that the processor has. What it calls must be
/// `#[inline(always)]`.
macro_rules! vectorised {
    ($work:expr) => {
        hdrcam_model::golden::fast::InstructionSet::best().run(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorised;

/// Adding this rounds a float to a whole number, which then stands in its low bits.
const ROUNDER: f32 = 12_582_912.0;

/// Unlike `f32::max`, this is one instruction. A NaN in `a` gives `b`.
#[inline(always)]
pub fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The nearest whole number from 0 to `top`, which is at most 65,535.
#[inline(always)]
pub fn rounded(value: f32, top: f32) -> u16 {
    (min(max(value, 0.0), top) + ROUNDER).to_bits() as u16
}

/// Within 3 parts in 10 million, from 2^-126 to 2^127.
#[inline(always)]
pub fn exp2(stops: f32) -> f32 {
    let stops = min(max(stops, -126.0), 127.0);
    let whole = stops + ROUNDER;
    let x = (stops - (whole - ROUNDER)) * std::f32::consts::LN_2;
    let tail = 1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0));
    let series = 1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * tail)));
    series * f32::from_bits(whole.to_bits().wrapping_add(127) << 23)
}

/// Of a positive, normal number, within 0.00002.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let whole =
        (value.to_bits().wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()) as i32) >> 23;
    let rest = f32::from_bits(value.to_bits().wrapping_sub((whole << 23) as u32));
    let x = (rest - 1.0) / (rest + 1.0);
    whole as f32 + 2.0 * std::f32::consts::LOG2_E * x * (1.0 + x * x * (1.0 / 3.0 + x * x * 0.2))
}

/// Adds `weight` times `from` to `to`, as far as both go.
#[inline(always)]
pub fn add_scaled(to: &mut [f32], from: &[f32], weight: f32) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += weight * from);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_keeps_its_stated_error() {
        for stops in (-125_000..126_000).map(|step| step as f32 / 1000.0) {
            let exact = f64::from(stops).exp2();
            assert!((f64::from(exp2(stops)) / exact - 1.0).abs() < 3e-7, "{stops}");
            assert!((log2(exact as f32) - stops).abs() < 2e-5, "{stops}");
        }
        assert_eq!(
            [f32::NAN, -3.0, 7.6, 1e9].map(|value| rounded(value, 65_535.0)),
            [0, 0, 8, 65_535]
        );
    }
}

//! Luminance, tone mapping and the display's encoding.

use super::Core;
use super::strip::{STRIP, Strip, strip};
use crate::fixed::format::{LOG_BITS, LOG_FRACTION};
use crate::fixed::roms::PRODUCT_SHIFT;

#[inline(always)]
pub fn luminance(radiance: &[Strip; 3], core: &Core) -> Strip {
    let (weights, excess) = core.luminance_weights;
    let red = strip!(|x| radiance[0][x].wrapping_add_unsigned(weights[0]));
    let green = strip!(|x| radiance[1][x].wrapping_add_unsigned(weights[1]));
    let blue = strip!(|x| radiance[2][x].wrapping_add_unsigned(weights[2]));
    let add = &core.curves.add_radiance;
    let sum = add.log_add(&add.log_add(&red, &blue), &green);
    strip!(|x| sum[x].wrapping_sub_unsigned(excess).clamp(0, (1 << LOG_BITS) - 1))
}

/// Linear light for the display.
#[inline(always)]
pub fn tone(radiance: &[Strip; 3], luminance: &Strip, core: &Core) -> [Strip; 3] {
    let settings = core.settings;
    let average = core.average.max(settings.average_min).min(settings.average_max);
    let a = (average + settings.key) as i16;
    // Where this saturates it is too far above any luminance to have an effect.
    let b = a.saturating_add_unsigned(2 * settings.white_point);
    let with_a = core.curves.add_radiance.log_add(luminance, &Strip([a; STRIP]));
    let with_b = core.curves.add_radiance.log_add(luminance, &Strip([b; STRIP]));
    let twice_white = strip!(|x| {
        with_a[x].wrapping_add(b).wrapping_sub(with_b[x]).wrapping_add(1 << LOG_FRACTION)
    });
    let mut light = [Strip::ZERO; 3];
    for (light, radiance) in light.iter_mut().zip(radiance) {
        let words = core.curves.linear.at(&strip!(|x| twice_white[x].wrapping_sub(radiance[x])));
        *light = strip!(|x| words[x] as i16);
    }
    light
}

/// Writes the sRGB pixels for `light`.
#[inline(always)]
pub fn display(light: &[Strip; 3], core: &Core, pixels: &mut [[u8; 3]]) {
    let mut packed = Strip([0_u32; STRIP]);
    for (channel, row) in core.settings.matrix.iter().enumerate() {
        let codes = core.curves.encode.at(&strip!(|x| {
            let product = |c: usize| (i32::from(row[c]) * i32::from(light[c][x])) >> PRODUCT_SHIFT;
            (product(0) + product(1) + product(2)).clamp(i16::MIN.into(), i16::MAX.into()) as i16
        }));
        for x in 0..STRIP {
            packed[x] |= codes[x] << (8 * channel);
        }
    }
    unpack(&packed, pixels);
}

/// Writes the low three bytes of each word.
#[inline(always)]
pub fn unpack(packed: &Strip<u32>, pixels: &mut [[u8; 3]]) {
    // Overlapping stores of whole words are quicker than three of a byte.
    let mut bytes = [0; 3 * STRIP + 1];
    for x in 0..STRIP {
        bytes[3 * x..][..4].copy_from_slice(&packed[x].to_le_bytes());
    }
    let pixels = pixels.as_flattened_mut();
    pixels.copy_from_slice(&bytes[..pixels.len()]);
}

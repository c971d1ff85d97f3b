//! YUV4MPEG2, with colour at full resolution. The format cannot name a matrix, and readers
//! assume BT.601 at studio range.

use hdrcam_model::Srgb8;

use super::FrameRate;

const MARK: &[u8] = b"FRAME\n";
/// BT.601's shares of red and blue in luma.
const KR: f64 = 0.299;
const KB: f64 = 0.114;
const FRACTION: u32 = 16;

pub(super) fn header((width, height): (usize, usize), rate: FrameRate) -> String {
    let (frames, seconds) = rate.fraction();
    format!("YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C444 XCOLORRANGE=LIMITED\n")
}

pub(super) fn frame(picture: &Srgb8) -> Vec<u8> {
    let kg = 1.0 - KR - KB;
    let planes = [
        (16, 219.0, [KR, kg, KB]),
        (128, 112.0 / (1.0 - KB), [-KR, -kg, 1.0 - KB]),
        (128, 112.0 / (1.0 - KR), [1.0 - KR, -kg, -KB]),
    ];
    let mut bytes = Vec::with_capacity(MARK.len() + 3 * picture.pixels().len());
    bytes.extend(MARK);
    for (zero, span, shares) in planes {
        let weights = shares.map(|k| (k * span / 255.0 * f64::from(1 << FRACTION)).round() as i32);
        let start = (zero << FRACTION) + (1 << (FRACTION - 1));
        // Nothing can overflow; wrapping leaves out the checks, so that the loop is vectorised.
        let add = |sum: i32, (&code, weight): (&u8, i32)| {
            sum.wrapping_add(weight.wrapping_mul(code.into()))
        };
        let sample = |rgb: &[u8; 3]| (rgb.iter().zip(weights).fold(start, add) >> FRACTION) as u8;
        bytes.extend(picture.pixels().iter().map(sample));
    }
    bytes
}

//! YUV4MPEG2, with colour at full resolution. The format cannot name a matrix, and readers
//! assume BT.601 at studio range.

use hdrcam_model::Srgb8;
use hdrcam_model::golden::fast::InstructionSet;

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
    let mut bytes = vec![0; MARK.len() + 3 * picture.pixels().len()];
    let (mark, samples) = bytes.split_at_mut(MARK.len());
    mark.copy_from_slice(MARK);
    for ((zero, span, shares), plane) in
        planes.into_iter().zip(samples.chunks_mut(picture.pixels().len()))
    {
        let weights = shares.map(|k| (k * span / 255.0 * f64::from(1 << FRACTION)).round() as i32);
        let start: i32 = (zero << FRACTION) + (1 << (FRACTION - 1));
        InstructionSet::best().run(
            #[inline(always)]
            || {
                for (sample, rgb) in plane.iter_mut().zip(picture.pixels()) {
                    // Nothing can overflow; wrapping leaves out the checks, so that this is vectorised.
                    let term = |c: usize| weights[c].wrapping_mul(rgb[c].into());
                    *sample =
                        (start.wrapping_add(term(0)).wrapping_add(term(1)).wrapping_add(term(2))
                            >> FRACTION) as u8;
                }
            },
        );
    }
    bytes
}

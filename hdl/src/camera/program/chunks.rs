//! How long a frame and its chunks are.

use hdrcam_protocol::camera::chunk::{Exposures, STATISTICS_FIXED_BEATS, TAG_BYTES};
use hdrcam_protocol::camera::{Feature, PixelFormat};

use super::arithmetic::Arithmetic;
use super::features::Features;
use crate::camera::assembler::{Assembler, Cell, Routine, Value};

/// The elements of [`Feature::ChunkEnable`].
pub const EXPOSURES: u32 = 0;
pub const STATISTICS: u32 = 1;

/// For the settings as written.
pub struct Sizes {
    pub lines: Cell,
    pub image_bytes: Cell,
    pub statistics_bytes: Cell,
    /// Works out those three, and [`Feature::PayloadSize`].
    pub update: Routine,
}

impl Sizes {
    pub fn new(p: &mut Assembler, features: &Features, math: &Arithmetic) -> Self {
        let [lines, image_bytes, statistics_bytes] = p.memory.cells();
        let [width, height, format, total, enabled] = [
            Feature::Width,
            Feature::Height,
            Feature::Format,
            Feature::PayloadSize,
            Feature::ChunkEnable,
        ]
        .map(|feature| features.get(feature));
        let update = p.routine(|p, done| {
            p.set(lines, height);
            p.when(format.is(PixelFormat::Raw10 as u32), |p| {
                let stacked = math.multiply(p, height, features.get(Feature::Count));
                p.set(lines, stacked);
            });
            // A format's code holds its bits for each pixel.
            let line_bytes = math.multiply(p, width, (format >> 19) & 0x1f);
            let all_lines = math.multiply(p, line_bytes, lines);
            p.set(image_bytes, all_lines);
            let beats = width + height + STATISTICS_FIXED_BEATS as u32;
            let all_beats = math.multiply(p, beats, 4 * features.capacity.exposures as u32);
            p.set(statistics_bytes, all_beats);

            p.set(total, image_bytes);
            p.jump_if(features.get(Feature::ChunkMode).is_zero(), done);
            p.set(total, total + TAG_BYTES as u32);
            p.when(enabled.nth(STATISTICS).is_set(), |p| {
                p.set(total, total + statistics_bytes + TAG_BYTES as u32);
            });
            p.when(enabled.nth(EXPOSURES).is_set(), |p| {
                p.set(total, total + (Exposures::BYTES + TAG_BYTES) as u32);
            });
        });
        Self { lines, image_bytes, statistics_bytes, update }
    }
}

//! From each set's shift to what a lane and the core need to undo it.

use hdrcam_model::camera::SENSOR_PATTERN;
use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::SETS;

use super::arithmetic::Arithmetic;
use super::features::Features;
use crate::camera::assembler::{Assembler, Cell, Routine, Value};
use crate::camera::bus::LaneOutput;
use crate::camera::store::layout::{BURST_SAMPLES, WORD_SAMPLES};
use crate::stream::Coverage;

/// How far the debayer looks to each side of a pixel.
const DEBAYER_REACH: u32 = 2;
/// Added to a shift's distance in samples, so that it is never negative.
const BIAS_BURSTS: u32 = 512;

/// Arrays with an element for each set, and one more at [`Shifts::NONE`].
pub struct Shifts {
    /// From the slot's first burst.
    pub burst: Cell,
    /// What goes to a lane's ports as it is.
    pub outputs: [(LaneOutput, Cell); 6],
    pub pattern: Cell,
    /// Works them out for the settings in use.
    pub update: Routine,
}

impl Shifts {
    /// The element for a frame that is read as it is.
    pub const NONE: u32 = SETS as u32;

    pub fn new(p: &mut Assembler, features: &Features, math: &Arithmetic) -> Self {
        let [burst, word, phase, columns, rows, window_columns, window_rows, pattern] =
            [(); 8].map(|()| p.memory.buffer(SETS + 1));
        let [set, dx, dy, shift, side, covered, trusted] = p.memory.cells();
        let [width, height] = [Feature::Width, Feature::Height].map(|f| features.in_use(f));
        let edges = p.routine(|p, done| {
            p.set(covered, side);
            p.set(trusted, side);
            p.jump_if(shift.is_zero(), done);
            p.when(shift.at_least(1 << 31), |p| {
                p.set(covered, (shift ^ u32::MAX) + (1 + Coverage::FROM));
                p.set(trusted, covered + DEBAYER_REACH);
                p.jump(done);
            });
            p.lower(shift, side);
            p.set(covered, side - shift);
            p.set(trusted, covered);
            p.raise(trusted, DEBAYER_REACH);
            p.set(trusted, trusted - DEBAYER_REACH);
        });
        let update = p.routine(|p, _| {
            p.for_each(set, Self::NONE + 1, |p| {
                for (moved, feature) in [(dx, Feature::ShiftX), (dy, Feature::ShiftY)] {
                    p.set(moved, 0);
                    p.when(set.is_not(Self::NONE), |p| {
                        p.set(moved, features.in_use(feature).at(set))
                    });
                }
                let skipped = math.multiply(p, dy, width) + dx + BIAS_BURSTS * BURST_SAMPLES as u32;
                let [bursts, rest] = math.divide(p, skipped, BURST_SAMPLES);
                p.set(burst.at(set), bursts - BIAS_BURSTS);
                let [words, samples] = math.divide(p, rest, WORD_SAMPLES);
                p.set(word.at(set), words);
                p.set(phase.at(set), samples);
                let axes = [(dx, width, columns, window_columns), (dy, height, rows, window_rows)];
                for (moved, length, samples, pixels) in axes {
                    p.set(shift, moved);
                    p.set(side, length);
                    p.call(edges);
                    p.set(samples.at(set), covered);
                    p.set(pixels.at(set), trusted);
                }
                p.set(shift, (dy + dy) & 2);
                p.set(pattern.at(set), ((dx & 1) | shift) ^ SENSOR_PATTERN as u32);
            });
        });
        let outputs = [
            (LaneOutput::Word, word),
            (LaneOutput::Phase, phase),
            (LaneOutput::Columns, columns),
            (LaneOutput::Rows, rows),
            (LaneOutput::WindowColumns, window_columns),
            (LaneOutput::WindowRows, window_rows),
        ];
        Self { burst, outputs, pattern, update }
    }
}

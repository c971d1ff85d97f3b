//! From a frame's shift and rows to what a lane and the core need to put it in its place.

use hdrcam_protocol::camera::{Feature, sensor};

use super::arithmetic::Arithmetic;
use super::features::Features;
use super::frames::BySlot;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::LaneOutput;
use crate::camera::store::layout::{BURST_SAMPLES, WORD_SAMPLES};
use crate::stream::Coverage;

/// How far the debayer looks to each side of a pixel.
const DEBAYER_REACH: u32 = 2;
/// More than any shift. Added to a place along an axis, so that it is never negative.
const BIAS: u32 = 256;
/// Likewise for a distance in samples.
const BIAS_BURSTS: u32 =
    ((sensor::HEIGHT + BIAS as usize) * sensor::WIDTH).div_ceil(BURST_SAMPLES) as u32;

/// The arguments of `aim` are its cells.
pub struct Shifts {
    pub slot: Cell,
    pub dx: Cell,
    pub dy: Cell,
    /// Points the lane that is its argument at `slot`, shifted back.
    pub aim: Routine,
    /// Puts every lane out of use.
    pub clear: Routine,
}

impl Shifts {
    pub fn new(p: &mut Assembler, features: &Features, math: &Arithmetic, slots: BySlot) -> Self {
        let [slot, dx, dy, lane, ports, first, end, side, covered] = p.memory.cells();
        let [width, height] = [Feature::Width, Feature::Height].map(|f| features.in_use(f));
        let stride = LaneOutput::Used.of(1).0 - LaneOutput::Used.of(0).0;
        let port_steps = p.memory.constants(&[0, 1, 2, 3].map(|lane| lane * stride));
        let port = |output: LaneOutput| Cell::from(output.of(0)).at(ports);
        let span = || (end << Coverage::POSITION_BITS as u32) | first;

        // From the biased ends of a frame's samples to the span that they cover, and in the
        // accumulator the span of the pixels that owe nothing to any other samples.
        let spans = p.routine(|p, _| {
            for edge in [first, end] {
                p.raise(edge, BIAS);
                p.set(edge, edge - BIAS);
                p.lower(edge, side);
            }
            p.set(covered, span());
            p.when(first.is_set(), |p| p.set(first, first + DEBAYER_REACH));
            p.when(end.below(side), |p| {
                p.raise(end, DEBAYER_REACH);
                p.set(end, end - DEBAYER_REACH);
            });
            p.set(end, span());
        });
        let aim = p.routine(|p, _| {
            p.set(lane, Expression::ACCUMULATOR);
            p.set(ports, port_steps.at(lane));
            p.set(port(LaneOutput::Used), 1);
            p.set(port(LaneOutput::Slot), slot);
            let (top, rows) = (slots.top.at(slot), slots.rows.at(slot));
            let bias = BIAS_BURSTS * BURST_SAMPLES as u32;
            let skipped = math.multiply(p, dy - top, width) + dx + bias;
            let [bursts, rest] = math.divide(p, skipped, BURST_SAMPLES as u32);
            p.set(port(LaneOutput::Burst), slots.first_burst.at(slot) + bursts - BIAS_BURSTS);
            let [words, samples] = math.divide(p, rest, WORD_SAMPLES as u32);
            p.set(port(LaneOutput::Word), words);
            p.set(port(LaneOutput::Phase), samples);

            let across = [LaneOutput::Columns, LaneOutput::WindowColumns];
            let down = [LaneOutput::Rows, LaneOutput::WindowRows];
            let axes = [
                (Expression::from(BIAS) - dx, width, width, across),
                (top + BIAS - dy, rows, height, down),
            ];
            for (start, length, all, [samples, pixels]) in axes {
                p.set(first, start);
                p.set(end, first + length);
                p.set(side, all);
                p.call(spans);
                p.set(port(pixels), Expression::ACCUMULATOR);
                p.set(port(samples), covered);
            }
        });
        let clear = p.routine(|p, _| {
            p.for_each(lane, features.capacity.exposures as u32, |p| {
                p.set(ports, port_steps.at(lane));
                for output in [LaneOutput::Used, LaneOutput::Columns, LaneOutput::WindowColumns] {
                    p.set(port(output), 0);
                }
            });
        });
        Self { slot, dx, dy, aim, clear }
    }
}

//! From an exposure time to the core's offset.

use hdrcam_model::fixed::format::{LOG_FRACTION, STOPS_BITS};
use hdrcam_protocol::camera::sensor::UNIT_TICKS;

use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};

const STEPS: u32 = 1 << LOG_FRACTION;

/// A routine that turns its argument, ticks from 1, into 512 log2(unit / ticks), rounded, in the
/// cell that is given with it.
pub fn offset(p: &mut Assembler) -> (Routine, Cell) {
    // The most ticks that round to each step past the first, within the last stop.
    let threshold = |step: u32| {
        let stops = (f64::from(step) + 0.5) / f64::from(STEPS);
        (f64::from(UNIT_TICKS) / stops.exp2()) as u32
    };
    let thresholds = p.memory.constants(&(0..STEPS).map(threshold).collect::<Vec<_>>());
    let [ticks, offset, step] = p.memory.cells();
    let routine = p.routine(|p, _| {
        p.set(ticks, Expression::ACCUMULATOR);
        p.set(offset, 0);
        p.set(step, 0);
        p.repeat_while(ticks.below(UNIT_TICKS / 2 + 1), |p| {
            p.set(ticks, ticks + ticks);
            p.set(offset, offset + STEPS);
        });
        for stride in (0..LOG_FRACTION).rev().map(|bit| 1 << bit).chain([1]) {
            let threshold = thresholds.nth(stride - 1).at(step);
            p.when(threshold.at_least(ticks), |p| p.set(step, step + stride));
        }
        p.set(offset, offset + step);
        p.lower(offset, (1_u32 << STOPS_BITS) - 1);
    });
    (routine, offset)
}

//! Giving the last frames to the core's lanes, shortest first.

use hdrcam_model::Tone;
use hdrcam_model::camera::SENSOR_PATTERN;
use hdrcam_model::fixed::format::{LOG_FRACTION, LOG_WHITE, STOPS_BITS, saturate};
use hdrcam_model::golden::INITIAL_AVERAGE;
use hdrcam_protocol::Register;
use hdrcam_protocol::camera::chunk::Exposures;
use hdrcam_protocol::camera::sensor::SETS;
use hdrcam_protocol::camera::{Feature, ReferenceMode};

use super::commit::core;
use super::features::Features;
use super::frames::Frames;
use super::shifts::Shifts;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::LaneOutput;

pub struct Lanes {
    /// The words of the [`Exposures`] chunk.
    pub report: Cell,
    /// The last HDR frame's log-average.
    pub average: Cell,
    /// Chooses and locks the frames, sets the core's registers for them, and fills in `report`.
    pub choose: Routine,
    /// Points each lane at its frame.
    pub aim_all: Routine,
    /// Points the first lane alone at the frame of the lane that is its argument, unshifted.
    pub aim_raw: Routine,
}

impl Lanes {
    pub fn new(p: &mut Assembler, features: &Features, frames: &Frames, shifts: &Shifts) -> Self {
        let report = p.memory.variables(&[Exposures::VERSION]);
        p.memory.variables(&[0; Exposures::BYTES / 4 - 1]);
        let [_, number, reported_count, reference, tone] = [0, 1, 2, 3, 4].map(|i| report.nth(i));
        let [lane, age, other, slot, other_slot, time, set, entry, ports] = p.memory.cells();
        let (slot_of, average) =
            (p.memory.buffer(SETS), p.memory.variables(&[INITIAL_AVERAGE.into()]));
        let mut steps = |stride: u32| p.memory.constants(&[0, 1, 2, 3].map(|lane| lane * stride));
        let port = |output: LaneOutput| Cell::from(output.of(0)).at(ports);
        let port_steps = steps(LaneOutput::Used.of(1).0 - LaneOutput::Used.of(0).0);
        let entry_steps = steps(Exposures::EXPOSURE_WORDS as u32);
        let exposure = report.nth(Exposures::HEAD_WORDS).at(entry);
        let (slots, capacity) = (frames.slots, features.capacity.exposures as u32);
        let [count, mode] = [Feature::Count, Feature::Reference].map(|f| features.in_use(f));
        let floor = LOG_WHITE - saturate(-Tone::DARKEST_AVERAGE.log2(), LOG_FRACTION, STOPS_BITS);

        // A frame's lane is the number of frames that are shorter, or as long and newer.
        let rank = p.routine(|p, _| {
            p.set(lane, 0);
            p.for_each(other, count, |p| {
                p.set(other_slot, frames.recent.at(other));
                let other_time = slots.ticks.at(other_slot);
                p.when(other_time.below(time), |p| p.increment(lane));
                p.when_all([other_time.is(time), other.below(age)], |p| p.increment(lane));
            });
        });
        let choose = p.routine(|p, _| {
            p.for_each(entry, (SETS * Exposures::EXPOSURE_WORDS) as u32, |p| p.set(exposure, 0));
            p.for_each(lane, capacity, |p| {
                p.set(core(Register::Offset).at(lane), 0);
                p.set(core(Register::Pattern).at(lane), SENSOR_PATTERN as u32);
            });
            p.set(number, frames.newest);
            p.set(reported_count, count);
            p.set(reference, mode);
            p.lower(reference, count - 1);
            p.when(mode.is(ReferenceMode::Middle as u32), |p| p.set(reference, count >> 1));
            p.set(tone, average);
            p.raise(tone, features.in_use(Feature::AverageMin));

            p.for_each(age, count, |p| {
                p.set(slot, frames.recent.at(age));
                p.set(time, slots.ticks.at(slot));
                p.set(set, slots.set.at(slot));
                p.set(frames.locked, frames.locked | slots.bit.at(slot));
                p.call(rank);
                p.set(slot_of.at(lane), slot);
                p.set(core(Register::Offset).at(lane), slots.offset.at(slot));
                p.set(core(Register::Pattern).at(lane), shifts.pattern.at(set));
                p.set(entry, entry_steps.at(lane));
                let [dx, dy] =
                    [Feature::ShiftX, Feature::ShiftY].map(|f| features.in_use(f).at(set));
                for (i, word) in [time, set, age, dx, dy].into_iter().enumerate() {
                    p.set(exposure.nth(i), word);
                }
                let is_newest = [age.is_zero(), mode.is(ReferenceMode::Newest as u32)];
                p.when_all(is_newest, |p| p.set(reference, lane));
                p.when((lane + 1).is(count), |p| {
                    p.raise(tone, slots.offset.at(slot) + u32::from(floor));
                });
            });
            p.lower(tone, features.in_use(Feature::AverageMax));
            p.set(core(Register::AverageMin), tone);
            p.set(core(Register::AverageMax), tone);
            p.set(core(Register::Reference), reference);
        });

        let aim = p.routine(|p, _| {
            p.set(port(LaneOutput::Used), 1);
            p.set(port(LaneOutput::Slot), slot);
            p.set(port(LaneOutput::Burst), slots.first_burst.at(slot) + shifts.burst.at(set));
            shifts.outputs.into_iter().for_each(|(output, cell)| p.set(port(output), cell.at(set)));
        });
        let clear = p.routine(|p, _| {
            p.for_each(lane, capacity, |p| {
                p.set(ports, port_steps.at(lane));
                p.set(port(LaneOutput::Used), 0);
                p.set(port(LaneOutput::Columns), 0);
                p.set(port(LaneOutput::WindowColumns), 0);
            });
        });
        let aim_all = p.routine(|p, _| {
            p.call(clear);
            p.for_each(lane, count, |p| {
                p.set(ports, port_steps.at(lane));
                p.set(slot, slot_of.at(lane));
                p.set(set, slots.set.at(slot));
                p.call(aim);
            });
        });
        let aim_raw = p.routine(|p, _| {
            p.set(lane, Expression::ACCUMULATOR);
            p.set(slot, slot_of.at(lane));
            p.call(clear);
            p.set(ports, 0);
            p.set(set, Shifts::NONE);
            p.call(aim);
        });
        Self { report, average, choose, aim_all, aim_raw }
    }

    /// The cell of `report` with the time of `lane`.
    pub fn time(&self, lane: usize) -> Cell {
        self.report.nth(Exposures::HEAD_WORDS + lane * Exposures::EXPOSURE_WORDS)
    }
}

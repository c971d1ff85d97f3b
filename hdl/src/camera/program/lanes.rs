//! Giving the last frames to the core's lanes, shortest first.

use hdrcam_model::camera::{Positions, SENSOR_PATTERN};
use hdrcam_protocol::Register;
use hdrcam_protocol::camera::chunk::Exposures;
use hdrcam_protocol::camera::sensor::SETS;
use hdrcam_protocol::camera::{Feature, ReferenceMode};

use super::commit::{Commit, core};
use super::features::Features;
use super::frames::Frames;
use super::shifts::Shifts;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};

/// So many frames after the picture has changed, none from before is left in the sensor or the
/// store, to be taken for a partial one.
const STALE_FRAMES: u32 = 2 * SETS as u32 + 1;

/// The words of the [`Exposures`] chunk.
#[derive(Clone, Copy)]
pub struct Report(pub Cell);

impl Report {
    pub fn number(self) -> Cell {
        self.0.nth(1)
    }

    pub fn tone(self) -> Cell {
        self.0.nth(4)
    }

    pub fn time(self, lane: usize) -> Cell {
        self.0.nth(Exposures::HEAD_WORDS + lane * Exposures::EXPOSURE_WORDS)
    }
}

pub struct Lanes {
    pub report: Report,
    /// The core's offsets for the shortest and the longest.
    pub offsets: [Cell; 2],
    pub can_merge: Cell,
    /// Sets that flag if the last frames lie within the picture, and one of them fills it.
    pub check: Routine,
    /// Chooses and locks those frames, and sets the core's registers for them.
    pub choose: Routine,
    /// Points each lane at its frame; unshifted, if its argument is not 0.
    pub aim_all: Routine,
    /// Points the first lane alone at the frame of the lane that is its argument, unshifted.
    pub aim_raw: Routine,
}

impl Lanes {
    pub fn new(
        p: &mut Assembler,
        features: &Features,
        (frames, commit): (&Frames, &Commit),
        shifts: &Shifts,
    ) -> Self {
        let report = Report(p.memory.variables(&[Exposures::VERSION]));
        p.memory.variables(&[0; Exposures::BYTES / 4 - 1]);
        let (number, reported_count, reference) =
            (report.number(), report.0.nth(2), report.0.nth(3));
        let [lane, age, other, other_slot, time, entry, can_merge] = p.memory.cells();
        let [shortest, longest, whole_lane, is_unshifted, newest_place, place] = p.memory.cells();
        let slot_of = p.memory.buffer(SETS);
        let entry_steps =
            p.memory.constants(&[0, 1, 2, 3].map(|lane| lane * Exposures::EXPOSURE_WORDS as u32));
        let exposure = |word: u32| report.time(0).nth(word).at(entry);
        let [_, set_of, age_of, dx_of, dy_of, _, _] = [0, 1, 2, 3, 4, 5, 6].map(exposure);
        let (slots, slot, capacity) = (frames.slots, shifts.slot, features.capacity.exposures);
        let (top, rows) = (slots.top.at(slot), slots.rows.at(slot));
        let [count, mode, width, height] =
            [Feature::Count, Feature::Reference, Feature::Width, Feature::Height]
                .map(|feature| features.in_use(feature));

        let check = p.routine(|p, done| {
            let refuse = p.label();
            p.set(can_merge, 0);
            p.jump_if(frames.run.below(count), done);
            p.set(other, width << 16);
            p.for_each(age, count, |p| {
                // Both come out huge for a frame of other columns.
                p.set(slot, frames.recent.at(age));
                p.set(top, slots.corner.at(slot) - commit.corner);
                p.set(rows, slots.size.at(slot) - other);
                p.jump_if(top.at_least(height), refuse);
                p.jump_if((height - top).below(rows), refuse);
                let is_early = (frames.ended - commit.reshaped_at).below(STALE_FRAMES);
                p.choose(rows.is(height), |p| p.set(can_merge, 1), |p| p.jump_if(is_early, refuse));
            });
            p.jump(done);
            p.place(refuse);
            p.set(can_merge, 0);
        });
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
            let words = (SETS * Exposures::EXPOSURE_WORDS) as u32;
            p.for_each(entry, words, |p| p.set(exposure(0), 0));
            p.for_each(lane, capacity as u32, |p| {
                p.set(core(Register::Offset).at(lane), 0);
                p.set(core(Register::Pattern).at(lane), SENSOR_PATTERN as u32);
            });
            p.set(number, frames.newest);
            p.set(reported_count, count);
            p.set(reference, mode);
            p.lower(reference, count - 1);
            p.when(mode.is(ReferenceMode::Middle as u32), |p| p.set(reference, count >> 1));
            p.set(whole_lane, 0);

            p.for_each(age, count, |p| {
                p.set(slot, frames.recent.at(age));
                p.set(time, slots.ticks.at(slot));
                p.set(frames.locked, frames.locked | slots.bit.at(slot));
                p.call(rank);
                p.set(slot_of.at(lane), slot);
                let offset = slots.offset.at(slot);
                p.set(core(Register::Offset).at(lane), offset);
                p.set(entry, entry_steps.at(lane));
                for (word, value) in
                    [(0, time), (1, slots.set.at(slot)), (2, age), (5, top), (6, rows)]
                {
                    p.set(exposure(word), value);
                }
                let is_newest = [age.is_zero(), mode.is(ReferenceMode::Newest as u32)];
                p.when_all(is_newest, |p| p.set(reference, lane));
                p.when(rows.is(height), |p| p.raise(whole_lane, lane));
                p.when(lane.is_zero(), |p| p.set(shortest, offset));
                p.when((lane + 1).is(count), |p| p.set(longest, offset));
            });
            p.set(slot, slot_of.at(reference));
            p.when(rows.is_not(height), |p| p.set(reference, whole_lane));
            p.set(core(Register::Reference), reference);
        });

        let axes = [
            (shifts.dx, dx_of, Feature::ShiftX, Feature::PositionX),
            (shifts.dy, dy_of, Feature::ShiftY, Feature::PositionY),
        ];
        let find_shift = p.routine(|p, done| {
            axes.iter().for_each(|axis| p.set(axis.0, 0));
            p.jump_if(is_unshifted.is_set(), done);
            p.set(newest_place, number - features.get(Feature::PositionFrame));
            p.when(newest_place.at_least(Positions::AHEAD + 1), |p| {
                p.set(place, set_of);
                axes.iter().for_each(|axis| p.set(axis.0, features.in_use(axis.2).at(place)));
                p.jump(done);
            });
            p.set(place, newest_place + Positions::BEHIND - age_of);
            p.set(other, entry_steps.at(reference));
            p.set(other, newest_place + Positions::BEHIND - report.time(0).nth(2).at(other));
            for (moved, _, _, positions) in axes {
                let positions = features.get(positions);
                p.set(moved, positions.at(place) - positions.at(other));
            }
        });
        let aim_all = p.routine(|p, _| {
            p.set(is_unshifted, Expression::ACCUMULATOR);
            p.call(shifts.clear);
            p.for_each(lane, count, |p| {
                p.set(entry, entry_steps.at(lane));
                p.call(find_shift);
                axes.iter().for_each(|axis| p.set(axis.1, axis.0));
                p.set(other, (shifts.dy + shifts.dy) & 2);
                let pattern = ((shifts.dx & 1) | other) ^ SENSOR_PATTERN as u32;
                p.set(core(Register::Pattern).at(lane), pattern);
                p.set(slot, slot_of.at(lane));
                p.call_with(shifts.aim, lane);
            });
        });
        let aim_raw = p.routine(|p, _| {
            p.set(lane, Expression::ACCUMULATOR);
            p.set(slot, slot_of.at(lane));
            axes.iter().for_each(|axis| p.set(axis.0, 0));
            p.call(shifts.clear);
            p.call_with(shifts.aim, 0);
        });
        Self { report, offsets: [shortest, longest], can_merge, check, choose, aim_all, aim_raw }
    }
}

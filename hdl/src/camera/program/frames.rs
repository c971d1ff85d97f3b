//! Which sensor frame is in which slot.

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::SETS;

use super::clock::Clock;
use super::features::Features;
use super::logarithm;
use crate::camera::Blueprint;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::{Input, Output};
use crate::camera::sensor::header::{self, Header, flag};
use crate::camera::sensor::note;
use crate::camera::store::layout::Slots;

/// Arrays with an element for each slot.
#[derive(Clone, Copy)]
pub struct BySlot {
    pub first_burst: Cell,
    /// The slot's bit in a set of slots.
    pub bit: Cell,
    pub ticks: Cell,
    pub offset: Cell,
    pub set: Cell,
    /// Its window, as [`Header`] gives it.
    pub corner: Cell,
    pub size: Cell,
    /// The same as rows of the picture, once the lanes have checked it.
    pub top: Cell,
    pub rows: Cell,
}

#[derive(Clone, Copy)]
pub struct Frames {
    pub slots: BySlot,
    /// The slots of the last frames, newest first. The newest may still be arriving.
    pub recent: Cell,
    /// How many of them are sound and consecutive, up to the count in use.
    pub run: Cell,
    /// The newest one's number.
    pub newest: Cell,
    /// It can be merged, and has not been.
    pub is_fresh: Cell,
    /// The slots that are being read.
    pub locked: Cell,
    /// How many frames have ended.
    pub ended: Cell,
    /// The newest frame being read, and whether it ended badly.
    pub watched: Cell,
    pub is_spoiled: Cell,
    /// When a frame last began or ended.
    pub heard: Cell,
    /// From ticks to an offset, which it leaves in the cell.
    pub logarithm: (Routine, Cell),
    pub turn: Routine,
}

const NO_SLOT: u32 = u32::MAX;

impl Frames {
    pub fn new(
        p: &mut Assembler,
        blueprint: &Blueprint,
        features: &Features,
        clock: &Clock,
    ) -> Self {
        let layout = Slots::of(blueprint);
        let mut constants = |of: &dyn Fn(usize) -> usize| {
            p.memory.constants(&(0..layout.count).map(|i| of(i) as u32).collect::<Vec<_>>())
        };
        let (first_burst, bit) = (constants(&|i| i * layout.bursts), constants(&|i| 1 << i));
        let [ticks, offset, set, corner, size, top, rows] =
            [(); 7].map(|()| p.memory.buffer(layout.count));
        let slots = BySlot { first_burst, bit, ticks, offset, set, corner, size, top, rows };
        let [run, newest, is_fresh, locked, ended] = p.memory.cells();
        let [watched, is_spoiled, heard, message, header_bytes, was_stored] = p.memory.cells();
        let [time, in_use, i, slot, flags, last_flags] = p.memory.cells();
        let (recent, offered) = (p.memory.variables(&[0; SETS]), p.memory.variables(&[NO_SLOT]));
        let header = Header(p.memory.buffer(header::BYTES as usize));
        let (logarithm, stops) = logarithm::offset(p);
        let count = features.in_use(Feature::Count);

        let start = p.routine(|p, done| {
            p.when(is_fresh.is_set(), |p| features.count(p, Feature::FramesSkipped));
            p.set(is_fresh, 0);
            p.set(was_stored, message & note::STORED);
            p.when(was_stored.is_zero(), |p| {
                p.set(run, 0);
                p.jump(done);
            });
            (1..SETS).rev().for_each(|age| p.set(recent.nth(age), recent.nth(age - 1)));
            p.set(recent, offered);
            p.set(offered, NO_SLOT);
            p.set(newest, ended);
            header.time(p, time);
            p.raise(time, 1);
            p.set(ticks.at(recent), time);
            p.call(logarithm);
            p.set(offset.at(recent), stops);
            p.set(set.at(recent), header.set());
            p.set(corner.at(recent), header.corner());
            p.set(size.at(recent), header.size());
            p.increment(run);
            p.lower(run, count);
            p.set_flag(is_fresh, [run.is(count)]);
        });
        let end = p.routine(|p, _| {
            let (lost, counted) = (p.label(), p.label());
            // A damaged frame's flags may be pixels.
            p.set(flags, 0);
            p.when((message & note::DAMAGED).is_zero(), |p| {
                p.set(flags, message >> note::FLAGS_AT)
            });
            const _: () = assert!(flag::NEXT_TIME >> 1 == flag::TIME);
            p.when((((last_flags >> 1) | flags) & flag::TIME).is_set(), |p| {
                features.count(p, Feature::SensorTimeErrors);
            });
            p.set(last_flags, flags);
            let damage = note::DAMAGED | flag::LINE << note::FLAGS_AT;
            let losses = [
                ((message & damage).is_set(), Feature::SensorDamaged),
                ((message & note::OVERFLOWED).is_set(), Feature::MemoryOverflows),
                (was_stored.is_zero(), Feature::SensorDropped),
            ];
            for (test, counter) in losses {
                p.when(test, |p| {
                    features.count(p, counter);
                    p.jump(lost);
                });
            }
            p.jump(counted);
            p.place(lost);
            p.set(run, 0);
            p.set(is_fresh, 0);
            p.when(ended.is(watched), |p| p.set(is_spoiled, 1));
            p.place(counted);
            p.increment(ended);
            p.set(header_bytes, 0);
        });
        let offer = p.routine(|p, done| {
            p.set(in_use, locked);
            p.for_each(i, run, |p| {
                p.set(slot, recent.at(i));
                p.set(in_use, in_use | bit.at(slot));
            });
            p.for_each(slot, layout.count as u32, |p| {
                p.when((in_use & bit.at(slot)).is_zero(), |p| {
                    p.set(Output::OfferedBurst, first_burst.at(slot));
                    p.set(Output::OfferedSlot, slot);
                    p.set(offered, slot);
                    p.jump(done);
                });
            });
        });
        let turn = p.routine(|p, _| {
            p.repeat_while(Input::Note.is_set(), |p| {
                p.set(message, Expression::ACCUMULATOR);
                p.set(Output::NoteRead, 1);
                let take_byte = |p: &mut Assembler| {
                    p.set(header.0.at(header_bytes), message & 0xff);
                    p.when(header_bytes.below(header::BYTES - 1), |p| p.increment(header_bytes));
                };
                p.choose((message & note::HEADER).is_set(), take_byte, |p| {
                    p.set(heard, clock.now);
                    p.set(features.get(Feature::SensorFrames), ended + 1);
                    p.choose((message & note::START).is_set(), |p| p.call(start), |p| p.call(end));
                });
            });
            p.when(offered.is(NO_SLOT), |p| p.call(offer));
        });
        Self {
            slots,
            recent,
            run,
            newest,
            is_fresh,
            locked,
            ended,
            watched,
            is_spoiled,
            heard,
            logarithm: (logarithm, stops),
            turn,
        }
    }
}

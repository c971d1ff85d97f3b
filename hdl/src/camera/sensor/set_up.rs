//! Starting the sensor, changing its settings, and starting it again if it falls silent.

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::{SETS, SIGNATURE, TICKS_PER_LINE};

use super::{BORDER, scene};
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Task, Value};
use crate::camera::bus::{Input, Output};
use crate::camera::program::arithmetic::Arithmetic;
use crate::camera::program::clock::Clock;
use crate::camera::program::features::Features;
use crate::camera::program::frames::Frames;

const SIGNATURE_REGISTERS: [u32; 2] = [0x04, 0x06];
/// All of the signature but the line's length, for which the datasheet gives both 0x70 and 0x72.
const SIGNATURE_BITS: u32 = 0xf800_ffff;
/// The line's length; a colour part; and line times from the PLL, with the data clock running
/// between frames.
const FIXED: [(u32, u32); 3] = [(0x04, 0x8000 | TICKS_PER_LINE), (0x07, 0x0e01), (0x08, 0x5f21)];
const SEQUENCER: u32 = 0x0a;
const WITH_HEADER: u32 = 0x0280;
const SETS_AT: u32 = 12;
const MODE: u32 = 0x0b;
/// Out of standby, triggered, with an overlapped global shutter and a fixed frame period.
const RUNNING: u32 = 0x000e;
const HOLD: u32 = 0x0400;
const PERIOD: u32 = 0x0c;
/// Each set's first register: whole lines, then ticks. Its window is four registers on.
const SET_REGISTERS: [u32; SETS] = [0x0e, 0x1b, 0x24, 0x2d];
const WINDOW: u32 = 4;

/// An SPI access is 24 bits: this flag, the register, and the value.
const WRITE: u32 = 1 << 23;
const ACCESS_BITS: u32 = 24;
const MOST_WRITES: usize = 2 + 6 * SETS;

/// Silence is timed in lines of 2^12 clocks, which is more than twice the sensor's own.
const LINE_CLOCKS_LOG2: u32 = 12;
/// For waking up, and the lines of a frame that are not picture.
const SPARE_LINES: u32 = 64;
/// The frames for which the settings before a change may still act.
const LATE_FRAMES: u32 = 4;
/// How often a missing sensor is looked for.
const RETRY_MILLISECONDS: u32 = 100;

/// What the sensor is to follow, besides the features in use.
#[derive(Clone, Copy)]
pub struct Orders {
    /// The window's offsets, across and down.
    pub corner: [Cell; 2],
    /// For each set: its first row of the picture, and how many it reads.
    pub top: Cell,
    pub rows: Cell,
    /// They or the features have changed.
    pub changed: Cell,
}

fn write(register: u32) -> u32 {
    WRITE | register << 16
}

/// A routine that shifts its argument out and 16 bits in, to the cell that is given with it.
fn spi(p: &mut Assembler) -> (Routine, Cell) {
    let [shifted, bit] = p.memory.cells();
    let routine = p.routine(|p, _| {
        p.set(shifted, Expression::ACCUMULATOR);
        p.set(Output::SensorSelect, 1);
        p.for_each(bit, ACCESS_BITS, |p| {
            p.set(shifted, shifted + shifted);
            p.set(Output::SensorMosi, Expression::ACCUMULATOR.byte_left());
            p.set(Output::SensorClock, 1);
            p.set(shifted, shifted | Input::SensorMiso);
            p.set(Output::SensorClock, 0);
        });
        p.set(Output::SensorSelect, 0);
        p.set(shifted, shifted & 0xffff);
    });
    (routine, shifted)
}

/// A routine that writes the settings in use, and leaves in `lines` more than a frame of them has.
fn send_settings(
    p: &mut Assembler,
    (task, spi, lines): (Task, Routine, Cell),
    features: &Features,
    math: &Arithmetic,
    orders: &Orders,
) -> Routine {
    let [count, i, set, register, longest] = p.memory.cells();
    let (writes, registers) =
        (p.memory.buffer(MOST_WRITES), p.memory.constants(&SET_REGISTERS.map(write)));
    let [period, sets, times, width, height] =
        [Feature::FrameRate, Feature::Count, Feature::Time, Feature::Width, Feature::Height]
            .map(|feature| features.in_use(feature));
    let add = p.routine(|p, _| {
        p.set(writes.at(count), Expression::ACCUMULATOR);
        p.increment(count);
    });
    p.routine(|p, _| {
        // The list is made in one turn, since the settings may change during the next.
        [orders.changed, count, longest].into_iter().for_each(|cell| p.set(cell, 0));
        p.call_with(add, ((sets - 1) << SETS_AT) | write(SEQUENCER) | WITH_HEADER);
        p.call_with(add, period | write(PERIOD));
        p.for_each(set, sets, |p| {
            p.set(register, registers.at(set));
            let [whole, ticks] = math.divide(p, times.at(set), TICKS_PER_LINE);
            p.raise(longest, whole);
            let [across, down] = orders.corner;
            let (top, rows) = (orders.top.at(set), orders.rows.at(set));
            let window = [top + down + BORDER, rows.into(), across + BORDER, width.into()];
            let values = [whole.into(), ticks.into()].into_iter().zip(0..);
            for (value, offset) in values.chain(window.into_iter().zip(WINDOW..)) {
                p.call_with(add, value + register + (offset << 16));
            }
        });
        p.set(lines, period + longest + height + SPARE_LINES);
        p.for_each(i, count, |p| {
            p.call_with(spi, writes.at(i));
            p.pause(task);
        });
    })
}

pub fn turn(
    p: &mut Assembler,
    (features, math, clock): (&Features, &Arithmetic, &Clock),
    frames: &Frames,
    orders: &Orders,
    has_scene: bool,
) -> Routine {
    let task = p.task();
    let [lines, patience, changed_at, since] = p.memory.cells();
    let (spi, read) = spi(p);
    let send_settings = send_settings(p, (task, spi, lines), features, math, orders);
    let sleep = |p: &mut Assembler, time: Cell, wait: u32| {
        p.pause(task);
        p.set(since, time);
        p.pause_until(task, (time - since).at_least(wait));
    };
    let present = features.get(Feature::SensorPresent);
    let play_frame =
        has_scene.then(|| scene::play_frame(p, task, (features, math, clock), frames, orders));
    p.run_forever(task, |p, again| {
        p.set(Output::SensorRun, 1);
        sleep(p, clock.now, Clock::MILLISECOND / 100);
        let (absent, restart) = (p.label(), p.label());
        let signature = features.get(Feature::SensorSignature);
        for register in SIGNATURE_REGISTERS {
            p.call_with(spi, register << 16);
            p.set(signature, (signature << 16) | read);
        }
        p.jump_if(((signature ^ SIGNATURE) & SIGNATURE_BITS).is_set(), absent);
        for (register, value) in FIXED {
            p.call_with(spi, write(register) | value);
        }
        p.call(send_settings);
        p.call_with(spi, write(MODE) | RUNNING);
        if has_scene {
            p.set(Output::SceneShown, 0);
            p.set(features.get(Feature::TestScene), 0);
        }
        p.set(present, 1);
        p.set(frames.heard, clock.now);
        p.set(patience, lines);

        p.repeat_while(((clock.now - frames.heard) >> LINE_CLOCKS_LOG2).below(patience), |p| {
            p.when(orders.changed.is_set(), |p| {
                p.call_with(spi, write(MODE) | RUNNING | HOLD);
                p.call(send_settings);
                p.call_with(spi, write(MODE) | RUNNING);
                p.raise(patience, lines);
                p.set(changed_at, frames.ended);
            });
            p.when((frames.ended - changed_at).at_least(LATE_FRAMES), |p| p.set(patience, lines));
            p.pause(task);
        });
        features.count(p, Feature::SensorRestarts);
        p.jump(restart);

        p.place(absent);
        if let Some(play_frame) = play_frame {
            // A sensor that fails must not be passed off as one that works.
            p.when(features.get(Feature::SensorRestarts).is_zero(), |p| {
                p.set(Output::SensorRun, 0);
                p.call(play_frame);
                p.jump(again);
            });
        }
        sleep(p, features.get(Feature::Uptime), RETRY_MILLISECONDS);
        p.place(restart);
        p.set(present, 0);
        p.set(Output::SensorRun, 0);
        p.set(Output::AbortCapture, 1);
        p.jump(again);
    })
}

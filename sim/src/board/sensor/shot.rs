//! The settings of one frame, and the picture that they take.

use hdrcam_model::{Image, Shutter};

use super::Violations;
use super::registers::{self, CHAIN, CLAMP, FRAME_PERIOD, LINE, OVERLAP, Registers, VIDEO, WAIT};
use crate::subject::Subject;

pub const CONTROL_HZ: f64 = 57e6;
/// Columns and rows of the array, of its useful part, and before that.
const ARRAY: [usize; 2] = [1292, 1036];
const USEFUL: [usize; 2] = [1280, 1024];
const BORDER: usize = 6;
const LEAST_SIZE: [usize; 2] = [16, 2];
const LONGEST_PERIOD: u32 = 0xfffe;
const PERIOD_OVERFLOW: u8 = 1 << 5;
const PERIOD_STRETCHED: u8 = 1 << 4;

#[derive(Clone, Copy, Debug)]
pub struct Shot {
    pub set: usize,
    pub repeat: u16,
    pub origin: [usize; 2],
    pub size: [usize; 2],
    pub has_header: bool,
    /// Control clocks in a line.
    pub line: u32,
    /// The exposure: whole lines, and control clocks more.
    pub lines: u32,
    fraction: u32,
    /// The lines of the readout and of the waits after it.
    busy_lines: u32,
    asked_period: u32,
    pub overlaps: bool,
}

/// A frame period in lines, and the error flags that it raises.
#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub lines: u32,
    pub flags: u8,
}

impl Shot {
    pub fn new(set: usize, repeat: u16, from: &Registers, violations: &mut Violations) -> Self {
        let common = |address| u32::from(from.acting(address));
        let own = |offset| common(registers::SETS[set] + offset);
        let pair = |offsets: [u8; 2]| offsets.map(|offset| own(offset) as usize & 0x7ff);
        let (origin, size) = (pair([6, 4]), pair([7, 5]));
        let fits = |k: usize| size[k] >= LEAST_SIZE[k] && origin[k] + size[k] < ARRAY[k];
        violations.require(
            fits(0) && fits(1),
            format_args!("sensor: set {} cannot have a window of {size:?} at {origin:?}", set + 1),
        );
        // A colour sensor reads whole cells of its mosaic.
        let size = [0, 1].map(|k| size[k].clamp(LEAST_SIZE[k], ARRAY[k]) & !1);
        let line = 8 * (common(LINE) & 0x7ff);
        let fraction = (own(1) & 0xff) * (8 << (common(CHAIN) >> 14));
        violations.require(fraction <= line, "sensor: an exposure's fraction is over a line");
        violations.require(own(0) <= LONGEST_PERIOD, "sensor: an exposure of 0xffff lines");
        let (has_header, extra_lines) = (common(CHAIN) & 0x80 != 0, common(LINE) >> 12);
        violations
            .require(!has_header || extra_lines > 0, "sensor: the header needs an extra line");
        let readout = 3 + (common(CLAMP) >> 12 & 7) + size[1] as u32 + extra_lines;
        let is_last_repeat = u32::from(repeat) >= own(1) >> 8;
        Self {
            set,
            repeat,
            origin,
            size,
            has_header,
            line,
            lines: own(0),
            fraction,
            busy_lines: readout + common(WAIT) + if is_last_repeat { own(2) & 0x7ff } else { 0 },
            asked_period: if from.control(VIDEO) { common(FRAME_PERIOD) } else { 0 },
            overlaps: from.control(OVERLAP),
        }
    }

    /// The exposure, in control clocks.
    pub fn exposure(&self) -> u32 {
        self.lines * self.line + self.fraction
    }

    /// With overlap, the `next` frame is exposed during this one's period.
    pub fn period(&self, next: Option<&Self>) -> Period {
        let least = match next {
            Some(next) => self.busy_lines.max(next.lines + 1),
            None if self.overlaps => self.busy_lines,
            None => self.busy_lines + self.lines,
        };
        let flag = |is_raised, flag| if is_raised { flag } else { 0 };
        Period {
            lines: least.max(self.asked_period).min(LONGEST_PERIOD),
            flags: flag(least > LONGEST_PERIOD, PERIOD_OVERFLOW)
                | flag((1..least).contains(&self.asked_period), PERIOD_STRETCHED),
        }
    }

    pub fn header(&self, period: Period) -> Vec<u8> {
        let window = [self.origin, self.size].concat().into_iter().map(|value| value as u32);
        let pairs = window.chain([self.lines, self.fraction]);
        let mut bytes = vec![self.set as u8, self.repeat as u8];
        bytes.extend(pairs.flat_map(|value| (value as u16).to_be_bytes()));
        // Gains of one, and no offsets.
        bytes.extend([0, 0, 0x80, 0x80, 0x80, 0x80, 0, 0, period.flags]);
        bytes.extend((period.lines as u16).to_be_bytes());
        bytes
    }

    /// The window's samples, for an exposure that ends at `seconds`.
    pub fn take(
        &self,
        subject: &Subject,
        view: Option<(usize, usize)>,
        seconds: f64,
        number: u32,
    ) -> Image<u16> {
        // The view starts on a blue sample, and holds whole cells.
        let (corner, [width, height]) = match view.map(<[usize; 2]>::from) {
            Some(view) => {
                let view = view.map(|side| side.max(1).next_multiple_of(2));
                ([0, 1].map(|k| BORDER + USEFUL[k].saturating_sub(view[k]) / 4 * 2), view)
            }
            None => {
                let sides = [0, 1].map(|k| self.size[k] + 2 * (self.origin[k] % 2));
                (self.origin.map(|start| start & !1), sides)
            }
        };
        let exposure = (f64::from(self.exposure()) / CONTROL_HZ).max(1e-9);
        let shutter = Shutter::from_seconds(exposure).expect("registers hold no more than 20 s");
        let whole =
            subject.expose((width, height), seconds - exposure / 2.0, shutter, number.into());
        if (corner, [width, height]) == (self.origin, self.size) {
            return whole;
        }
        let [left, top] = [0, 1].map(|k| self.origin[k] as isize - corner[k] as isize);
        let wrap = |start: isize, step: usize, side: usize| {
            (start + step as isize).rem_euclid(side as isize) as usize
        };
        let sample = |x, y| whole.at(wrap(left, x, width), wrap(top, y, height));
        Image::from_fn(self.size[0], self.size[1], sample)
    }
}

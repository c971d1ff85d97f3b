//! The sensor under a driver written in Rust. Both of its clocks tick together here.

mod control;
mod frames;

use hdrcam_model::Image;

use super::*;
use crate::subject::{Conditions, Scene};

const VIEW: (usize, usize) = (64, 32);
/// The first column and line of the view.
const CORNER: [u16; 2] = [6 + 608, 6 + 496];

/// A frame as a receiver sees it.
#[derive(Debug, Default)]
struct Received {
    start: u64,
    line_starts: Vec<u64>,
    lines: Vec<Vec<u16>>,
}

impl Received {
    /// The two bytes of the header from `index`.
    fn header(&self, index: usize) -> u16 {
        self.lines[0][index] >> 2 << 8 | self.lines[0][index + 1] >> 2
    }

    fn set(&self) -> u16 {
        self.header(0) >> 8
    }

    fn exposure_lines(&self) -> u16 {
        self.header(10)
    }
}

struct Rig {
    sensor: Sensor,
    violations: Violations,
    before: Output,
    arriving: Received,
    frames: Vec<Received>,
    pixel_clocks: u64,
}

fn subject(conditions: Conditions) -> Subject {
    let ramp = |x, y| [1.0, 2.0, 3.0].map(|channel| channel * (x + 2 * y) as f32);
    Subject::new(Scene::Map(Image::from_fn(VIEW.0, VIEW.1, ramp)), conditions)
}

impl Rig {
    fn unreset(pace: Pace, conditions: Conditions) -> Self {
        let options = BoardOptions { pace, view: Some(VIEW), observe: true, ..Default::default() };
        Self {
            sensor: Sensor::new(subject(conditions), options),
            violations: Violations::default(),
            before: Output::default(),
            arriving: Received::default(),
            frames: Vec::new(),
            pixel_clocks: 0,
        }
    }

    /// In standby, set for three exposures of 10, 20 and 30 lines and 3 ticks, at 32x8.
    fn with(pace: Pace, conditions: Conditions) -> Self {
        let mut rig = Self::unreset(pace, conditions);
        rig.reset(3);
        rig.idle(125);
        rig.write_all(&[(0x07, 0x0e01), (0x08, 0x5f21), (0x0a, 0x2280), (0x0c, 40)]);
        for (first, lines) in [(0x0e, 10), (0x1b, 20), (0x24, 30)] {
            let values = [lines, 3, 0, 0, CORNER[1] + 4, 8, CORNER[0] + 2, 32];
            rig.write_all(&(first..).zip(values).collect::<Vec<_>>());
        }
        rig
    }

    fn new() -> Self {
        Self::with(Pace::Brisk { gap: 3000 }, Conditions::STILL)
    }

    fn reset(&mut self, clocks: usize) {
        for _ in 0..clocks {
            self.sensor.control(true, SpiPins::default(), &mut self.violations);
        }
    }

    /// Holds the pins for `clocks`, and gives MISO as the last clock leaves it.
    fn hold(&mut self, pins: SpiPins, clocks: usize) -> bool {
        let tick = |_, _| {
            self.violations.clock += 1;
            if let Some(output) = self.sensor.pixel(&mut self.violations) {
                self.receive(output);
            }
            self.sensor.control(false, pins, &mut self.violations)
        };
        (0..clocks).fold(false, tick)
    }

    fn receive(&mut self, output: Output) {
        let (before, now) = (std::mem::replace(&mut self.before, output), self.violations.clock);
        self.pixel_clocks += 1;
        match (before.in_frame, output.in_frame) {
            (false, true) => self.arriving = Received { start: now, ..Received::default() },
            (true, false) => self.frames.push(std::mem::take(&mut self.arriving)),
            _ => {}
        }
        if output.in_line && !before.in_line {
            self.arriving.line_starts.push(now);
            self.arriving.lines.push(Vec::new());
        }
        if output.in_line {
            self.arriving.lines.last_mut().unwrap().push(output.data);
        }
    }

    fn idle(&mut self, clocks: usize) {
        self.hold(SpiPins::default(), clocks);
    }

    /// Exchanges the low `bits` of `word`, with SCK low and high for `halves`.
    fn exchange(&mut self, word: u64, bits: u32, halves: [usize; 2]) -> u64 {
        let mut answer = 0;
        for bit in (0..bits).rev() {
            let low = SpiPins { selected: true, sck: false, mosi: word >> bit & 1 != 0 };
            answer = answer << 1 | u64::from(self.hold(low, halves[0]));
            self.hold(SpiPins { sck: true, ..low }, halves[1]);
        }
        self.idle(2);
        answer
    }

    fn read(&mut self, address: u8) -> u16 {
        self.exchange(u64::from(address) << 16, 24, [2, 2]) as u16
    }

    fn write(&mut self, address: u8, value: u16) {
        let bits = if address < 4 { 8 } else { 16 };
        self.exchange(u64::from(0x80 | address) << bits | u64::from(value), 8 + bits, [2, 2]);
    }

    fn write_all(&mut self, writes: &[(u8, u16)]) {
        writes.iter().for_each(|&(address, value)| self.write(address, value));
    }

    /// Runs until `count` frames have ended, and checks that no rule was broken.
    fn frames(&mut self, count: usize) -> Vec<Received> {
        let deadline = self.violations.clock + 5_000_000;
        while self.frames.len() < count {
            assert!(self.violations.clock < deadline, "only {} frames came", self.frames.len());
            self.idle(1);
        }
        assert_eq!(self.violations.reports, [""; 0]);
        self.frames.drain(..count).collect()
    }

    fn exposures(&mut self, count: usize) -> Vec<u16> {
        self.frames(count).iter().map(Received::exposure_lines).collect()
    }
}

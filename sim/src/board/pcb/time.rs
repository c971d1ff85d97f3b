//! A bench's time, and clocks within it.

use crate::verilator::{Pin, Pins};

/// Time moves in steps of 2 ns.
pub const STEPS_PER_SECOND: u64 = 500_000_000;

/// Drives a bench's `now`, and its oscillator.
pub struct Time {
    pub(super) steps: u64,
    now: Pin,
    oscillator: Oscillator,
    /// The true pin, and the complement of a pair.
    pins: (Pin, Option<Pin>),
}

impl Time {
    /// The port `clock` runs at `hertz`. If it ends in `_p`, so does its `_n`.
    pub fn new(pins: &Pins, clock: &str, hertz: u64) -> Self {
        let complement = clock.strip_suffix("_p").map(|pair| pins.pin(&format!("{pair}_n")));
        let (now, oscillator) = (pins.pin("now"), Oscillator::new(hertz));
        Self { steps: 0, now, oscillator, pins: (pins.pin(clock), complement) }
    }

    /// Moves 2 ns on, with the inputs as they were last set.
    pub fn step(&mut self, pins: &mut Pins) {
        self.steps += 1;
        pins.set(self.now, self.steps);
        if let Some(level) = self.oscillator.step() {
            pins.set(self.pins.0, level);
            self.pins.1.into_iter().for_each(|pin| pins.set(pin, !level));
        }
        pins.settle(self.steps * 2000);
    }
}

/// A clock whose edges come on the nearest later step.
pub struct Oscillator {
    edges_per_second: u64,
    owed: u64,
    level: bool,
}

impl Oscillator {
    pub fn new(hertz: u64) -> Self {
        Self { edges_per_second: 2 * hertz, owed: 0, level: false }
    }

    /// The new level, if this step has an edge.
    pub fn step(&mut self) -> Option<bool> {
        self.owed = (self.owed + self.edges_per_second) % STEPS_PER_SECOND;
        (self.owed < self.edges_per_second).then(|| {
            self.level = !self.level;
            self.level
        })
    }
}

/// Watches a clock that the FPGA sends.
pub struct Watched {
    pin: Pin,
    level: bool,
}

impl Watched {
    pub fn new(pins: &Pins, name: &str) -> Self {
        Self { pin: pins.pin(name), level: false }
    }

    /// The new level, if it has changed.
    pub fn edge(&mut self, pins: &Pins) -> Option<bool> {
        let level = pins.is_high(self.pin);
        (std::mem::replace(&mut self.level, level) != level).then_some(level)
    }
}

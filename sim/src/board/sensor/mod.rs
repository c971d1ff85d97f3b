//! The e2v EV76C560 at its pins, from datasheet 1005A.

mod readout;
mod registers;
mod sequencer;
mod shot;
mod spi;
#[cfg(test)]
mod tests;

use super::violations::Violations;
use super::{BoardOptions, Pace};
use crate::subject::Subject;
pub use readout::{FrameFault, Output};
use registers::{ABORT, CLOCKS, Registers, SOFT_RESET, STANDBY, STATUS, TRIGGER};
use sequencer::Sequencer;
pub use spi::SpiPins;
use spi::{Access, Spi};

/// In the camera's clocks: 20 ns of reset, 1 µs from then to SPI, and 1 ms to wake.
const LEAST_RESET: u64 = 3;
const RESET_TO_SPI: u64 = 125;
const WAKE_UP: u32 = 125_000;
const BRISK_WAKE_UP: u32 = 1_000;
const CLOCK_ONLY_IN_READOUT: u16 = 1 << 15;

#[derive(Clone, Copy, PartialEq)]
enum Power {
    Standby,
    /// With the clocks that are left.
    Waking(u32),
    Awake,
}

pub struct Sensor {
    pub sequencer: Sequencer,
    pub is_fitted: bool,
    /// A fault: the pixel clock stands, and so does all that it drives.
    pub is_clock_stopped: bool,
    /// Registers that a reset leaves otherwise than the datasheet says.
    pub reset_values: Vec<(u8, u16)>,
    options: BoardOptions,
    registers: Registers,
    spi: Spi,
    power: Power,
    /// Clocks for which reset has been low, and since a whole pulse of it.
    reset_for: u64,
    since_reset: Option<u64>,
    was_in_frame: bool,
}

impl Sensor {
    pub fn new(subject: Subject, options: BoardOptions) -> Self {
        Self {
            sequencer: Sequencer::new(subject, options),
            is_fitted: options.sensor_fitted,
            is_clock_stopped: false,
            reset_values: Vec::new(),
            options,
            registers: Registers::default(),
            spi: Spi::default(),
            power: Power::Standby,
            reset_for: 0,
            since_reset: None,
            was_in_frame: false,
        }
    }

    /// One of the camera's clocks. Gives MISO, which is pulled up.
    pub fn control(&mut self, in_reset: bool, pins: SpiPins, violations: &mut Violations) -> bool {
        if in_reset || !self.is_fitted {
            if self.reset_for == 0 {
                self.reset();
                self.spi = Spi::default();
            }
            self.reset_for += 1;
            return true;
        }
        if self.reset_for > 0 {
            violations.require(self.reset_for >= LEAST_RESET, "sensor: a reset of under 20 ns");
            (self.reset_for, self.since_reset) = (0, Some(0));
            self.reset();
        }
        let is_ready = self.since_reset.is_some_and(|clocks| clocks >= RESET_TO_SPI);
        if pins.selected && !is_ready {
            violations.report("sensor: SPI must wait until 1 µs after a reset");
            self.since_reset = Some(RESET_TO_SPI);
        }
        self.since_reset = self.since_reset.map(|clocks| clocks + 1);
        match self.spi.tick(pins, violations) {
            Some(Access::Read(STATUS)) => self.spi.answer(STATUS, self.status()),
            Some(Access::Read(address)) => self.spi.answer(address, self.registers.read(address)),
            Some(Access::Write(SOFT_RESET, _)) => self.reset(),
            Some(Access::Write(ABORT, _)) => self.sequencer.abort(),
            Some(Access::Write(address, value)) => {
                let at_rest =
                    !self.sequencer.is_running() && !matches!(self.power, Power::Waking(_));
                self.registers.write(address, value, at_rest, violations);
            }
            None => {}
        }
        if !self.sequencer.is_running() {
            self.rest(violations);
        }
        self.spi.miso || !pins.selected
    }

    /// One period of the pixel clock. Gives the other pins, if the clock reaches its own.
    pub fn pixel(&mut self, violations: &mut Violations) -> Option<Output> {
        if self.is_clock_stopped || !self.is_fitted {
            return None;
        }
        let output = self.sequencer.tick(&mut self.registers, violations);
        let in_readout =
            std::mem::replace(&mut self.was_in_frame, output.in_frame) || output.in_frame;
        let is_gated = self.registers.acting(CLOCKS) & CLOCK_ONLY_IN_READOUT != 0;
        let runs = in_readout || self.sequencer.is_running() && !is_gated;
        (runs || self.options.sensor_clock_always).then_some(output)
    }

    fn reset(&mut self) {
        self.registers = Registers::with_reset_values(&self.reset_values);
        self.power = Power::Standby;
        self.sequencer.stop();
    }

    fn rest(&mut self, violations: &mut Violations) {
        self.power = match (self.power, self.options.pace) {
            _ if self.registers.control(STANDBY) => Power::Standby,
            (Power::Standby, Pace::Real) => Power::Waking(WAKE_UP),
            (Power::Standby, Pace::Brisk { .. }) => Power::Waking(BRISK_WAKE_UP),
            (Power::Waking(left @ 2..), _) => Power::Waking(left - 1),
            _ => Power::Awake,
        };
        if self.power == Power::Awake && self.registers.control(TRIGGER) {
            self.sequencer.start(&mut self.registers, violations);
        }
    }

    fn status(&self) -> u16 {
        let state = match self.power {
            Power::Standby => 0,
            Power::Waking(_) => 1,
            Power::Awake => 2 + u16::from(self.sequencer.is_running()),
        };
        state << 6 | u16::from(self.sequencer.flags)
    }
}

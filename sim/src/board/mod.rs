//! The camera's Verilog among pin-level models of its sensor, memory, Ethernet, UART and monitor.
//! `docs/board-models.md` says what they check and what they assume.

mod dram;
mod ethernet;
mod monitor;
mod options;
mod sensor;
mod serial;
#[cfg(test)]
mod tests;
mod violations;
mod wiring;

use std::mem::take;
use std::path::Path;

use hdrcam_hdl::camera::RESET_CLOCKS;
use hdrcam_model::Srgb8;
use hdrcam_model::camera::SensorFrame;

use crate::SimError;
use crate::subject::Subject;
use crate::verilator::{Build, Pin, Pins};
pub use dram::Traffic;
pub use ethernet::{SentFrame, on_wire};
use monitor::Monitor;
pub use options::{BoardOptions, ClockRates, Pace};
pub use sensor::FrameFault;
use wiring::Wiring;

/// Long enough for a reset to cross to each of the other clocks.
const PULSE_CLOCKS: u64 = 64;

/// A simulated board. What is sent is queued, and time passes only in [`Self::run`],
/// the resets and [`Self::skip_millisecond`]. Clocks are the camera's, at 125 MHz.
pub struct Board {
    wiring: Wiring,
    reset: Pin,
    skip_millisecond: Pin,
    status: Pin,
}

impl Board {
    /// Powers the board up and resets it, compiling the camera first if need be.
    ///
    /// # Panics
    /// If the module lacks one of the camera's ports. Those of the memory may all be absent.
    pub fn new(build: &Build, options: BoardOptions, subject: Subject) -> Result<Self, SimError> {
        let pins = Pins::new(build, options.seed)?;
        let mut board = Self {
            reset: pins.pin("reset"),
            skip_millisecond: pins.pin("skip_millisecond"),
            status: pins.pin("status"),
            wiring: Wiring::new(pins, options, subject),
        };
        board.reset();
        Ok(board)
    }

    /// Runs for `clocks`.
    pub fn run(&mut self, clocks: u64) {
        (0..clocks).for_each(|_| self.wiring.tick());
    }

    /// The clocks since power-up.
    pub fn clocks(&self) -> u64 {
        self.wiring.models.violations.clock
    }

    /// The first hundred things that the gateware did against a datasheet or a port's rules.
    pub fn violations(&self) -> &[String] {
        &self.wiring.models.violations.reports
    }

    /// Resets the gateware and the memory controller; the sensor is the gateware's to reset.
    /// Its frames and the scene's time count from 0 again. What the reset cuts is no violation.
    pub fn reset(&mut self) {
        let earlier = self.violations().len();
        self.pulse(self.reset, PULSE_CLOCKS);
        let models = &mut self.wiring.models;
        models.violations.reports.truncate(earlier);
        models.sensor.sequencer.rewind();
        models.dram.reset();
        models.ethernet.forget_burst();
        models.serial.forget_byte();
        models.monitor = Monitor::default();
    }

    /// Runs until the gateware's own reset is over, and it keeps the packets that come.
    pub fn finish_reset(&mut self) {
        self.run(RESET_CLOCKS as u64 + PULSE_CLOCKS);
    }

    /// Runs one clock, which the camera's timers count as a millisecond more.
    pub fn skip_millisecond(&mut self) {
        self.pulse(self.skip_millisecond, 1);
    }

    fn pulse(&mut self, pin: Pin, clocks: u64) {
        self.wiring.pins.set(pin, true);
        self.run(clocks);
        self.wiring.pins.set(pin, false);
    }

    /// The status lamps.
    pub fn status(&self) -> u8 {
        self.wiring.pins.get(self.status) as u8
    }

    /// Sends an Ethernet frame, given from its destination address to the end of its payload.
    pub fn send_frame(&mut self, frame: &[u8]) {
        self.send_raw(&on_wire(frame), None);
    }

    /// Sends bytes as they are, and then the gap. The PHY flags an error with byte `error_at`.
    /// [`on_wire`] gives a good frame to damage.
    pub fn send_raw(&mut self, wire: &[u8], error_at: Option<usize>) {
        self.wiring.models.ethernet.send(wire, error_at);
    }

    /// About how many clocks the Ethernet frames that are queued will take.
    pub fn ethernet_backlog(&self) -> usize {
        self.wiring.models.ethernet.to_camera.len()
    }

    /// The good frames that the camera has sent, without preamble or FCS.
    pub fn take_frames(&mut self) -> Vec<Vec<u8>> {
        self.take_timed_frames().into_iter().map(|frame| frame.bytes).collect()
    }

    /// The same frames, with their times.
    pub fn take_timed_frames(&mut self) -> Vec<SentFrame> {
        take(&mut self.wiring.models.ethernet.from_camera)
    }

    /// Sends bytes to the UART, back to back.
    pub fn send_serial(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.wiring.models.serial.send(byte));
    }

    /// Sends a byte whose stop bit is low.
    pub fn send_serial_bad_stop(&mut self, byte: u8) {
        self.wiring.models.serial.send_with_bad_stop(byte);
    }

    /// Pulls the UART's line low for `clocks`, and then leaves it idle for a byte's time.
    pub fn send_serial_glitch(&mut self, clocks: u32) {
        self.wiring.models.serial.send_glitch(clocks);
    }

    /// The bits that are queued for the UART.
    pub fn serial_backlog(&self) -> usize {
        self.wiring.models.serial.to_camera.len()
    }

    /// The bytes that the camera's UART has sent.
    pub fn take_serial(&mut self) -> Vec<u8> {
        take(&mut self.wiring.models.serial.from_camera)
    }

    /// Sets the host's bit time, for bytes that are neither queued nor begun.
    pub fn set_serial_bit_clocks(&mut self, clocks: u32) {
        self.wiring.models.serial.bit_clocks = clocks;
    }

    /// How many frames the sensor has begun since the reset, which is the next one's number.
    pub fn sensor_frames_begun(&self) -> u32 {
        self.wiring.models.sensor.sequencer.frames_begun
    }

    /// With [`BoardOptions::observe`], the frames that the sensor has begun, before any fault.
    pub fn take_sensor_frames(&mut self) -> Vec<SensorFrame> {
        take(&mut self.wiring.models.sensor.sequencer.observed)
    }

    /// Damages the next frame that has neither begun nor a fault, and gives its number.
    pub fn damage_sensor_frame(&mut self, fault: FrameFault) -> u32 {
        let sequencer = &mut self.wiring.models.sensor.sequencer;
        sequencer.faults.push_back(fault);
        sequencer.frames_begun.wrapping_add(sequencer.faults.len() as u32 - 1)
    }

    /// Stops the pixel clock, or lets the sensor go on from where it stood. SPI still works.
    pub fn stop_sensor_clock(&mut self, is_stopped: bool) {
        self.wiring.models.sensor.is_clock_stopped = is_stopped;
    }

    /// Takes the sensor away, or fits one that is in standby.
    pub fn fit_sensor(&mut self, is_fitted: bool) {
        self.wiring.models.sensor.is_fitted = is_fitted;
    }

    /// Keeps the memory from starting a command for `clocks` of its own.
    pub fn stall_memory(&mut self, clocks: u64) {
        self.wiring.models.dram.stall(clocks);
    }

    /// What has gone through the memory port since power-up; nothing if the memory is on chip.
    pub fn memory_traffic(&self) -> Traffic {
        self.wiring.models.dram.traffic
    }

    /// The last whole frames that the monitor has shown, at most four.
    pub fn take_display_frames(&mut self) -> Vec<Srgb8> {
        take(&mut self.wiring.models.monitor.frames).into()
    }

    /// Writes a VCD file from now on. The [`Build`] must be one with waveforms.
    pub fn trace(&mut self, path: &Path) -> Result<(), SimError> {
        self.wiring.pins.trace(path)
    }

    /// Completes the VCD file, as dropping the board would.
    pub fn end_trace(&mut self) {
        self.wiring.pins.end_trace();
    }
}

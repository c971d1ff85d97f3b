//! The camera's Verilog among pin-level models of its sensor, memory, Ethernet, UART and monitor.
//! `docs/board-models.md` says what they check and what they assume.

mod dram;
mod ethernet;
mod monitor;
mod options;
mod pcb;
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
use pcb::Pcb;
pub use pcb::{ChipWrite, Ddr3, Time, on_bench};
pub use sensor::FrameFault;
use wiring::{CameraPorts, Models};

/// Long enough for a reset to cross to each of the other clocks.
const PULSE_CLOCKS: u64 = 64;

/// A simulated board. What is sent is queued, and time passes only in [`Self::run`],
/// the resets and [`Self::skip_millisecond`]. Clocks are the camera's, at 125 MHz.
pub struct Board {
    pins: Pins,
    models: Models,
    wiring: Wiring,
}

enum Wiring {
    Camera(Box<CameraPorts>),
    Pcb(Box<Pcb>),
}

impl Board {
    /// Powers the board up and resets it, compiling the camera first if need be.
    ///
    /// # Panics
    /// If the module lacks one of the camera's ports. Those of the memory may all be absent.
    pub fn new(build: &Build, options: BoardOptions, subject: Subject) -> Result<Self, SimError> {
        let mut pins = Pins::new(build, options.seed)?;
        let wiring = Wiring::Camera(CameraPorts::new(&mut pins, options).into());
        let mut board = Self { models: Models::new(&pins, options, subject), pins, wiring };
        board.reset();
        Ok(board)
    }

    /// Powers up an ML605's or an ECPIX-5's top level, which is [`on_bench`]. It makes its own
    /// clocks and always has a monitor. It has no pin for [`Self::reset`],
    /// [`Self::skip_millisecond`] or [`Self::status`], so they panic.
    pub fn at_pins(
        build: &Build,
        options: BoardOptions,
        subject: Subject,
    ) -> Result<Self, SimError> {
        let mut pins = Pins::new(build, options.seed)?;
        let wiring = Wiring::Pcb(Pcb::new(&mut pins).into());
        Ok(Self { models: Models::new(&pins, options, subject), pins, wiring })
    }

    fn camera(&self) -> &CameraPorts {
        let Wiring::Camera(ports) = &self.wiring else { panic!("a top level has no such pin") };
        ports
    }

    fn pcb(&mut self) -> &mut Pcb {
        let Wiring::Pcb(pcb) = &mut self.wiring else { panic!("only a top level has that chip") };
        pcb
    }

    /// Runs for `clocks`.
    pub fn run(&mut self, clocks: u64) {
        let Self { pins, models, wiring } = self;
        match wiring {
            Wiring::Camera(ports) => (0..clocks).for_each(|_| ports.tick(pins, models)),
            Wiring::Pcb(pcb) => (0..clocks).for_each(|_| pcb.tick(pins, models)),
        }
    }

    /// The clocks since power-up.
    pub fn clocks(&self) -> u64 {
        self.models.violations.clock
    }

    /// The first hundred things that the gateware did against a datasheet or a port's rules.
    pub fn violations(&self) -> &[String] {
        &self.models.violations.reports
    }

    /// Resets the gateware and the memory controller; the sensor is the gateware's to reset.
    /// Its frames and the scene's time count from 0 again. What the reset cuts is no violation.
    pub fn reset(&mut self) {
        let earlier = self.violations().len();
        self.pulse(self.camera().reset, PULSE_CLOCKS);
        let models = &mut self.models;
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
        self.pulse(self.camera().skip_millisecond, 1);
    }

    fn pulse(&mut self, pin: Pin, clocks: u64) {
        self.pins.set(pin, true);
        self.run(clocks);
        self.pins.set(pin, false);
    }

    /// The status lamps.
    pub fn status(&self) -> u8 {
        self.port("status") as u8
    }

    /// What the output `name` shows, such as a top level's LEDs.
    pub fn port(&self, name: &str) -> u64 {
        self.pins.get(self.pins.pin(name))
    }

    /// The registers that a top level's video chip has been given.
    pub fn take_video_chip_writes(&mut self) -> Vec<ChipWrite> {
        take(&mut self.pcb().video_chip.writes)
    }

    /// Makes that chip ignore its next few `transfers`.
    pub fn silence_video_chip(&mut self, transfers: u32) {
        self.pcb().video_chip.to_ignore = transfers;
    }

    /// The megabits a second that a top level's PHY offered when it last negotiated, at full and
    /// at half duplex.
    pub fn offered_speeds(&mut self) -> [Vec<u32>; 2] {
        self.pcb().management.offered()
    }

    /// Sends an Ethernet frame, given from its destination address to the end of its payload.
    pub fn send_frame(&mut self, frame: &[u8]) {
        self.send_raw(&on_wire(frame), None);
    }

    /// Sends bytes as they are, and then the gap. The PHY flags an error with byte `error_at`.
    /// [`on_wire`] gives a good frame to damage.
    pub fn send_raw(&mut self, wire: &[u8], error_at: Option<usize>) {
        self.models.ethernet.send(wire, error_at);
    }

    /// About how many clocks the Ethernet frames that are queued will take.
    pub fn ethernet_backlog(&self) -> usize {
        self.models.ethernet.to_camera.len()
    }

    /// The good frames that the camera has sent, without preamble or FCS.
    pub fn take_frames(&mut self) -> Vec<Vec<u8>> {
        self.take_timed_frames().into_iter().map(|frame| frame.bytes).collect()
    }

    /// The same frames, with their times.
    pub fn take_timed_frames(&mut self) -> Vec<SentFrame> {
        take(&mut self.models.ethernet.from_camera)
    }

    /// Sends bytes to the UART, back to back.
    pub fn send_serial(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.models.serial.send(byte));
    }

    /// Sends a byte whose stop bit is low.
    pub fn send_serial_bad_stop(&mut self, byte: u8) {
        self.models.serial.send_with_bad_stop(byte);
    }

    /// Pulls the UART's line low for `clocks`, and then leaves it idle for a byte's time.
    pub fn send_serial_glitch(&mut self, clocks: u32) {
        self.models.serial.send_glitch(clocks);
    }

    /// The bits that are queued for the UART.
    pub fn serial_backlog(&self) -> usize {
        self.models.serial.to_camera.len()
    }

    /// The bytes that the camera's UART has sent.
    pub fn take_serial(&mut self) -> Vec<u8> {
        take(&mut self.models.serial.from_camera)
    }

    /// Sets the host's bit time, for bytes that are neither queued nor begun.
    pub fn set_serial_bit_clocks(&mut self, clocks: u32) {
        self.models.serial.bit_clocks = clocks;
    }

    /// How many frames the sensor has begun since the reset, which is the next one's number.
    pub fn sensor_frames_begun(&self) -> u32 {
        self.models.sensor.sequencer.frames_begun
    }

    /// With [`BoardOptions::observe`], the frames that the sensor has begun, before any fault.
    pub fn take_sensor_frames(&mut self) -> Vec<SensorFrame> {
        take(&mut self.models.sensor.sequencer.observed)
    }

    /// Damages the next frame that has neither begun nor a fault, and gives its number.
    pub fn damage_sensor_frame(&mut self, fault: FrameFault) -> u32 {
        let sequencer = &mut self.models.sensor.sequencer;
        sequencer.faults.push_back(fault);
        sequencer.frames_begun.wrapping_add(sequencer.faults.len() as u32 - 1)
    }

    /// Raises these bits of register 0x3E in the header and footer of the next frame to begin.
    pub fn flag_sensor_frame(&mut self, flags: u8) {
        self.models.sensor.sequencer.next_flags = flags;
    }

    /// From its next reset on, the sensor starts with `value` in the register at `address`.
    pub fn set_sensor_reset_value(&mut self, address: u8, value: u16) {
        self.models.sensor.reset_values.push((address & 0x7f, value));
    }

    /// Stops the pixel clock, or lets the sensor go on from where it stood. SPI still works.
    pub fn stop_sensor_clock(&mut self, is_stopped: bool) {
        self.models.sensor.is_clock_stopped = is_stopped;
    }

    /// Takes the sensor away, or fits one that is in standby.
    pub fn fit_sensor(&mut self, is_fitted: bool) {
        self.models.sensor.is_fitted = is_fitted;
    }

    /// Keeps the memory from starting a command for `clocks` of its own.
    pub fn stall_memory(&mut self, clocks: u64) {
        self.models.dram.stall(clocks);
    }

    /// Whether a damaged frame has yet to begin, or the memory is still stalled.
    pub fn has_faults_left(&self) -> bool {
        !self.models.sensor.sequencer.faults.is_empty() || self.models.dram.is_stalled()
    }

    /// What has gone through the memory port since power-up; nothing if the memory is on chip.
    pub fn memory_traffic(&self) -> Traffic {
        match &self.wiring {
            Wiring::Camera(_) => self.models.dram.traffic,
            Wiring::Pcb(pcb) => pcb.ddr3.as_ref().map(|chip| chip.traffic).unwrap_or_default(),
        }
    }

    /// The last whole frames that the monitor has shown, at most four.
    pub fn take_display_frames(&mut self) -> Vec<Srgb8> {
        take(&mut self.models.monitor.frames).into()
    }

    /// Writes a VCD file from now on. The [`Build`] must be one with waveforms.
    pub fn trace(&mut self, path: &Path) -> Result<(), SimError> {
        self.pins.trace(path)
    }

    /// Completes the VCD file, as dropping the board would.
    pub fn end_trace(&mut self) {
        self.pins.end_trace();
    }
}

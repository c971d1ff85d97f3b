//! The gateware's ports, and the models that they are wired to.

use hdrcam_protocol::camera::CLOCK_HZ;

use super::dram::{Command, Dram};
use super::ethernet::Ethernet;
use super::monitor::{Monitor, Video};
use super::sensor::{Sensor, SpiPins};
use super::serial::Serial;
use super::violations::Violations;
use super::{BoardOptions, ClockRates};
use crate::subject::Subject;
use crate::verilator::{Clock, Pin, Pins};

/// A struct of pins, each named by its port after a prefix.
macro_rules! pins {
    ($name:ident, $prefix:literal: $($pin:ident)*) => {
        pub struct $name {
            $(pub $pin: Pin,)*
        }

        impl $name {
            pub fn find(pins: &Pins) -> Self {
                Self { $($pin: pins.pin(concat!($prefix, stringify!($pin))),)* }
            }
        }
    };
}

pins!(SensorPins, "sensor_": reset_n cs_n sck mosi miso data fen len);
pins!(GmiiPins, "gmii_": rxd rx_dv rx_er txd tx_en);
pins!(UartPins, "uart_": rx tx);
pins!(DisplayPins, "display_": attached red green blue enable hsync vsync);
pins!(MemoryPins, "memory_": command_valid command_ready command_write command_address
    write_data write_taken read_valid read_data);

/// Everything on the board but the FPGA.
pub struct Models {
    pub sensor: Sensor,
    pub dram: Dram,
    pub ethernet: Ethernet,
    pub serial: Serial,
    pub monitor: Monitor,
    pub violations: Violations,
}

impl Models {
    pub fn new(pins: &Pins, options: BoardOptions, subject: Subject) -> Self {
        Self {
            sensor: Sensor::new(subject, options),
            dram: Dram::new(pins.width("memory_command_address").unwrap_or(0), options.seed),
            ethernet: Ethernet::default(),
            serial: Serial::new(options.serial_bit_clocks),
            monitor: Monitor::default(),
            violations: Violations::default(),
        }
    }
}

/// The camera alone, with a clock for each of its clock ports.
pub struct CameraPorts {
    pub reset: Pin,
    pub skip_millisecond: Pin,
    clock: Clock,
    sensor: (Clock, SensorPins),
    gmii: (Clock, GmiiPins),
    uart: UartPins,
    memory: Option<(Clock, MemoryPins)>,
    display: Option<(Clock, DisplayPins)>,
}

impl CameraPorts {
    pub fn new(pins: &mut Pins, options: BoardOptions) -> Self {
        let ClockRates { sensor, memory, ethernet, display } = options.rates;
        let address_bits = pins.width("memory_command_address");
        let clock = pins.clock("clk", CLOCK_HZ.into());
        let sensor = (pins.clock("sensor_clk", sensor), SensorPins::find(pins));
        let gmii = (pins.clock("gmii_rx_clk", ethernet), GmiiPins::find(pins));
        let memory =
            address_bits.map(|_| (pins.clock("memory_clk", memory), MemoryPins::find(pins)));
        let display =
            options.monitor.then(|| (pins.clock("display_clk", display), DisplayPins::find(pins)));
        let uart = UartPins::find(pins);
        let attached = display.as_ref().map(|(_, display)| display.attached);
        for idles_high in [sensor.1.fen, sensor.1.len, uart.rx].into_iter().chain(attached) {
            pins.set(idles_high, true);
        }
        pins.stop(sensor.0, true);
        let [reset, skip_millisecond] = ["reset", "skip_millisecond"].map(|name| pins.pin(name));
        Self { reset, skip_millisecond, clock, sensor, gmii, uart, memory, display }
    }

    /// Runs to just after the next edge of the camera's clock.
    pub fn tick(&self, pins: &mut Pins, models: &mut Models) {
        loop {
            let edges = pins.approach();
            if edges.has(self.clock) {
                return self.camera_edge(pins, models);
            }
            if let Some((_, display)) = self.display.as_ref().filter(|(clock, _)| edges.has(*clock))
            {
                models.monitor.watch(display.video(pins), &mut models.violations);
            }
            let memory = self.memory.as_ref().filter(|(clock, _)| edges.has(*clock));
            let memory =
                memory.map(|(_, port)| (port, port.command(pins), pins.get_wide(port.write_data)));
            pins.rise();
            if let Some((port, command, data)) = memory {
                let reply = models.dram.tick(command, data, &mut models.violations);
                pins.set(port.command_ready, reply.ready);
                pins.set(port.write_taken, reply.write_taken);
                pins.set(port.read_valid, reply.read.is_some());
                // A word must not linger for a design that takes it late.
                pins.set(port.read_data, reply.read.unwrap_or(u128::MAX / 3));
            }
            if edges.has(self.gmii.0) {
                let (symbol, port) = (models.ethernet.drive(), &self.gmii.1);
                pins.set(port.rxd, symbol.data);
                pins.set(port.rx_dv, symbol.valid);
                pins.set(port.rx_er, symbol.error);
            }
            if edges.has(self.sensor.0) {
                let is_clocked = self.sensor.1.send_pixel(pins, models);
                pins.stop(self.sensor.0, !is_clocked);
            }
        }
    }

    fn camera_edge(&self, pins: &mut Pins, models: &mut Models) {
        let Self { sensor: (_, sensor), gmii: (_, gmii), uart, .. } = self;
        let miso = sensor.control(pins, models);
        let violations = &mut models.violations;
        models
            .ethernet
            .watch(pins.is_high(gmii.tx_en).then(|| pins.get(gmii.txd) as u8), violations);
        models.serial.watch(pins.is_high(uart.tx), violations);
        pins.rise();
        pins.set(sensor.miso, miso);
        pins.set(uart.rx, models.serial.drive());
        violations.clock += 1;
    }
}

impl SensorPins {
    /// Shows the sensor its reset and SPI, and gives the level for MISO.
    pub fn control(&self, pins: &Pins, models: &mut Models) -> bool {
        let spi = SpiPins {
            selected: !pins.is_high(self.cs_n),
            sck: pins.is_high(self.sck),
            mosi: pins.is_high(self.mosi),
        };
        models.sensor.control(!pins.is_high(self.reset_n), spi, &mut models.violations)
    }

    /// Sets the video pins for the sensor's next clock, and says whether it gives that clock.
    pub fn send_pixel(&self, pins: &mut Pins, models: &mut Models) -> bool {
        let given = models.sensor.pixel(&mut models.violations);
        let output = given.unwrap_or_default();
        pins.set(self.fen, !output.in_frame);
        pins.set(self.len, !output.in_line);
        pins.set(self.data, output.data);
        given.is_some()
    }
}

impl DisplayPins {
    fn video(&self, pins: &Pins) -> Video {
        Video {
            colour: [self.red, self.green, self.blue].map(|pin| pins.get(pin) as u8),
            enable: pins.is_high(self.enable),
            hsync: pins.is_high(self.hsync),
            vsync: pins.is_high(self.vsync),
        }
    }
}

impl MemoryPins {
    fn command(&self, pins: &Pins) -> Option<Command> {
        pins.is_high(self.command_valid).then(|| Command {
            write: pins.is_high(self.command_write),
            address: pins.get(self.command_address) as usize,
        })
    }
}

//! A board's top level, wired by its real pins. Its clocks come from its own PLLs, so time moves
//! in equal steps and the models follow the clocks that it sends them.

mod bench;
mod ddr3;
mod i2c;
mod mdio;
mod phy;
mod time;
mod video;

use hdrcam_protocol::camera::CLOCK_HZ;

use super::wiring::{Models, SensorPins, UartPins};
use crate::verilator::{Pin, Pins};
pub use bench::on_bench;
pub use ddr3::Ddr3;
pub use i2c::ChipWrite;
use i2c::I2cChip;
use mdio::Management;
use phy::Phy;
pub use time::Time;
use time::{Oscillator, STEPS_PER_SECOND, Watched};
use video::VideoPins;

/// The sensor multiplies its reference by this fraction.
const SENSOR_PLL: (u64, u64) = (19, 4);
/// It measures that reference over this many periods.
const SENSOR_LOCK_PERIODS: u64 = 240;

pub struct Pcb {
    pub video_chip: I2cChip,
    pub ddr3: Option<Ddr3>,
    pub management: Management,
    time: Time,
    sensor: SensorPins,
    sensor_clock: (Pin, Option<Oscillator>),
    /// With the steps of its rising edges, until the sensor has locked to it.
    sensor_reference: (Watched, Vec<u64>),
    is_sensor_clocked: bool,
    uart: UartPins,
    phy: Phy,
    video: VideoPins,
    i2c: [Pin; 3],
    mig_broken: Option<Pin>,
}

impl Pcb {
    pub fn new(pins: &mut Pins) -> Self {
        let has = |name| pins.width(name).is_some();
        let video = VideoPins::new(pins);
        let pcb = Self {
            video_chip: I2cChip::new(video.address),
            ddr3: has("ddram_dq").then(|| Ddr3::new(pins)),
            management: Management::new(pins),
            time: match has("clock_100") {
                true => Time::new(pins, "clock_100", 100_000_000),
                false => Time::new(pins, "clock_200_p", 200_000_000),
            },
            sensor: SensorPins::find(pins),
            sensor_clock: (pins.pin("sensor_clk"), None),
            sensor_reference: (Watched::new(pins, "sensor_ref_clk"), Vec::new()),
            is_sensor_clocked: false,
            uart: UartPins::find(pins),
            phy: Phy::new(pins),
            video,
            i2c: ["i2c_scl", "i2c_sda", "i2c_sda_driven"].map(|name| pins.pin(name)),
            mig_broken: has("mig_broken").then(|| pins.pin("mig_broken")),
        };
        for idles_high in [pcb.sensor.fen, pcb.sensor.len, pcb.uart.rx] {
            pins.set(idles_high, true);
        }
        pcb
    }

    /// Runs for one period of the camera's clock.
    pub fn tick(&mut self, pins: &mut Pins, models: &mut Models) {
        for _ in 0..STEPS_PER_SECOND / u64::from(CLOCK_HZ) {
            self.time.step(pins);
            self.phy.watch(self.time.steps, pins, models);
            self.ddr3.iter_mut().for_each(|chip| chip.watch(pins));
            if let Some(video) = self.video.watch(pins) {
                models.monitor.watch(video, &mut models.violations);
            }
            self.step_sensor(pins, models);
        }
        let miso = self.sensor.control(pins, models);
        pins.set(self.sensor.miso, miso);
        let violations = &mut models.violations;
        models.serial.watch(pins.is_high(self.uart.tx), violations);
        pins.set(self.uart.rx, models.serial.drive());
        self.management.watch(pins, violations);
        let [scl, sda, pulled] = self.i2c;
        pins.set(pulled, self.video_chip.watch(pins.is_high(scl), pins.is_high(sda), violations));
        let is_broken = self.mig_broken.is_some_and(|pin| pins.is_high(pin));
        violations.require(!is_broken, "MIG: a rule of its interface is broken");
        if let Some(Ddr3 { violations: own, .. }) = &mut self.ddr3 {
            own.clock = violations.clock;
            own.reports.drain(..).for_each(|report| violations.report(report));
        }
        violations.clock += 1;
    }

    fn step_sensor(&mut self, pins: &mut Pins, models: &mut Models) {
        let (pin, Some(clock)) = &mut self.sensor_clock else {
            let (reference, edges) = &mut self.sensor_reference;
            edges.extend((reference.edge(pins) == Some(true)).then_some(self.time.steps));
            // The first few come while the FPGA's own PLL starts.
            if let [_, _, _, first, .., last] = edges[..]
                && edges.len() as u64 == SENSOR_LOCK_PERIODS + 4
            {
                let hertz = SENSOR_LOCK_PERIODS * STEPS_PER_SECOND / (last - first);
                self.sensor_clock.1 = Some(Oscillator::new(hertz * SENSOR_PLL.0 / SENSOR_PLL.1));
            }
            return;
        };
        match clock.step() {
            Some(true) => pins.set(*pin, self.is_sensor_clocked),
            Some(false) => {
                pins.set(*pin, false);
                self.is_sensor_clocked = self.sensor.send_pixel(pins, models);
            }
            None => {}
        }
    }
}

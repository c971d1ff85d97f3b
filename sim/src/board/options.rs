//! How a board is fitted out.

use hdrcam_protocol::camera::{CLOCK_HZ, DEFAULT_BAUD};

/// How fast the sensor sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// As the datasheet says: 1,792 clocks a line, and the whole frame period.
    Real,
    /// For small pictures: lines of 1.4 times their width and 64 clocks. Headers and the scene's
    /// time still follow the real frame period.
    Brisk {
        /// The sensor's clocks between frames.
        gap: u32,
    },
}

impl Pace {
    /// Brisk, with a gap in which a small picture can be merged and sent.
    pub const BRISK: Self = Self::Brisk { gap: 40_000 };
}

/// The clocks that come from outside the camera, in hertz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClockRates {
    /// The sensor's pixel clock. Exposure times do not follow it.
    pub sensor: f64,
    /// The DRAM controller's clock.
    pub memory: f64,
    /// The clock of received Ethernet, which is the other end's.
    pub ethernet: f64,
    /// The display's pixel clock.
    pub display: f64,
}

impl Default for ClockRates {
    fn default() -> Self {
        // The other end is a little fast, so that its phase drifts through the camera's.
        Self { sensor: 114e6, memory: 75e6, ethernet: 125.016e6, display: 108e6 }
    }
}

/// How a [`super::Board`] is fitted out. The default has real rates, and no monitor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoardOptions {
    /// How fast the sensor sends.
    pub pace: Pace,
    /// The size that the scene is shown at, in the middle of the sensor; beyond it, it repeats.
    /// With none, the scene fills whatever window is read.
    pub view: Option<(usize, usize)>,
    /// Whether to keep each sensor frame for [`super::Board::take_sensor_frames`].
    pub observe: bool,
    /// Whether there is a sensor.
    pub sensor_fitted: bool,
    /// Gives the pixel clock in reset, standby and idle too, which the datasheet does not promise.
    pub sensor_clock_always: bool,
    /// Whether a monitor is attached. Without one there is no display clock.
    pub monitor: bool,
    /// The camera's clocks in each bit of the host's UART.
    pub serial_bit_clocks: u32,
    /// The rates of the other clocks.
    pub rates: ClockRates,
    /// Decides the clocks' phases, and what registers and memory hold at power-up.
    pub seed: u32,
}

impl Default for BoardOptions {
    fn default() -> Self {
        Self {
            pace: Pace::Real,
            view: None,
            observe: false,
            sensor_fitted: true,
            sensor_clock_always: false,
            monitor: false,
            serial_bit_clocks: (CLOCK_HZ + DEFAULT_BAUD / 2) / DEFAULT_BAUD,
            rates: ClockRates::default(),
            seed: 1,
        }
    }
}

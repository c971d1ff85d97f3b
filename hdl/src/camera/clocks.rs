//! The camera's clocks, and the ports of each.

use hdrcam_protocol::camera::CLOCK_HZ;

use crate::verilog::{Module, Port};

/// The monitor's pixel clock.
pub const DISPLAY_HZ: u64 = 108_000_000;

/// One of the camera's clocks. They are unrelated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClockDomain {
    /// Its port.
    pub name: &'static str,
    /// Its rate on a board.
    pub mhz: f64,
    /// How the names of its ports start.
    starts: &'static [&'static str],
}

/// The first has every port that no other claims.
const DOMAINS: [ClockDomain; 5] = [
    ClockDomain { name: "clk", mhz: CLOCK_HZ as f64 / 1e6, starts: &[] },
    ClockDomain {
        name: "sensor_clk",
        mhz: 114.0,
        starts: &["sensor_clk", "sensor_data", "sensor_fen", "sensor_len"],
    },
    ClockDomain { name: "memory_clk", mhz: 75.0, starts: &["memory_"] },
    ClockDomain { name: "gmii_rx_clk", mhz: 125.0, starts: &["gmii_rx"] },
    ClockDomain { name: "display_clk", mhz: DISPLAY_HZ as f64 / 1e6, starts: &["display_"] },
];

impl ClockDomain {
    /// The clocks of a generated `camera`, the main one first.
    pub fn all_of(camera: &Module) -> impl Iterator<Item = Self> {
        let is_a_port = |domain: &Self| camera.ports.iter().any(|port| port.name == domain.name);
        DOMAINS.into_iter().filter(is_a_port)
    }

    /// The clock that samples or drives `port`.
    pub fn of(port: &Port) -> Self {
        let claims = |domain: &Self| domain.starts.iter().any(|start| port.name.starts_with(start));
        DOMAINS.into_iter().find(claims).unwrap_or(DOMAINS[0])
    }
}

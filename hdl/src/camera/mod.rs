//! The camera: the core with a sensor, a frame store, Ethernet, a UART and a monitor.
//!
//! ```text
//! sensor ► capture ► store ► core ► serialiser ► transmitter ► Ethernet
//!    ▲        │        ▲       ▲        └──────► monitor ▲
//!    └────────┴────────┴── processor ◄── receiver, UART ─┘
//! ```
//!
//! Blocks do the work for each pixel and byte. What happens once a frame or a packet is a
//! program for a small processor, assembled here from the register map.

mod assembler;
mod bus;
mod clocks;
mod histogram_tap;
mod monitor;
mod net;
mod pipeline;
mod processor;
mod program;
mod sensor;
mod serialiser;
mod store;
mod timer;
mod top;
mod uart;

use std::net::Ipv4Addr;

pub use clocks::{ClockDomain, DISPLAY_HZ};
use hdrcam_model::InputKind;
use hdrcam_model::fixed::Shape;
use hdrcam_protocol::camera::{Capacity, Identity, sensor as sensor_facts};
pub use store::{ADDRESS_BITS as MEMORY_ADDRESS_BITS, Arbiter};
pub use top::Camera;

use crate::PowerUp;
use crate::verilog::Module;

/// The root module's name, unless the user gives another.
pub const CAMERA_NAME: &str = "hdrcam_camera";

/// How long a reset lasts after its pin falls: time to empty the deepest FIFO twice. Packets that
/// come meanwhile are dropped.
pub const RESET_CLOCKS: usize = 8191;

/// Where the frame store keeps its frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memory {
    /// Behind the `memory_` ports.
    #[default]
    External,
    /// In block RAM. The camera then has no such ports.
    OnChip,
}

/// What is chosen when a camera is generated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blueprint {
    /// Its capacity and addresses.
    pub identity: Identity,
    /// Its memory.
    pub memory: Memory,
    /// It films a moving test scene until a sensor answers.
    pub test_scene: bool,
}

/// A camera that cannot be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlueprintError {
    /// The sensor's sequencer has four sets.
    #[error("a camera merges 2 to {most} exposures, not {0}", most = sensor_facts::SETS)]
    Exposures(usize),
    /// The sensor cannot give such a picture.
    #[error(
        "a camera's {name} is even and from {least} to {most}, not {value}",
        least = sensor_facts::LEAST_SIDE
    )]
    Side {
        /// "width" or "height".
        name: &'static str,
        /// What was asked for.
        value: usize,
        /// The sensor's.
        most: usize,
    },
    /// A frame cannot come from a group, or from nobody.
    #[error("a camera's MAC address has an even first byte, and is not all zeros")]
    Mac,
    /// The mask's ones do not all come first.
    #[error("{0} is not a subnet mask such as 255.255.255.0")]
    Subnet(Ipv4Addr),
    /// It names a network, a group, or everyone.
    #[error("{0} is not one host's address in its subnet")]
    Ip(Ipv4Addr),
}

impl Blueprint {
    /// Whether the sensor can fill such a camera, and a network can reach it.
    pub fn check(&self) -> Result<(), BlueprintError> {
        let Capacity { exposures, width, height } = self.identity.capacity;
        if !(2..=sensor_facts::SETS).contains(&exposures) {
            return Err(BlueprintError::Exposures(exposures));
        }
        let sides =
            [("width", width, sensor_facts::WIDTH), ("height", height, sensor_facts::HEIGHT)];
        for (name, value, most) in sides {
            if !value.is_multiple_of(2) || !(sensor_facts::LEAST_SIDE..=most).contains(&value) {
                return Err(BlueprintError::Side { name, value, most });
            }
        }
        self.check_addresses()
    }

    fn check_addresses(&self) -> Result<(), BlueprintError> {
        let Identity { mac, ip, subnet, .. } = self.identity;
        if mac[0] & 1 == 1 || mac == [0; 6] {
            return Err(BlueprintError::Mac);
        }
        let hosts = !subnet.to_bits();
        if !hosts.wrapping_add(1).is_power_of_two() {
            return Err(BlueprintError::Subnet(subnet));
        }
        // A /31 has no address for the network or for broadcasts.
        let is_reserved = hosts > 1 && [0, hosts].contains(&(ip.to_bits() & hosts));
        if is_reserved || ip.is_multicast() || ip.is_broadcast() || ip.is_unspecified() {
            return Err(BlueprintError::Ip(ip));
        }
        Ok(())
    }

    /// The core inside it, with the tables that it holds after a reset.
    pub fn core(&self) -> PowerUp {
        let Capacity { exposures, width, height } = self.identity.capacity;
        let (input, bits) = (InputKind::Bayer, sensor_facts::BITS);
        PowerUp::default_for(Shape { exposures, input, bits, width, height, lanes: 1 })
    }

    /// The 16-byte words that its frame store writes to, from address 0.
    pub fn memory_words(&self) -> usize {
        store::layout::Slots::of(self).words()
    }

    /// Generates the camera of a [checked](Self::check) blueprint as the module `name`.
    pub fn verilog(&self, name: &str) -> Module {
        Module::generate_large(|| Camera::new(self), name)
    }
}

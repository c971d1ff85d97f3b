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

use hdrcam_model::InputKind;
use hdrcam_model::fixed::Shape;
use hdrcam_protocol::camera::{Capacity, Identity, sensor as sensor_facts};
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
}

impl Blueprint {
    /// Whether the sensor can fill such a camera.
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
        Ok(())
    }

    /// The core inside it, with the tables that it holds after a reset.
    pub fn core(&self) -> PowerUp {
        let Capacity { exposures, width, height } = self.identity.capacity;
        let (input, bits) = (InputKind::Bayer, sensor_facts::BITS);
        PowerUp::default_for(Shape { exposures, input, bits, width, height })
    }

    /// The 16-byte words that its frame store writes to, from address 0.
    pub fn memory_words(&self) -> usize {
        store::layout::Slots::of(self).words()
    }

    /// Generates the camera of a [checked](Self::check) blueprint as the module `name`.
    pub fn verilog(&self, name: &str) -> Module {
        Module::generate(Camera::new(self), name)
    }
}

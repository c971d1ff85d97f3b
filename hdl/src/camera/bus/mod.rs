//! How the processor reaches the rest of the camera.
//!
//! | From | Load | Store |
//! |---|---|---|
//! | 0 | its own memory | the same |
//! | [`CORE`] | the core's registers, by words | the same, and its tables |
//! | [`PACKETS`] | the oldest packet received, by bytes | the packets to send |
//! | [`PORTS`] | an [`Input`] | an [`Output`] |

mod hub;
mod ports;
mod taps;

pub use hub::Hub;
pub use ports::{Input, LaneOutput, Output, OutputPort};
pub use taps::{Readout, Setting, Tally};

use crate::prelude::*;

pub const ADDRESS_BITS: usize = 16;
/// The bits of an address within one of the four regions.
pub const REGION_BITS: usize = 14;
pub const CORE: u32 = 1 << REGION_BITS;
pub const PACKETS: u32 = 2 << REGION_BITS;
pub const PORTS: u32 = 3 << REGION_BITS;
/// The widest [`Input`].
pub const REPLY_BITS: usize = 22;

/// What every block sees. `address` and `data` hold for the whole access.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Bus {
    pub address: Bits<REGION_BITS>,
    pub data: Bits<32>,
    /// A pulse: `address` is an [`Output`].
    pub set_port: Bit,
    /// A pulse: `address` is a byte of the packets to send.
    pub set_byte: Bit,
    /// Long enough to pop any FIFO empty, and for every other clock to see it.
    pub reset: Bit,
}

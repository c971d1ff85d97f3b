//! The camera as a host sees it: one map of [`Feature`]s, and the packets that reach it.
//!
//! The gateware's decoder, the host's accessors, the C header, the GenICam XML and the register
//! page all come from the map.

pub mod chunk;
pub mod description;
mod feature;
pub mod gvcp;
pub mod gvsp;
mod identity;
mod map;
pub mod sensor;
pub mod serial;
mod values;

pub use feature::{Access, Capacity, Category, FeatureInfo, Kind, Scale, Selector};
pub use identity::Identity;
pub use map::Feature;
pub use values::{AutoMode, Choice, DisplayMode, PixelFormat, ReferenceMode, Weights, privilege};

use crate::Table;

/// The version of the map. A host refuses any other.
pub const VERSION: u8 = 1;
/// What [`Feature::Identity`] reads: "HDC", then [`VERSION`].
pub const IDENTITY: u32 = u32::from_be_bytes([b'H', b'D', b'C', VERSION]);

/// The rate of the camera's clock, which timestamps and packet gaps count.
pub const CLOCK_HZ: u32 = 125_000_000;
/// The UART's rate at power-up, with 8 bits, no parity and one stop bit.
pub const DEFAULT_BAUD: u32 = 921_600;

/// Below this address, a word that is no feature reads zero, as GigE Vision's reserved words do.
pub const BOOTSTRAP_END: u32 = 0x0e00;
/// Entries in each of the two tables.
pub const TABLE_WORDS: usize = 1 << sensor::BITS;
/// Where the histogram that [`Feature::HistogramWanted`] asked for can be read.
pub const HISTOGRAM_ADDRESS: u32 = 0x3_0000;
/// Its frame's times as in [`Feature::TimeUsed`], then 256 counts of log luminance.
pub const HISTOGRAM_WORDS: usize = sensor::SETS + 256;
/// Where the zipped GenICam XML can be read, padded with zeros to whole words.
pub const XML_ADDRESS: u32 = 0x4_0000;

/// The address of a table's first entry. Entries can be read back, and act as
/// [`Access::Grouped`] features do.
pub const fn table_address(table: Table) -> u32 {
    0x2_0000 + table.address(0) as u32
}

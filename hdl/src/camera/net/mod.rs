//! Gigabit Ethernet at GMII. The blocks move whole frames; the processor knows the protocols.

mod backlog;
mod crc;
mod receiver;
mod transmitter;

pub use backlog::Backlog;
pub use receiver::Receiver;
pub use transmitter::Transmitter;

const PREAMBLE: u8 = 0x55;
const START_OF_FRAME: u8 = 0xd5;
/// The checksum after a frame.
pub const CHECK_BYTES: u32 = 4;
/// The shortest frame, without that.
pub const SHORTEST_FRAME: u32 = 60;
/// The room for a frame, in either direction.
pub const BUFFER_BYTES: usize = 2048;

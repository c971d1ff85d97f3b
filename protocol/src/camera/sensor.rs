//! What a host must know of the sensor, an e2v EV76C560 at its default clocks.

/// Bits in a sample. The mosaic is BGGR.
pub const BITS: usize = 10;
/// The widest picture.
pub const WIDTH: usize = 1280;
/// The tallest picture.
pub const HEIGHT: usize = 1024;
/// The least width and height that the camera takes.
pub const LEAST_SIDE: usize = 16;
/// The most exposures in its sequence.
pub const SETS: usize = 4;
/// Its datasheet gives no chip id, so it is known by registers 0x04 and 0x06 after a reset.
pub const SIGNATURE: u32 = 0x8070_d05a;

/// Exposure times are counted in ticks: eight periods of its 57 MHz control clock.
pub const TICKS_PER_SECOND: u32 = 7_125_000;
/// Ticks in a line.
pub const TICKS_PER_LINE: u32 = 112;
/// Lines in a second.
pub const LINES_PER_SECOND: f64 = TICKS_PER_SECOND as f64 / TICKS_PER_LINE as f64;

/// The lines by which an exposure must be shorter than the frame period, not to stretch it.
pub const SPARE_LINES: u32 = 2;
/// The lines that a readout takes besides the picture's, by the datasheet.
pub const READOUT_LINES: u32 = 14;

/// The time that the camera measures radiance in: log radiance 8191 is white after this long.
pub const UNIT_TICKS: u32 = TICKS_PER_LINE << 16;
/// The shortest exposure: the first within the core's 16 stops of [`UNIT_TICKS`].
pub const SHORTEST_TICKS: u32 = TICKS_PER_LINE + 1;
/// The longest exposure.
pub const LONGEST_TICKS: u32 = TICKS_PER_LINE * 0xfffd;

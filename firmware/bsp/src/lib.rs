//! What the support crates of every FPGA vendor share: instances of primitives, the search for
//! a PLL's settings, and the check of a design's ports against its pin constraints.

mod instance;
mod pinout;
mod pll;
mod statements;

pub use instance::{Instance, bit_of};
pub use pinout::{Pinout, PinoutError};
pub use pll::{PllError, PllLimits, PllSettings};
pub use statements::{Statement, statements};

/// Verilog that each vendor's stand-ins need. It takes the time from a root module `bench`, whose
/// 64-bit input `now` counts steps of 2 ns.
pub const STAND_INS: &str = include_str!("stand_ins.v");

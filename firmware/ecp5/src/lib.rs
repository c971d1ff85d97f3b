//! ECP5 support for rust-hdl: the PLL, registers at the pins, and LPF constraints.

mod blocks;
mod lpf;
mod pins;
mod pll;

pub use blocks::block_stand_ins;
pub use lpf::read_lpf;
pub use pins::{ClockOutput, DdrInput, DdrOutput, InputDelay, MatchedDdrOutput, OpenDrain};
pub use pll::{PLL_LIMITS, Pll};

/// Verilog that behaves as the primitives here and in LiteDRAM's PHY do, for a simulator. See
/// [`hdrcam_bsp::STAND_INS`], which it includes, for what it needs.
pub fn stand_ins() -> String {
    [hdrcam_bsp::STAND_INS, include_str!("stand_ins.v"), include_str!("ddr3_stand_ins.v")].concat()
}

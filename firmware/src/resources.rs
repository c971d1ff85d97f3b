//! How much of an FPGA something takes.

use std::ops::AddAssign;

/// Counts of the four things that an FPGA runs out of.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Resources {
    /// Look-up tables, those used as memory included: six-input on Xilinx, four-input on ECP5.
    pub luts: u32,
    /// Flip-flops and latches.
    pub ffs: u32,
    /// DSP48E1 on Xilinx, MULT18X18D on ECP5.
    pub dsps: u32,
    /// RAMB36 on Xilinx, where a RAMB18 is a half; DP16KD on ECP5.
    pub brams: f64,
}

impl AddAssign for Resources {
    fn add_assign(&mut self, other: Self) {
        self.luts += other.luts;
        self.ffs += other.ffs;
        self.dsps += other.dsps;
        self.brams += other.brams;
    }
}

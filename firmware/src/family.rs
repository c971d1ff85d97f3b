//! The FPGA families: how Yosys maps to each, and what each of their cells takes.

use crate::Resources;
use std::fmt;

/// A family of FPGAs that share their cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// Xilinx Virtex-6, as on the ML605.
    Xc6v,
    /// Xilinx 7 series.
    Xc7,
    /// Lattice ECP5, the one that can be routed.
    Ecp5,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 3] = [Self::Xc6v, Self::Xc7, Self::Ecp5];

    /// Its name on the command line and in file names.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xc6v => "xc6v",
            Self::Xc7 => "xc7",
            Self::Ecp5 => "ecp5",
        }
    }

    /// The Yosys command that flattens and maps a core, adding no pads or clock buffers.
    pub(crate) fn synth_command(self) -> String {
        match self {
            Self::Xc6v | Self::Xc7 => {
                format!("synth_xilinx -flatten -family {self} -noiopad -noclkbuf")
            }
            Self::Ecp5 => "synth_ecp5".to_owned(),
        }
    }

    /// The files in which Yosys declares the primitives.
    pub(crate) fn libraries(self) -> &'static str {
        match self {
            Self::Xc6v | Self::Xc7 => "+/xilinx/cells_sim.v +/xilinx/cells_xtra.v",
            Self::Ecp5 => "+/lattice/cells_sim_ecp5.v +/lattice/cells_bb_ecp5.v",
        }
    }

    /// What one cell of this type takes, if the type is known.
    pub(crate) fn cost(self, cell: &str) -> Option<Resources> {
        let mut cost = Resources::default();
        match (self, cell) {
            // Yosys's note of where a flattened module was.
            (_, "$scopeinfo") => {}
            (Self::Ecp5, _) => match cell {
                "LUT4" => cost.luts = 1,
                "CCU2C" => cost.luts = 2,
                // Four hold the bits, and the write port takes the place of two more.
                "TRELLIS_DPR16X4" => cost.luts = 6,
                "TRELLIS_FF" => cost.ffs = 1,
                "MULT18X18D" => cost.dsps = 1,
                "DP16KD" | "PDPW16KD" => cost.brams = 1.0,
                // These join LUTs that are already counted.
                "PFUMX" | "L6MUX21" => {}
                // Clocks and pins.
                "EHXPLLL" | "CLKDIVF" | "ECLKBRIDGECS" | "ECLKSYNCB" | "DDRDLLA" | "DQSBUFM" => {}
                "TRELLIS_IO" | "DELAYG" | "IDDRX1F" | "IDDRX2DQA" | "TSHX2DQA" | "TSHX2DQSA" => {}
                "ODDRX1F" | "ODDRX2F" | "ODDRX2DQA" | "ODDRX2DQSB" => {}
                _ => return None,
            },
            (Self::Xc6v | Self::Xc7, _) => match cell {
                "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" | "INV" => cost.luts = 1,
                "SRL16E" | "SRLC16E" | "SRLC32E" | "RAM32X1S" | "RAM64X1S" => cost.luts = 1,
                "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => cost.luts = 2,
                "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => cost.luts = 4,
                "FDRE" | "FDSE" | "FDCE" | "FDPE" | "LDCE" | "LDPE" => cost.ffs = 1,
                "FDRE_1" | "FDSE_1" | "FDCE_1" | "FDPE_1" => cost.ffs = 1,
                "DSP48E1" => cost.dsps = 1,
                "RAMB18E1" => cost.brams = 0.5,
                "RAMB36E1" => cost.brams = 1.0,
                // Every slice has these beside its LUTs.
                "CARRY4" | "MUXF7" | "MUXF8" => {}
                // Clocks and pins.
                "MMCM_BASE" | "BUFG" | "IBUFGDS" | "IOBUF" | "ODDR" => {}
                // Only ISE can count what is inside it.
                hdrcam_bsp_xilinx::MIG_MODULE => {}
                _ => return None,
            },
        }
        Some(cost)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

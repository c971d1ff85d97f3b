//! The camera on a board: its top level, its constraints, and the way to a bitstream.

mod ecpix5;
mod housekeeping;
mod i2c;
mod mdio;
mod ml605;

use std::fmt;
use std::path::Path;

use hdrcam_bsp::{Pinout, PinoutError};
use hdrcam_hdl::camera::{Blueprint, DISPLAY_HZ, Memory};
use hdrcam_hdl::verilog::Module;

use crate::work_dir::WorkDir;
use crate::{Design, Family, FlowError, Resources, Tool};
pub use ecpix5::{Bitstream, LITEDRAM_MODULE, build_bitstream, litedram, make_bitstream};
pub use ml605::run_ise;

const CAMERA_HZ: u64 = hdrcam_protocol::camera::CLOCK_HZ as u64;
/// The sensor's own PLL makes its 114 MHz of this.
const SENSOR_REFERENCE_HZ: u64 = 24_000_000;

/// A board that the camera has a top level for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// Xilinx's Virtex-6 board, which only ISE can route for.
    Ml605,
    /// LambdaConcept's ECPIX-5 85F.
    Ecpix5,
}

/// All that a board's tools need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Project {
    /// Its board.
    pub board: Board,
    /// The top level with everything under it, but for primitives and the MIG.
    pub module: Module,
    /// The names and texts of its files, that Verilog first and its constraints second.
    pub files: Vec<(String, String)>,
    memory: Memory,
}

impl Board {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ml605 => "ml605",
            Self::Ecpix5 => "ecpix5",
        }
    }

    /// Its root module's name, unless the user gives another.
    pub fn module(self) -> &'static str {
        match self {
            Self::Ml605 => "hdrcam_ml605",
            Self::Ecpix5 => "hdrcam_ecpix5",
        }
    }

    /// Its FPGA's family.
    pub fn family(self) -> Family {
        match self {
            Self::Ml605 => Family::Xc6v,
            Self::Ecpix5 => Family::Ecp5,
        }
    }

    /// Finds the tools that a build needs, and removes from `out_dir` an earlier bitstream, which
    /// must not pass for this build's.
    pub fn prepare(self, out_dir: &Path) -> Result<(), FlowError> {
        let tools: &[Tool] = match self {
            Self::Ml605 => &[Tool::Yosys],
            Self::Ecpix5 => {
                &[Tool::LiteDram, Tool::RiscvGcc, Tool::Ecppack, Tool::Nextpnr, Tool::Yosys]
            }
        };
        tools.iter().try_for_each(|tool| tool.find().map(drop))?;
        if self == Self::Ecpix5 {
            ecpix5::packers()?;
        }
        WorkDir::create(out_dir)?.discard(&format!("{}.bit", self.module()))
    }

    /// Whether a design that takes `used` fits its FPGA.
    pub fn check_fit(self, used: &Resources) -> Result<(), FlowError> {
        let [luts, dsps, brams] = match self {
            Self::Ml605 => [150_720.0, 768.0, 416.0],
            Self::Ecpix5 => [83_640.0, 156.0, 208.0],
        };
        let kinds = [
            ("LUTs", used.luts as f64, luts),
            ("multipliers", used.dsps as f64, dsps),
            ("block RAMs", used.brams, brams),
        ];
        match kinds.into_iter().find(|(_, needed, held)| needed > held) {
            Some((kind, needed, held)) => Err(FlowError::TooLarge { kind, needed, held }),
            None => Ok(()),
        }
    }

    /// Generates the board's top level as the module `name`, and holds its ports to the user's
    /// `constraints`, or else to the board's own. For the ECPIX-5 this runs LiteDRAM's generator.
    ///
    /// # Panics
    /// If the ECPIX-5 is asked for memory on the chip, which has too little.
    pub fn project(
        self,
        blueprint: &Blueprint,
        name: &str,
        constraints: Option<&str>,
    ) -> Result<Project, FlowError> {
        let (module, rest) = match self {
            Self::Ml605 => ml605::generate(blueprint, name, constraints)?,
            Self::Ecpix5 => ecpix5::generate(blueprint, name, constraints)?,
        };
        let files = [vec![(format!("{name}.v"), module.text.clone())], rest].concat();
        Ok(Project { board: self, module, files, memory: blueprint.memory })
    }
}

impl fmt::Display for Board {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Ml605 => "ML605",
            Self::Ecpix5 => "ECPIX-5",
        })
    }
}

impl Project {
    /// Its UCF or LPF.
    pub fn constraints(&self) -> &str {
        &self.files[1].1
    }

    /// What Yosys is given.
    pub fn design(&self) -> Design {
        let (clock, black_box) = match (self.board, self.memory) {
            (Board::Ecpix5, _) => (ecpix5::CLOCKS[0].0, ""),
            (Board::Ml605, Memory::OnChip) => (ml605::CLOCKS[0].0, ""),
            (Board::Ml605, _) => (ml605::CLOCKS[0].0, hdrcam_bsp_xilinx::MIG_BLACK_BOX),
        };
        let verilog = format!("{}{black_box}", self.module.text);
        Design { top: self.module.name.clone(), verilog, clock: clock.to_owned() }
    }
}

/// A top level, and its project's other files.
type Generated = (Module, Vec<(String, String)>);

/// The user's constraints, or else the board's `own`. A copy that has no word of the PHY's MDIO
/// gets the board's pins for it, since older copies lack them and the PHY cannot be moved.
fn chosen(users: Option<&str>, own: &str) -> String {
    const MDIO_PORTS: &str = "phy_md";
    match users {
        Some(users) if users.contains(MDIO_PORTS) => users.to_owned(),
        Some(users) => {
            let lines = own.lines().filter(|line| line.contains(MDIO_PORTS));
            lines.fold(format!("{users}\n"), |text, line| text + line + "\n")
        }
        None => own.to_owned(),
    }
}

fn checked(
    pinout: Result<Pinout, PinoutError>,
    top: &Module,
    clocks: &[(&str, f64)],
) -> Result<Pinout, FlowError> {
    let pinout = pinout?;
    pinout.check(&top.ports, clocks)?;
    Ok(pinout)
}

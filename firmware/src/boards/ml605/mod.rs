//! The ML605, as a project for ISE.

mod ise;
mod mig_project;
mod top;
mod video;

use hdrcam_bsp_xilinx::read_ucf;
use hdrcam_hdl::camera::{Blueprint, Memory};
use hdrcam_hdl::verilog::Module;

use super::{Generated, checked, chosen};
use crate::FlowError;
pub use ise::run_ise;

const CONSTRAINTS: &str = include_str!("../../../../constraints/ml605.ucf");
const DDR3_CONSTRAINTS: &str = include_str!("../../../../constraints/ml605_ddr3.ucf");
/// The clocks that come in at pins, in megahertz. ISE works out the others from the first.
pub const CLOCKS: [(&str, f64); 3] =
    [("clock_200_p", 200.0), ("gmii_rx_clk", 125.0), ("sensor_clk", 114.0)];

pub fn generate(
    blueprint: &Blueprint,
    name: &str,
    constraints: Option<&str>,
) -> Result<Generated, FlowError> {
    let module = Module::generate_large(|| top::Ml605::new(blueprint), name);
    let has_mig = blueprint.memory == Memory::External;
    let own =
        if has_mig { format!("{CONSTRAINTS}\n{DDR3_CONSTRAINTS}") } else { CONSTRAINTS.into() };
    let constraints = chosen(constraints, &own);
    let pinout = checked(read_ucf(&constraints), &module, &CLOCKS)?;
    let mut files = vec![(format!("{name}.ucf"), constraints), ise::script(name, has_mig)];
    if has_mig {
        files.extend(mig_project::files(&pinout));
    }
    Ok((module, files))
}

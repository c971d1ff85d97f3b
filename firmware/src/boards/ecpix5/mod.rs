//! The ECPIX-5 85F, where open tools go all the way to a bitstream.

mod bitstream;
mod ethernet;
mod litedram;
mod memory;
mod top;
mod video;

use hdrcam_bsp_ecp5::read_lpf;
use hdrcam_hdl::camera::{Blueprint, Memory};
use hdrcam_hdl::verilog::Module;

use super::{Generated, checked, chosen};
use crate::FlowError;
pub use bitstream::{Bitstream, build_bitstream, make_bitstream, packers};
pub use litedram::{LITEDRAM_MODULE, litedram};

const CONSTRAINTS: &str = include_str!("../../../../constraints/ecpix5.lpf");
/// The clocks that come in at pins, in megahertz. nextpnr works out the others from the first.
pub const CLOCKS: [(&str, f64); 3] =
    [("clock_100", 100.0), ("rgmii_rx_clk", 125.0), ("sensor_clk", 114.0)];

pub fn generate(
    blueprint: &Blueprint,
    name: &str,
    constraints: Option<&str>,
) -> Result<Generated, FlowError> {
    assert_eq!(blueprint.memory, Memory::External, "the ECPIX-5 keeps its frames in DDR3");
    let mut module = Module::generate_large(|| top::Ecpix5::new(blueprint), name);
    let constraints = chosen(constraints, CONSTRAINTS);
    checked(read_lpf(&constraints), &module, &CLOCKS)?;
    module.text += &litedram()?;
    Ok((module, vec![(format!("{name}.lpf"), constraints)]))
}

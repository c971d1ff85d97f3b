//! Board top levels, and the flows that synthesise, route and load the generated Verilog.
//!
//! [`synthesise`] counts what a [`Design`] takes in a [`Family`]; [`route`] finds how fast it
//! clocks on an ECP5. Each leaves its scripts, logs and netlists in the folder it is given.
//! A [`Board`] gives a [`Project`], which [`build_bitstream`] or [`run_ise`] builds.

mod boards;
mod error;
mod family;
mod flash;
mod formal;
mod harness;
mod installed;
mod netlist;
mod resources;
mod route;
mod synthesis;
mod timing;
mod tool;
mod unpacked;
mod work_dir;

pub use boards::{
    Bitstream, Board, LITEDRAM_MODULE, Project, build_bitstream, litedram, make_bitstream, run_ise,
};
pub use error::FlowError;
pub use family::Family;
pub use flash::{Loading, check_bitstream};
pub use formal::{Goal, verify};
pub use resources::Resources;
pub use route::{Domain, RouteOptions, Routed, Timing, route, route_domains};
pub use synthesis::{
    Design, GLUE, Synthesis, elaborate, simulable_netlist, synthesise, synthesise_whole,
};
pub use timing::ClockTiming;
pub use tool::Tool;
pub use unpacked::UnpackedClock;

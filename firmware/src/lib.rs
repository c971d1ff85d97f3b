//! Synthesises and routes the generated Verilog with Yosys and nextpnr.
//!
//! [`synthesise`] counts what a [`Design`] takes in a [`Family`]; [`route`] finds how fast it
//! clocks on an ECP5. Each leaves its scripts, logs and netlists in the folder it is given.

mod error;
mod family;
mod harness;
mod netlist;
mod resources;
mod route;
mod synthesis;
mod timing;
mod tool;
mod work_dir;

pub use error::FlowError;
pub use family::Family;
pub use resources::Resources;
pub use route::{Domain, RouteOptions, Routed, Timing, route, route_domains};
pub use synthesis::{Design, GLUE, Synthesis, synthesise};
pub use timing::ClockTiming;
pub use tool::Tool;

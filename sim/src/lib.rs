//! Runs the generated Verilog under Verilator, and photographs a built-in scene.
//!
//! [`CoreSim`] drives the whole core through its AXI ports, and [`Bench`] drives any one stage.
//! Both stand on [`verilator::Simulation`], which runs any generated module.

mod bench;
pub mod board;
mod core_sim;
mod error;
mod mismatch;
pub mod scene;
pub mod sensor;
pub mod subject;
pub mod verilator;
pub mod virtual_camera;

pub use bench::Bench;
pub use core_sim::{CoreSim, FrameTiming, InputBeat, input_pixels};
pub use error::SimError;
pub use mismatch::{Mismatch, compare_frames, compare_images};

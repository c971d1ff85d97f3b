//! Runs the generated Verilog under Verilator, and photographs a built-in scene.

pub mod scene;
pub mod sensor;

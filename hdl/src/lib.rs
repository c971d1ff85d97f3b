//! The HDR core and the [`camera`] around it, in rust-hdl, free of any board.
//!
//! [`Core`] is the whole pipeline behind AXI4-Stream and AXI4-Lite ports. Its [`stages`] can be
//! used alone: each takes a pixel on any clock that its [`Marks`](stream::Marks) are valid, and
//! never stalls. [Verilog](verilog::Module) is generated from any of them.
//!
//! Only the Verilog counts. rust-hdl's own simulator has other semantics, and cannot run
//! these blocks.

// rust-hdl reads index loops and `x = x + y` from the source text, and knows no other form.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern, clippy::manual_div_ceil)]

pub mod camera;
pub mod control;
mod core;
pub mod crossing;
pub mod handover;
mod power_up;
pub mod prelude;
pub mod primitives;
pub mod stages;
pub mod statistics;
pub mod stream;
pub mod verilog;

pub use core::Core;
pub use hdrcam_words as words;
pub use power_up::{CORE_NAME, PowerUp};

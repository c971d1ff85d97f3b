//! The generated Verilog against the golden model, bit for bit.

mod boards;
mod camera;
mod core;
mod crossing;
mod primitives;
mod proofs;
mod random;
mod registers;
mod stages;

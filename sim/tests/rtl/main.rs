//! The generated Verilog against the golden model, bit for bit.

mod core;
mod primitives;
mod random;
mod registers;
mod stages;

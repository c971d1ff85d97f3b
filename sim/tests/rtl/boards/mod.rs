//! The boards' top levels and memory controllers, with stand-ins for the primitives.

mod bandwidth;
mod mig;
mod netlist;
mod pins;
mod port;

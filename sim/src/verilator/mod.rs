//! A thin interface of our own to Verilator. `docs/simulation.md` says why no crate serves.

mod build;
mod cache;
mod pins;
mod simulation;
#[cfg(test)]
pub(crate) mod tests;

pub use build::Build;
pub use pins::{Clock, Edges, Pin, Pins};
pub use simulation::{Beats, Simulation, Stream};

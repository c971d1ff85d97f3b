//! A thin interface of our own to Verilator. `docs/simulation.md` says why no crate serves.

mod build;
mod simulation;

pub use build::Build;
pub use simulation::{Beats, Simulation, Stream};

//! The core's number formats, its shape, and the registers and tables that a recipe becomes.

pub mod format;
mod job;
pub mod roms;
mod settings;
mod shape;
mod tables;

pub use job::{Job, JobError, check_shutters};
pub use settings::{Settings, Thresholds};
pub use shape::{Shape, ShapeError};
pub use tables::{ResponseEntry, Tables, WeightEntry};

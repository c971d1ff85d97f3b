//! The whole camera at its pins, beside the model of its rules and the golden model.

mod campaign;
pub mod control;
pub mod display;
mod faults;
pub mod full_rate;
mod guards;
mod loops;
mod network;
pub mod rig;
mod scene;
mod stream;

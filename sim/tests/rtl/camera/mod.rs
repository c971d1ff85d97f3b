//! The whole camera at its pins, beside the model of its rules and the golden model.

mod control;
mod display;
mod faults;
mod full_rate;
mod network;
mod rig;
mod stream;

//! The driver of the e2v EV76C560: its pins, registers and header.
//!
//! [`Pins`] and the [`set_up`] task reset and configure it. [`Capture`] turns its video into
//! samples and notes, and [`header`] reads each frame's settings from those notes. The [`scene`] gives
//! frames of the same form while there is no sensor.

mod capture;
pub mod header;
mod painter;
mod pins;
mod sampler;
mod scene;
pub mod set_up;

pub use capture::{Capture, note};
pub use pins::Pins;

/// The array's first useful column and line.
const BORDER: u32 = 6;

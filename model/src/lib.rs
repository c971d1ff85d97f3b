//! What the HDR core must compute. This crate does no I/O.

mod bayer;
mod bracket;
mod image;
mod shutter;

pub use bayer::BayerPattern;
pub use bracket::{Bracket, BracketError, Exposure, Frame, InputKind};
pub use image::{Image, Radiance, Srgb8};
pub use shutter::{Shutter, ShutterRangeError};

//! What the HDR core must compute. This crate does no I/O.
//!
//! A [`Recipe`] says how to merge a [`Bracket`], in physical units. [`float`] follows it by
//! the equations. [`fixed`] turns it into the core's registers and tables, and [`golden`]
//! computes from those exactly the bits that the gateware must produce. [`camera`] puts
//! the camera's frame store before that, and its stream formats after.

mod bayer;
mod bracket;
pub mod camera;
pub mod curves;
pub mod fixed;
pub mod float;
pub mod golden;
mod image;
mod recipe;
mod response;
mod shutter;

pub use bayer::BayerPattern;
pub use bracket::{Bracket, BracketError, Exposure, Frame, InputKind};
pub use image::{Image, Radiance, Srgb8};
pub use recipe::{Deghost, Levels, Noise, Recipe, RecipeError, Tone};
pub use response::{Response, ResponseTable};
pub use shutter::{Shutter, ShutterRangeError};

/// The result of any engine.
#[derive(Clone, Debug, PartialEq)]
pub struct Merged {
    /// The HDR image, white-balanced.
    pub radiance: Radiance,
    /// The tone-mapped picture.
    pub picture: Srgb8,
    /// For each pixel, the exposure with the largest weight.
    pub dominant: Image<u8>,
}

/// Rec. 709 luminance of linear red, green and blue.
pub const LUMINANCE: [f64; 3] = [0.2126, 0.7152, 0.0722];

//! Work on whole brackets and pictures that is not the core's. This crate does no I/O.
//!
//! [`still`] merges a bracket on the host, after [`calibration`] and [`registration`], and
//! [`tone`] makes a picture of it; `docs/stills.md` gives the methods. [`planning`], [`flicker`],
//! [`partial`] and [`video`] close the camera's loop, as `docs/closed-loop.md` describes.

pub mod calibration;
mod chart;
mod contribution;
pub mod flicker;
pub mod flow;
mod montage;
mod noise;
pub mod partial;
pub mod planning;
pub mod registration;
pub mod still;
pub mod tone;
mod vector;
pub mod video;

pub use contribution::{contribution_map, contribution_shares, exposure_colour};
pub use montage::{exposure_picture, side_by_side, stacked};
pub use noise::{estimate_noise, measure_noise};

/// The step at which about `most` of an image's pixels are visited, in every column alike.
fn sampling_step((width, height): (usize, usize), most: usize) -> usize {
    let shares_a_factor =
        |step: &usize| (2..=*step).any(|k| step.is_multiple_of(k) && width.is_multiple_of(k));
    ((width * height).div_ceil(most)..).find(|step| !shares_a_factor(step)).expect("primes go on")
}

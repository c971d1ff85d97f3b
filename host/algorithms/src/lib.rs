//! Work on whole brackets and pictures that is not the core's.
//!
//! [`planning`], [`registration`], [`flicker`] and [`partial`] follow chapters 5, 6, 7 and 4 of
//! Guthier's thesis, "Real-Time Algorithms for High Dynamic Range Video" (2012).
//! `docs/closed-loop.md` says where they depart from it.

mod contribution;
pub mod flicker;
mod montage;
mod noise;
pub mod partial;
pub mod planning;
pub mod registration;
pub mod video;

pub use contribution::{contribution_map, contribution_shares};
pub use montage::{exposure_picture, side_by_side, stacked};
pub use noise::measure_noise;

/// The step at which about `most` of an image's pixels are visited, in every column alike.
fn sampling_step((width, height): (usize, usize), most: usize) -> usize {
    let shares_a_factor = |step: &usize| (2..=*step).any(|k| step % k == 0 && width % k == 0);
    ((width * height).div_ceil(most)..).find(|step| !shares_a_factor(step)).expect("primes go on")
}

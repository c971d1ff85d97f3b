//! Work on whole brackets and pictures that is not the core's.

mod contribution;
mod montage;
mod noise;

pub use contribution::{contribution_map, contribution_shares};
pub use montage::{exposure_picture, side_by_side, stacked};
pub use noise::measure_noise;

//! The pipeline's stages, in order. Each has the name of its function in the golden model.
//!
//! An array with one element for each channel of each exposure has red, green and blue of
//! exposure `k` at `3k`, `3k + 1` and `3k + 2`. With several lanes, an array of pixels' values has
//! all of the leftmost lane's and then the next one's, while settings and marks are shared.
//! Settings must be steady from [`Framer::SETTLE`] clocks before a frame until it has left the stage.

mod balance;
mod blend;
mod colours;
mod debayer;
mod disagreement;
mod display;
mod excess;
mod framer;
mod ghost_cost;
mod levels;
mod luminance;
mod merge;
mod response;
mod shares;
mod tone;
mod weights;

pub use balance::Balance;
pub use blend::Blend;
pub use colours::Colours;
pub use debayer::Debayer;
pub use disagreement::Disagreement;
pub use display::Display;
pub use framer::Framer;
pub use levels::Levels;
pub use luminance::Luminance;
pub use merge::Merge;
pub use response::Response;
pub use shares::Shares;
pub use tone::Tone;
pub use weights::Weights;

/// The width of an exposure's number.
pub const INDEX_BITS: usize = 2;
/// The width of a count of exposures.
pub const COUNT_BITS: usize = 3;

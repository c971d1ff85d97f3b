//! Finds how far the camera moved between exposures, from the row and column counts of their
//! threshold bitmaps.
//!
//! [`between_counts`] needs only the core's statistics. [`between_images`] also compares the
//! bitmaps themselves, which is surer and finer. A [`Tracker`] follows either through a video.
//! [`align_rigid`] finds a turn too, for stills.

mod bitmap;
mod correlation;
mod counts;
mod faint;
mod images;
mod pose;
mod pyramid;
mod rigid;
mod search;
mod simplex;
mod threshold;
mod tracker;
mod undo;
mod warp;

pub use counts::{between_counts, thresholds_for_counts};
pub use images::{align, between_images};
pub use pose::Pose;
pub use rigid::{Registered, align_rigid};
pub use tracker::{Placement, Tracker};
pub use undo::undo_shifts;
pub(crate) use warp::cubic;
pub use warp::{common_area, undo_poses};

/// The search goes at least this many pixels each way, in a picture large enough.
pub const REACH: usize = 64;

/// How far one frame's content lies right of and below another's, in pixels.
pub type Offset = [f64; 2];

/// A measured offset.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// The best match.
    pub offset: Offset,
    /// How far it stands out from other matches, from 0 to 1.
    pub confidence: f64,
}

impl Estimate {
    /// Below this confidence, an offset is no better than a guess.
    pub const USABLE: f64 = 0.1;

    /// Whether it is.
    pub fn is_usable(&self) -> bool {
        self.confidence >= Self::USABLE
    }
}

/// The offset and the confidence from exposure `from` to exposure `to`, by the `pairs` of
/// neighbours between them.
fn chain(pairs: &[Estimate], from: usize, to: usize) -> Estimate {
    let (between, sign) = (&pairs[from.min(to)..from.max(to)], if from < to { 1.0 } else { -1.0 });
    // Adding 0 turns -0 into 0.
    let along = |axis: usize| sign * between.iter().map(|p| p.offset[axis]).sum::<f64>() + 0.0;
    let confidence = between.iter().map(|pair| pair.confidence).fold(1.0, f64::min);
    Estimate { offset: [0, 1].map(along), confidence }
}

//! Frames, the grey pictures that are made of them, and the round marks in those.

mod grey;
mod marks;
mod shot;

pub(crate) use grey::{Grey, Range, blurred, halved, log_luminance, luminance, sample, taps};
pub(crate) use marks::{Mark, find_marks, fit_mark};
pub(crate) use shot::Development;
pub use shot::Shot;

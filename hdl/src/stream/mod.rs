//! How pixels move.
//!
//! Nothing inside the core stalls. A beat is let in only when each [`Outlet`] has room for all
//! that may be in flight, and then runs to the end with its [`Marks`] beside it. So no enable
//! has to reach every register in one clock.

#![allow(missing_docs, reason = "LogicStruct derives public methods with none")]

mod coverage;
mod line_window;
mod outlet;
mod parity;
mod queue;
mod skid_buffer;
mod taps;

pub use coverage::Coverage;
pub use line_window::LineWindow;
pub use outlet::Outlet;
pub use parity::Parity;
pub use queue::Queue;
pub use skid_buffer::SkidBuffer;
pub use taps::Taps;

use crate::prelude::*;

/// What travels beside a beat, which is a pixel in each lane. On an idle clock all four are clear.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Marks {
    /// There is a beat.
    pub valid: Bit,
    /// It is the first of its frame.
    pub frame_start: Bit,
    /// It is the last of its line.
    pub line_end: Bit,
    /// It is the last of its frame.
    pub frame_end: Bit,
}

/// The marks of an idle clock.
pub(crate) fn idle() -> Constant<Marks> {
    Constant::new(Marks::default())
}

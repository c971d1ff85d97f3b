//! Board inspection: from a conveyor's HDR video to a picture of every component. The method is
//! chapter 9 of Guthier's thesis (2012); `docs/inspection.md` gives it as a user meets it.
//!
//! [`design`] sizes a camera array and [`calibration`] measures one, as a [`Rig`]. A [`Scanner`]
//! takes the [`parts`] of a centroid file and the frames of a [`Recording`], and gives a [`Board`],
//! which [`compare`] ranks against a good one and [`output`] writes. [`simulate`] makes recordings
//! whose truth is known.
//!
//! A point has four kinds of coordinates: a frame's *pixels*; the rig's *tester* plane; *standing*
//! coordinates, which move with the board; and the centroid file's *CAD* millimetres.

pub mod calibration;
pub mod compare;
pub mod design;
mod error;
mod geometry;
mod locate;
pub mod output;
pub mod parts;
mod pass;
mod recording;
mod registration;
mod rig;
mod scan;
pub mod simulate;
mod splitter;
mod stored;
mod vision;

pub use error::InspectError;
pub use geometry::{Map, Point};
pub use locate::FoundFiducial;
pub use recording::{Recording, RecordingOptions, read_photograph, read_photograph_with};
pub use registration::{FrameFit, Method, Row};
pub use rig::{Rig, RigCamera};
pub use scan::{Board, ScanOptions, Scanner, Sighting};
pub use splitter::{MAX_PASS_SAMPLES, Splitter};
pub use vision::Shot;

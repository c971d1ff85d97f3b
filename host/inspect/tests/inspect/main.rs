//! The inspection library, on text and frames that are made in memory.

mod calibration;
mod centroids;
mod layout_tools;
mod mismatch;
mod panel;
mod registration;
mod support;

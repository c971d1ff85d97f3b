//! End-to-end tests through the `hdrcam` binary.

mod accuracy;
mod bad_input;
mod bayer;
mod engines;
mod hardware;
mod merging;
mod support;
mod tone;

//! End-to-end tests through the `hdrcam` binary.

mod accuracy;
mod aravis;
mod bad_input;
mod bayer;
mod boards;
mod browser;
mod camera_gateware;
mod camera_host;
mod camera_support;
mod closed_loop;
mod engines;
mod flow;
mod hardware;
mod inspect;
mod interrupts;
mod limit;
#[cfg(feature = "maker-raws")]
mod maker_raws;
mod merging;
mod raws;
mod real_data;
mod recordings;
mod released;
mod sim;
mod stills;
mod support;
#[path = "../host/files/tests/files/tiff_builder.rs"]
mod tiff_builder;
mod tone;
mod viewer;

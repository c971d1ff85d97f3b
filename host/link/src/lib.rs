//! The host's side of the camera, over UDP or a serial port.
//!
//! A [`Camera`] can be read. Its [`Control`] guard writes [`Changes`] and starts a [`Stream`].
//! `docs/camera.md` gives the rules as a user meets them.
//!
//! ```no_run
//! use hdrcam_link::{Camera, Feature, PixelFormat};
//!
//! let camera = Camera::open(&"udp:192.168.77.2".parse()?)?;
//! println!("{} pixels wide", camera.get(Feature::Width)?);
//! let control = camera.control()?;
//! control.set_shutters(&hdrcam_files::parse_shutters("1/4000,1/500,1/60")?)?;
//! control.apply(control.changes().set(Feature::Key, 0.25)?.set(Feature::Deghost, "Paper")?)?;
//! let radiance = control.capture(PixelFormat::LogRgb32)?.radiance();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod camera;
mod capture;
mod channel;
mod control;
mod deadline;
mod discovery;
mod error;
mod features;
mod pilot;
mod record;
mod replica;
mod settings;
mod shutters;
mod stream;
mod sweep;
mod tables;
mod transport;

pub use address::CameraAddress;
pub use camera::Camera;
pub use capture::{Capture, Captured};
pub use control::{Applied, Control};
pub use discovery::{Found, discover, identify};
pub use error::LinkError;
pub use features::{
    Changes, FeatureError, Key, Value, allowed_values, format_name, printable, unit,
};
pub use hdrcam_protocol::camera::{Feature, PixelFormat};
pub use pilot::{Alignment, Findings, Held, Pilot, PilotOptions, Planning, Round};
pub use record::{Log, Progress, RecordOptions, Recorder, Unfinished};
pub use replica::Replica;
pub use settings::Settings;
pub use stream::{
    Assembler, Event, Frame, Loss, LossCause, QUEUE_FRAMES, Receiver, Stream, StreamOptions,
    largest_payload,
};
pub use tables::{TableSource, TableWords};

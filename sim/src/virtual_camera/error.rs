//! Why a virtual camera could not start or go on.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddrV4};

use hdrcam_protocol::camera::sensor::{HEIGHT, LEAST_SIDE, WIDTH};

use crate::SimError;

/// Why a virtual camera could not start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum CameraError {
    #[error(
        "the sensor cannot give {0}x{1}: sides are even, from {LEAST_SIDE}x{LEAST_SIDE} to {WIDTH}x{HEIGHT}"
    )]
    Size(usize, usize),
    #[error("{0} cannot be a camera's address")]
    Address(Ipv4Addr),
    #[error("{0:?} cannot name a TAP device: give 1 to 15 letters, digits, dashes or underscores")]
    TapName(String),
    #[error("cannot listen on {address}: {source}")]
    Listen { address: SocketAddrV4, source: io::Error },
    #[error("cannot open the TAP device {name}: {source}")]
    Tap { name: String, source: io::Error },
    #[error("cannot open a pseudo-terminal: {0}")]
    Terminal(io::Error),
    #[error("a link of the virtual camera failed: {0}")]
    Link(io::Error),
    #[error("the virtual camera {0} while it was being set up")]
    SetUp(&'static str),
    #[error("the virtual camera crashed")]
    Crashed,
    #[error(transparent)]
    Simulation(#[from] SimError),
}

impl CameraError {
    /// Whether it was asked for something that can never work.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Size(..) | Self::Address(_) | Self::TapName(_))
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<String> {
        match self {
            Self::Listen { address, source } if source.kind() == ErrorKind::AddrInUse => Some(
                format!("is another camera running? --listen {}:0 picks a free port", address.ip()),
            ),
            Self::Listen { .. } => {
                Some("give an address of this machine, such as 127.0.0.1".into())
            }
            Self::Tap { source, .. } if source.kind() == ErrorKind::PermissionDenied => Some(
                "run it as root, or in a network namespace of your own (unshare -rn); \
                 --listen needs neither"
                    .into(),
            ),
            Self::Tap { .. } => Some("give a name that no other device has".into()),
            Self::Simulation(error) => error.hint(),
            _ => None,
        }
    }
}

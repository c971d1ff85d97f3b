//! What a virtual camera is made of.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::sync::Arc;
use std::time::Duration;

use hdrcam_hdl::camera::{Blueprint, CAMERA_NAME};
use hdrcam_model::camera::SensorFrame;

use crate::SimError;
use crate::board::Pace;
use crate::subject::{Conditions, Scene, Subject};
use crate::verilator::Build;

/// Sees each frame of the sensor, before any host can receive what was made of it.
pub type Observer = Arc<dyn Fn(&SensorFrame) + Send + Sync>;

/// What computes the camera.
pub enum Engine {
    /// The golden model, for interactive rates.
    Model,
    /// The gateware of the default blueprint, under Verilator.
    Rtl(Build),
}

impl Engine {
    /// Generates the gateware. One build serves every size.
    pub fn rtl() -> Result<Self, SimError> {
        Build::new(Blueprint::default().verilog(CAMERA_NAME), false).map(Self::Rtl)
    }

    /// Whether starting it begins with a compilation.
    pub fn must_compile(&self) -> bool {
        matches!(self, Self::Rtl(build) if !build.is_cached())
    }
}

/// Where the camera's Ethernet leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Network {
    /// A socket of this machine; port 0 picks a free one. On a loopback address, nothing is
    /// ever sent elsewhere.
    Udp(SocketAddrV4),
    /// A TAP device, on Linux. One that does not exist yet is made, given another address in the
    /// camera's /24, and brought up.
    Tap {
        /// The device.
        name: String,
        /// The camera's address.
        ip: Ipv4Addr,
    },
}

impl Network {
    /// The address that the camera takes for its own, and its subnet mask.
    pub(super) fn camera_address(&self) -> (Ipv4Addr, Ipv4Addr) {
        let ip = match self {
            Self::Udp(socket) if socket.ip().is_unspecified() => Ipv4Addr::LOCALHOST,
            Self::Udp(socket) => *socket.ip(),
            Self::Tap { ip, .. } => *ip,
        };
        (ip, Ipv4Addr::from(if ip.is_loopback() { [255, 0, 0, 0] } else { [255, 255, 255, 0] }))
    }
}

/// How to start a [`VirtualCamera`](super::VirtualCamera).
#[non_exhaustive]
pub struct Options {
    /// What computes it.
    pub engine: Engine,
    /// The width and height that it starts with. A host may change them.
    pub size: (usize, usize),
    /// What it looks at.
    pub subject: Subject,
    /// Its Ethernet.
    pub network: Network,
    /// Whether its UART is on a pseudo-terminal.
    pub pty: bool,
    /// How fast the gateware's sensor sends. The model's always keeps the real pace.
    pub pace: Pace,
    /// Who sees the sensor's frames.
    pub observer: Option<Observer>,
    /// A host shares its processors with the model, so it gets at least this long to answer a trial.
    pub trial_wait: Duration,
}

impl Options {
    /// The built-in room at a size that suits `engine`, on a free port of loopback.
    pub fn new(engine: Engine) -> Self {
        Self {
            size: match engine {
                Engine::Model => (640, 480),
                Engine::Rtl(_) => (320, 256),
            },
            engine,
            subject: Subject::new(Scene::Room, Conditions::default()),
            network: Network::Udp(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0)),
            pty: false,
            pace: Pace::BRISK,
            observer: None,
            trial_wait: Duration::from_millis(500),
        }
    }
}

//! A camera that hosts can talk to, without a board: the gateware under Verilator or the golden
//! model, on UDP, a TAP device and a pseudo-terminal.
//!
//! ```no_run
//! use hdrcam_sim::virtual_camera::{Engine, Options, VirtualCamera};
//!
//! let camera = VirtualCamera::start(Options::new(Engine::Model))?;
//! println!("hdrcam info --camera {}", camera.network_address());
//! # Ok::<(), hdrcam_sim::virtual_camera::CameraError>(())
//! ```

mod crew;
mod error;
pub mod ethernet;
mod links;
mod model;
mod options;
mod rtl;
mod set_up;

use std::net::SocketAddrV4;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hdrcam_protocol::camera::gvcp;

use crew::Crew;
pub use error::CameraError;
use links::Links;
pub use model::{ControlPlane, Host};
pub use options::{Engine, Network, Observer, Options};

/// A running camera. Dropping it stops it.
pub struct VirtualCamera {
    crew: Crew,
    socket: SocketAddrV4,
    terminal: Option<PathBuf>,
    violations: rtl::Violations,
}

impl VirtualCamera {
    /// Opens the links and sets the camera up. On return it answers, and no host is in control.
    pub fn start(mut options: Options) -> Result<Self, CameraError> {
        let set_up = set_up::writes(&options)?;
        let links = Arc::new(Links::open(&options.network, options.pty)?);
        let (socket, terminal) = (links.socket(), links.terminal_path().map(Path::to_owned));
        let (mut crew, violations) = (Crew::default(), rtl::Violations::default());
        match std::mem::replace(&mut options.engine, Engine::Model) {
            Engine::Rtl(build) => {
                rtl::start(build, &options, set_up, links, &mut crew, violations.clone())?;
            }
            Engine::Model => model::start(&options, &set_up, links, &mut crew)?,
        }
        Ok(Self { crew, socket, terminal, violations })
    }

    /// Where it takes commands.
    pub fn socket(&self) -> SocketAddrV4 {
        self.socket
    }

    /// The same, as `--camera` takes it.
    pub fn network_address(&self) -> String {
        match self.socket.port() {
            gvcp::PORT => format!("udp:{}", self.socket.ip()),
            _ => format!("udp:{}", self.socket),
        }
    }

    /// Its pseudo-terminal as `--camera` takes it, if it has one.
    pub fn serial_address(&self) -> Option<String> {
        self.terminal.as_ref().map(|path| format!("serial:{}", path.display()))
    }

    /// False once it has failed. [`stop`](Self::stop) then says why.
    pub fn is_running(&self) -> bool {
        !self.crew.flag().is_raised()
    }

    /// What the gateware has done against a datasheet or a port's rules, as far as the
    /// [board's models](crate::board) can tell.
    pub fn violations(&self) -> Vec<String> {
        crew::lock(&self.violations).clone()
    }

    /// Stops it and closes its links.
    pub fn stop(mut self) -> Result<(), CameraError> {
        self.crew.finish()
    }
}

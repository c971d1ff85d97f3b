//! A virtual camera of a test's own, and the commands that drive it.

use std::process::Command;

use hdrcam_link::Camera;
use serde_json::Value;

use crate::sim::Sim;
use crate::support::{Folder, succeeds};

/// `hdrcam sim` on a free loopback port and a pseudo-terminal, and a folder to work in. Dropping
/// it ends the camera.
pub struct Rig {
    /// As `--camera` takes it.
    pub udp: String,
    /// Likewise.
    pub serial: String,
    pub folder: Folder,
    _sim: Sim,
}

impl Rig {
    /// `flags` are those of `hdrcam sim`, such as `--engine rtl --size 64x48`.
    pub fn start(flags: &str) -> Self {
        let folder = Folder::new();
        let sim =
            Sim::start(&mut folder.hdrcam(&format!("sim --listen 127.0.0.1:0 --pty {flags}")), 2);
        let link = |scheme| sim.links.iter().find(|link| link.starts_with(scheme)).unwrap().clone();
        Self { udp: link("udp:"), serial: link("serial:"), folder, _sim: sim }
    }

    /// `hdrcam` with this camera's UDP address in its environment.
    pub fn hdrcam(&self, arguments: &str) -> Command {
        let mut command = self.folder.hdrcam(arguments);
        command.env("HDRCAM_CAMERA", &self.udp);
        command
    }

    /// Runs `hdrcam`, which must succeed, and gives its standard output.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        succeeds(&mut self.hdrcam(arguments)).0
    }

    /// The same with `--json`.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    /// Runs `hdrcam`, which must exit with `code`, say `words`, and write nothing.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, words: &[&str]) {
        self.folder.fails(&mut self.hdrcam(arguments), code, words);
    }

    /// The library's link to it, over UDP.
    pub fn camera(&self) -> Camera {
        Camera::open(&self.udp.parse().unwrap()).unwrap()
    }
}

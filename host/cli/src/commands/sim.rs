//! `hdrcam sim`.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use clap::{Args, ValueEnum};
use hdrcam_protocol::camera::{Identity, gvcp};
use hdrcam_sim::board::Pace;
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::{CameraError, Engine, Network, Options};
use serde_json::json;

use crate::failure::Failure;
use crate::interrupt::catch_interrupt;
use crate::options::{self, within};
use crate::report::{Report, tell};

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// The whole camera's Verilog under Verilator
    Rtl,
    /// The golden model: the same pixels at video rates
    Model,
}

#[derive(Args)]
pub struct Arguments {
    /// What computes the camera
    #[arg(long, default_value = "rtl", ignore_case = true)]
    engine: EngineName,
    /// The picture at the start [default: 320x256 for rtl, 640x480 for model]
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: Option<(usize, usize)>,
    /// Under rtl, give the sensor its real blanking and frame period, which is slow for small pictures
    #[arg(long)]
    real_pace: bool,
    /// An IPv4 address of this machine, with or without a port; port 0 picks a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:3956", value_parser = socket, help_heading = "Links")]
    listen: SocketAddrV4,
    /// Plug the camera's Ethernet into this TAP device instead. Making a new one needs root
    #[arg(long, value_name = "NAME", conflicts_with = "listen", help_heading = "Links")]
    tap: Option<String>,
    /// The camera's address on the TAP device
    #[arg(long, value_name = "ADDRESS", default_value_t = Identity::default().ip, requires = "tap", help_heading = "Links")]
    ip: Ipv4Addr,
    /// Also put the camera's UART on a pseudo-terminal
    #[arg(long, help_heading = "Links")]
    pty: bool,
    /// A radiance map to look at, in any unit [default: the built-in room]
    #[arg(long, value_name = "RADIANCE", help_heading = "Scene")]
    scene: Option<PathBuf>,
    /// The speed of the room's train, or of a ball before a map [default: 1 in the room, else 0]
    #[arg(long, value_name = "SPEED", value_parser = within(0.0..=100.0), allow_negative_numbers = true, help_heading = "Scene")]
    motion: Option<f64>,
    /// The most that the camera strays along each axis
    #[arg(long, value_name = "PIXELS", default_value_t = 0, help_heading = "Scene")]
    shake: u8,
    /// How much the light dims, for two seconds in every four; negative stops brighten it
    #[arg(long, value_name = "STOPS", default_value_t = 0.0, value_parser = within(-20.0..=20.0), allow_negative_numbers = true, help_heading = "Scene")]
    light: f64,
    /// Switch that light at once, each time that so long has passed
    #[arg(long, value_name = "SECONDS", requires = "light", value_parser = within(0.01..=1e6), allow_negative_numbers = true, help_heading = "Scene")]
    switch: Option<f64>,
    /// See a part of the scene, and pan across it in this time, resting as long at each end
    #[arg(long, value_name = "SECONDS", value_parser = within(0.1..=1e6), allow_negative_numbers = true, help_heading = "Scene")]
    pan: Option<f64>,
    /// The noise, as a multiple of the sensor's own
    #[arg(long, value_name = "TIMES", default_value_t = 1.0, value_parser = within(0.0..=100.0), allow_negative_numbers = true, help_heading = "Scene")]
    noise: f64,
    /// Decides the noise and the path of the shake
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Scene")]
    seed: u64,
}

fn socket(text: &str) -> Result<SocketAddrV4, String> {
    let text = text.strip_prefix("udp:").unwrap_or(text).replace("localhost", "127.0.0.1");
    let bare = |_| text.parse().map(|ip| SocketAddrV4::new(ip, gvcp::PORT));
    text.parse().or_else(bare).map_err(|_| "give an IPv4 address, as in 127.0.0.1:3956".into())
}

impl From<CameraError> for Failure {
    fn from(error: CameraError) -> Self {
        let failure = if error.is_usage() { Self::wrong_call(&error) } else { Self::new(&error) };
        failure.hint(error.hint())
    }
}

impl Arguments {
    fn subject(&self) -> Result<Subject, Failure> {
        let (scene, usual_motion) = match &self.scene {
            Some(path) => (Scene::metered(&hdrcam_files::read_radiance(path)?), 0.0),
            None => (Scene::Room, Conditions::default().motion),
        };
        let Self { shake, light, noise, seed, .. } = *self;
        let motion = self.motion.unwrap_or(usual_motion);
        let [switch, pan] = [self.switch, self.pan].map(Option::unwrap_or_default);
        Ok(Subject::new(scene, Conditions { motion, shake, light, switch, pan, noise, seed }))
    }

    fn options(&self) -> Result<Options, Failure> {
        let subject = self.subject()?;
        let mut options = Options::new(match self.engine {
            EngineName::Rtl => Engine::rtl()?,
            EngineName::Model => Engine::Model,
        });
        options.pace = if self.real_pace { Pace::Real } else { options.pace };
        options.size = self.size.unwrap_or(options.size);
        options.subject = subject;
        options.network = match self.tap.clone() {
            Some(name) => Network::Tap { name, ip: self.ip },
            None => Network::Udp(self.listen),
        };
        options.pty = self.pty;
        Ok(options)
    }
}

/// Prints its report when the camera is ready, and then serves until it is interrupted.
pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let camera = super::start_camera(arguments.options()?)?;
    let interrupted = catch_interrupt(Arc::default())?;
    let links: Vec<_> =
        [camera.network_address()].into_iter().chain(camera.serial_address()).collect();
    let text = links.iter().map(|link| format!("ready {link}\n")).collect();
    Report { text, json: json!({"ready": links}) }.print(as_json)?;
    while camera.is_running() && !interrupted.load(Ordering::Relaxed) {
        thread::sleep(Duration::from_millis(50));
    }
    camera.violations().iter().for_each(|violation| tell("warning", violation));
    Ok(camera.stop()?)
}

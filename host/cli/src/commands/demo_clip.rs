//! The second half of `hdrcam demo`: a clip from the whole camera's Verilog.

use std::path::{Path, PathBuf};

use hdrcam_files::FrameRate;
use hdrcam_link::{Camera, Progress, RecordOptions, Recorder};
use hdrcam_model::Shutter;
use hdrcam_sim::virtual_camera::{Engine, Options};

use crate::failure::Failure;
use crate::report::tell;

const SECONDS: [f64; 3] = [1.0 / 4000.0, 1.0 / 500.0, 1.0 / 60.0];
const FRAMES: u64 = 12;
/// Slow motion, so that the clip lasts long enough to watch.
const PLAYING_HERTZ: f64 = 6.0;

pub struct Clip {
    /// As the camera read them back.
    pub shutters: Vec<Shutter>,
    pub progress: Progress,
    pub path: PathBuf,
}

/// Starts the camera, sets its shutters on the UART, and records over UDP into `folder`.
pub fn record(folder: &Path) -> Result<Clip, Failure> {
    let path = folder.join("clip.y4m");
    let rate = FrameRate::from_hertz(PLAYING_HERTZ);
    let options = RecordOptions { frames: Some(FRAMES), rate, ..RecordOptions::default() };
    let recorder = Recorder::new(&path, options)?;
    let mut options = Options::new(Engine::rtl()?);
    options.pty = true;
    let camera = super::start_camera(options)?;
    let control = |address: String| {
        Camera::open(&address.parse().expect("a camera gives its own address"))?.control()
    };

    tell("note", "setting the camera's shutters and recording from it");
    let shutters =
        SECONDS.map(|seconds| Shutter::from_seconds(seconds).expect("they are positive"));
    let serial = camera.serial_address().expect("it has a pseudo-terminal");
    let shutters = control(serial)?.set_shutters(&shutters)?;
    let progress = recorder.run(&control(camera.network_address())?, |_, _| Ok(()))?;
    camera.stop()?;
    Ok(Clip { shutters, progress, path })
}

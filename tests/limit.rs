//! A limit on every wait, so that a hang fails one test and does not stop them all.

use std::process::{Child, Command, Output, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use hdrcam_link::Camera;

/// Far more than the slowest command, a bitstream's build, takes on a busy machine.
const FOR_A_PROGRAM: Duration = Duration::from_secs(3600);
/// The same for a test's use of a camera, which may be the gateware under Verilator.
const FOR_A_CAMERA: Duration = Duration::from_secs(1800);

/// Ends what it watches when the time is up, unless it is dropped first.
#[must_use = "dropping it ends the watch"]
pub struct Limit {
    _alive: Sender<()>,
}

impl Limit {
    /// Kills `child`, which also ends any wait for its output.
    pub fn on(child: &Child) -> Self {
        let kill = format!("kill -KILL {}", child.id());
        Self::new(FOR_A_PROGRAM, move || drop(Command::new("sh").args(["-c", &kill]).status()))
    }

    /// Makes every wait for `camera` fail.
    pub fn on_camera(camera: &Camera) -> Self {
        let flag = camera.interrupt_flag();
        Self::new(FOR_A_CAMERA, move || flag.store(true, Ordering::Relaxed))
    }

    fn new(time: Duration, end: impl FnOnce() + Send + 'static) -> Self {
        let (_alive, dropped) = channel();
        thread::spawn(move || {
            if dropped.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                eprintln!("a wait has outlasted its limit of {time:?}");
                end();
            }
        });
        Self { _alive }
    }
}

/// Runs `command` to its end, within the limit.
#[track_caller]
pub fn output(command: &mut Command) -> Output {
    let started =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let child = started.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let _limit = Limit::on(&child);
    child.wait_with_output().unwrap()
}

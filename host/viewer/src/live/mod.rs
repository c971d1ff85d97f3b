//! A camera, live.
//!
//! One thread takes the stream, steers, and keeps only the newest frame. Pictures are made of
//! that frame when a page asks, on the asker's thread.

mod commands;
mod ghost;
mod link;
mod metering;
mod readings;
mod routes;
mod status;
mod views;
mod worker;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hdrcam_link::{Alignment, CameraAddress, Findings, Frame, PilotOptions, PixelFormat};
use hdrcam_model::Shutter;

use crate::notices::Notices;
use crate::{Problem, lock};
use link::Link;
use metering::Plan;
pub use routes::routes;
use status::Trouble;

/// With no page asking for this long, the camera is left to other programs.
const WATCHED_FOR: Duration = Duration::from_secs(3);
/// A camera answers or fails well within this.
const CONNECTING: Duration = Duration::from_secs(30);
/// Raw exposures go on coming for this long after they were last needed.
const RAW_FOR: Duration = Duration::from_secs(1);
/// The frames that the trace and the frame rate go back over.
const HISTORY: usize = 120;

pub struct Live {
    address: CameraAddress,
    folder: PathBuf,
    notices: Arc<Notices>,
    state: Mutex<State>,
    changed: Condvar,
    /// Keeps two requests from taking one name.
    saving: Mutex<()>,
}

#[derive(Default)]
struct State {
    link: Option<Arc<Link>>,
    /// Why there is none.
    problem: Option<(Trouble, Problem)>,
    /// Counts the changes that pages have made, once the readings show them.
    revision: u64,
    /// The registration. Like the plan, it outlasts a lost camera.
    pilot: PilotOptions,
    plan: Option<Plan>,
    /// The times that were last set, in the order of the page's fields.
    fields: Vec<Shutter>,
    newest: Option<Arc<Frame>>,
    /// Counts the frames from 1, across reconnections.
    number: u64,
    history: VecDeque<(Instant, Findings)>,
    lost_frames: u64,
    asked: Option<Instant>,
    asked_for_raw: Option<Instant>,
    recording: Option<Recording>,
    /// How the last recording ended.
    recorded: Option<Result<String, Problem>>,
    is_ending: bool,
}

struct Recording {
    /// Until the worker takes it.
    recorder: Option<hdrcam_link::Recorder>,
    path: PathBuf,
    frames: u64,
    is_stopped: bool,
}

impl State {
    fn needs_camera(&self) -> bool {
        let is_steering = self.plan.is_some() || self.pilot.alignment != Alignment::Watched;
        let is_watched = self.asked.is_some_and(|at| at.elapsed() < WATCHED_FOR);
        !self.is_ending && (is_watched || is_steering || self.recording.is_some())
    }

    fn format(&self) -> PixelFormat {
        let is_raw = self.asked_for_raw.is_some_and(|at| at.elapsed() < RAW_FOR);
        if is_raw { PixelFormat::Raw10 } else { PixelFormat::Rgb8 }
    }

    fn link(&self) -> Result<Arc<Link>, Problem> {
        let unwatched = || Problem::new("the camera is not connected yet");
        self.link.clone().ok_or_else(|| self.problem.clone().map_or_else(unwatched, |own| own.1))
    }

    /// The camera's `times`. Those that a page set stay in its order, so that a field never takes
    /// its neighbour's time while someone types across them.
    fn in_fields(&self, times: &[Shutter]) -> Vec<Shutter> {
        let mut sorted = self.fields.clone();
        sorted.sort_by(|a, b| a.seconds().total_cmp(&b.seconds()));
        if sorted == times { self.fields.clone() } else { times.into() }
    }

    fn interrupt(&self) {
        self.link.iter().for_each(|link| link.interrupt(true));
    }
}

impl Live {
    pub fn new(address: CameraAddress, folder: PathBuf, notices: Arc<Notices>) -> Self {
        let pilot = PilotOptions { alignment: Alignment::Watched, ..PilotOptions::default() };
        let state = Mutex::new(State { pilot, ..State::default() });
        Self { address, folder, notices, state, changed: Condvar::new(), saving: Mutex::new(()) }
    }

    /// Makes [`work`](Self::work) return.
    pub fn end(&self) {
        self.change(|state| {
            state.is_ending = true;
            state.interrupt();
        });
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut lock(&self.state));
        self.changed.notify_all();
        result
    }

    fn wait_until(&self, most: Duration, is_met: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let is_waiting = |state: &mut State| !state.is_ending && !is_met(state);
        let waited = self.changed.wait_timeout_while(lock(&self.state), most, is_waiting);
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Takes the camera again if it was left to other programs.
    fn link(&self) -> Result<Arc<Link>, Problem> {
        self.change(|state| state.asked = Some(Instant::now()));
        self.wait_until(CONNECTING, |state| state.link.is_some() || state.problem.is_some()).link()
    }

    /// The newest frame and its number, once there is one `after` that number. A recording has
    /// its own format, which must then do.
    fn frame_after(
        &self,
        after: u64,
        needs_raw: bool,
        most: Duration,
    ) -> Option<(u64, Arc<Frame>)> {
        self.change(|state| {
            state.asked = Some(Instant::now());
            state.asked_for_raw = if needs_raw { state.asked } else { state.asked_for_raw };
        });
        let fitting = |state: &State| {
            let frame = state.newest.as_ref().filter(|_| state.number != after)?;
            let fits = frame.format() == PixelFormat::Raw10 || !needs_raw;
            (fits || state.recording.is_some()).then(|| (state.number, frame.clone()))
        };
        fitting(&self.wait_until(most, |state| fitting(state).is_some()))
    }
}

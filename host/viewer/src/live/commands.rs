//! What the page's controls and buttons do.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use hdrcam_files::{Outputs, parse_shutters};
use hdrcam_link::{Alignment, Feature, Key, PilotOptions, RecordOptions, Recorder, Replica};
use serde::Deserialize;

use super::link::CONTROLS;
use super::{Live, RAW_FOR, Recording};
use crate::names::{ending_in, fresh_stem};
use crate::{Problem, lock};

/// A simulated camera, or one with long exposures, takes seconds to change its format.
const FRAME_PATIENCE: Duration = Duration::from_secs(30);

pub const ALIGNMENTS: [(&str, Alignment); 3] = [
    ("none", Alignment::Watched),
    ("predicted", Alignment::Predicted),
    ("measured", Alignment::Measured),
];

/// What is left out stays as it is.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Change {
    /// As `hdrcam set` takes them.
    features: BTreeMap<String, String>,
    /// As `hdrcam exposure` takes them.
    shutters: Option<String>,
    plans: Option<bool>,
    align: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Container {
    Mp4,
    Y4m,
    Exr,
}

impl Live {
    pub(super) fn set(&self, change: &Change) -> Result<(), Problem> {
        let link = lock(&self.state).link()?;
        let mut changes = link.control.changes();
        let mut sets_times = change.shutters.is_some();
        for (name, value) in &change.features {
            let key: Key = name.parse()?;
            if !CONTROLS.contains(&key.feature()) {
                return Err(Problem::new(format!("the page does not set {key}")));
            }
            sets_times |= [Feature::Auto, Feature::Count].contains(&key.feature());
            changes.set(key, value.as_str())?;
        }
        if let Some(text) = &change.shutters {
            changes.shutters(&parse_shutters(text)?)?;
        }
        let alignment = change.align.as_deref().map(alignment).transpose()?;

        let mut state = lock(&self.state);
        let pilot = PilotOptions {
            plans: change.plans.unwrap_or(state.pilot.plans && !sets_times),
            alignment: alignment.unwrap_or(state.pilot.alignment),
            ..state.pilot
        };
        if pilot != state.pilot && state.recording.is_some() {
            return Err(Problem::new("the loop cannot be changed during a recording"));
        }
        let is_new = std::mem::replace(&mut state.pilot, pilot) != pilot;
        drop(state);
        if is_new {
            link.fly(|| Some(lock(&self.state).pilot))?;
        }
        link.control.apply(&changes)?;
        Ok(link.read_again()?)
    }

    /// Saves the next frame's radiance and picture, and gives their paths.
    pub(super) fn save_frame(&self) -> Result<Vec<PathBuf>, Problem> {
        let (started, after) = (Instant::now(), lock(&self.state).number);
        let merged = loop {
            let link = lock(&self.state).link()?;
            match self.frame_after(after, true, RAW_FOR / 2) {
                Some((_, frame)) => break link.readings().replica.merge(&frame),
                None if started.elapsed() < FRAME_PATIENCE && !lock(&self.state).is_ending => {}
                None => return Err(Problem::new("the camera sends no frame")),
            }
        };
        let Some(output) = merged else {
            return Err(Problem::new("a frame cannot be saved during a recording"));
        };
        let _one_at_a_time = lock(&self.saving);
        let stem = fresh_stem(&self.folder, "frame")?;
        let (paths, mut outputs) =
            ([".exr", ".png"].map(|end| ending_in(&stem, end)), Outputs::new());
        outputs.radiance(&paths[0], &Replica::radiance(&output.hdr))?;
        outputs.picture(&paths[1], &output.display)?;
        outputs.commit()?;
        Ok(paths.into())
    }

    pub(super) fn start_recording(&self, container: Container) -> Result<(), Problem> {
        let pilot = lock(&self.state).pilot;
        let stem = fresh_stem(&self.folder, "recording")?;
        let path = ending_in(&stem, [".mp4", ".y4m", "/"][container as usize]);
        let options = RecordOptions { deflickers: true, pilot, ..RecordOptions::default() };
        let recorder = Some(Recorder::new(&path, options)?);
        self.change(|state| {
            state.link()?;
            if state.recording.is_some() {
                return Err(Problem::new("a recording is running already"));
            }
            state.recording = Some(Recording { recorder, path, frames: 0, is_stopped: false });
            state.recorded = None;
            state.interrupt();
            Ok(())
        })
    }

    pub(super) fn stop_recording(&self) {
        self.change(|state| {
            if let Some(recording) = &mut state.recording {
                recording.is_stopped = true;
                state.interrupt();
            }
        });
    }
}

fn alignment(name: &str) -> Result<Alignment, Problem> {
    let found = ALIGNMENTS.iter().find(|known| known.0 == name).map(|known| known.1);
    found.ok_or_else(|| Problem::new("registration is none, predicted or measured"))
}

//! What the page's controls and buttons do.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use hdrcam_files::{Outputs, parse_shutter, parse_shutters};
use hdrcam_link::{
    Alignment, Camera, Feature, Key, PilotOptions, RecordOptions, Recorder, Replica,
};
use hdrcam_model::Shutter;
use serde::Deserialize;

use super::metering::Plan;
use super::readings::CONTROLS;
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
    /// One time each, by the number of its field.
    times: BTreeMap<usize, String>,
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
        let link = self.link()?;
        let mut metering = link.metering();
        let (mut changes, mut sets_auto, mut sets_count) = (link.control.changes(), false, false);
        for (name, value) in &change.features {
            let key: Key = name.parse()?;
            if !CONTROLS.contains(&key.feature()) {
                return Err(Problem::new(format!("the page does not set {key}")));
            }
            sets_auto |= key.feature() == Feature::Auto;
            sets_count |= key.feature() == Feature::Count;
            changes.set(key, value.as_str())?;
        }
        let fields = self.fields_after(change, &link.control)?;
        if let Some(times) = &fields {
            changes.shutters(times)?;
        }
        let takes_over = sets_auto || fields.is_some();
        let alignment = change.align.as_deref().map(alignment).transpose()?;

        let mut state = lock(&self.state);
        let pilot =
            PilotOptions { alignment: alignment.unwrap_or(state.pilot.alignment), ..state.pilot };
        if pilot != state.pilot && state.recording.is_some() {
            return Err(Problem::new("registration cannot be changed during a recording"));
        }
        let (is_new, old_plan) = (std::mem::replace(&mut state.pilot, pilot) != pilot, state.plan);
        drop(state);
        if is_new {
            link.fly(|| Some(lock(&self.state).pilot))?;
        }
        link.control.apply(&changes)?;

        let plan = match change.plans.unwrap_or(old_plan.is_some() && !takes_over) {
            true if sets_count => Some(Plan::Exactly(link.control.shutters()?.len())),
            true => old_plan.or(Some(Plan::AsManyAsNeeded)),
            false => None,
        };
        if takes_over || plan != old_plan {
            metering.begin(&link.control, plan)?;
        }
        lock(&self.state).plan = plan;
        link.read_again(&mut metering)?;
        let mut state = lock(&self.state);
        if let Some(typed) = fields {
            state.fields = as_typed(&link.readings().shutters, &typed);
        }
        state.revision += 1;
        Ok(())
    }

    /// The times that a change asks for, if it asks for any, in the order of the fields.
    fn fields_after(
        &self,
        change: &Change,
        camera: &Camera,
    ) -> Result<Option<Vec<Shutter>>, Problem> {
        let mut fields = match &change.shutters {
            Some(text) => parse_shutters(text)?,
            None if change.times.is_empty() => return Ok(None),
            None => {
                let times = camera.shutters()?;
                lock(&self.state).in_fields(&times)
            }
        };
        for (&k, text) in &change.times {
            let time = parse_shutter(text)?;
            match fields.get_mut(k) {
                Some(field) => *field = time,
                // The plan dropped this exposure while its time was being typed.
                None => fields.push(time),
            }
        }
        Ok(Some(fields))
    }

    /// Saves the next frame's radiance and picture, and gives their paths.
    pub(super) fn save_frame(&self) -> Result<Vec<PathBuf>, Problem> {
        let (started, after) = (Instant::now(), lock(&self.state).number);
        let merged = loop {
            let link = self.link()?;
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
        self.link()?;
        let pilot = lock(&self.state).pilot;
        let stem = fresh_stem(&self.folder, "recording")?;
        let path = ending_in(&stem, [".mp4", ".y4m", "/"][container as usize]);
        let options =
            RecordOptions { deflickers: true, statistics: true, pilot, ..RecordOptions::default() };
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

/// The camera's `sorted` times, which it has rounded, in the order in which they were `typed`.
fn as_typed(sorted: &[Shutter], typed: &[Shutter]) -> Vec<Shutter> {
    let mut places = Vec::from_iter(0..typed.len());
    places.sort_by(|&a, &b| typed[a].seconds().total_cmp(&typed[b].seconds()));
    let mut fields = typed.to_vec();
    places.into_iter().zip(sorted).for_each(|(place, &time)| fields[place] = time);
    fields
}

fn alignment(name: &str) -> Result<Alignment, Problem> {
    let found = ALIGNMENTS.iter().find(|known| known.0 == name).map(|known| known.1);
    found.ok_or_else(|| Problem::new("registration is none, predicted or measured"))
}

//! The numbers beside the picture.

use std::time::Duration;

use hdrcam_algorithms::planning::{LogHistogram, contribution, coverage};
use hdrcam_link::{Alignment, Frame, Held, LinkError, format_name};
use hdrcam_protocol::camera::sensor::{
    LONGEST_TICKS, SHORTEST_TICKS, TICKS_PER_SECOND, UNIT_TICKS,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::commands::ALIGNMENTS;
use super::{Live, State};
use crate::lock;

/// The frame rate is a mean over this long, or over the last two frames.
const RATE_SPAN: Duration = Duration::from_secs(1);
/// A camera is frozen when it has sent nothing for this long, and three of its frames' time.
const SILENCE: Duration = Duration::from_millis(1500);

/// Why there is no picture.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Trouble {
    /// Another program controls the camera.
    Busy,
    /// It sends no frames, and nothing shows that it has gone.
    Frozen,
    /// It neither answers nor refuses.
    Silent,
    /// It answers, but its frames do not get here.
    Failing,
    Lost,
}

impl Trouble {
    pub(super) fn of(error: &LinkError, state: &State) -> Self {
        match error {
            LinkError::Busy(_) => Self::Busy,
            LinkError::NoFrames(_) => Self::Frozen,
            LinkError::Vanished(_) if is_frozen(state) => Self::Silent,
            LinkError::NoCamera(_) => Self::Silent,
            LinkError::NoSensor
            | LinkError::StreamBlocked
            | LinkError::NotAStream
            | LinkError::OnlyLosses(_) => Self::Failing,
            _ => Self::Lost,
        }
    }
}

fn seconds(ticks: u32) -> f64 {
    f64::from(ticks) / f64::from(TICKS_PER_SECOND)
}

/// What never changes: the sensor's times, and an exposure's contribution by stops below white.
pub fn constants() -> Value {
    let curve: Vec<_> = (-12 * 16..=0)
        .map(|step| f64::from(step) / 16.0)
        .map(|at| [at, contribution(at)])
        .collect();
    json!({"curve": curve, "shortest": seconds(SHORTEST_TICKS), "longest": seconds(LONGEST_TICKS)})
}

/// What a frame says of itself, and of its `light`.
pub fn of_frame(number: u64, frame: &Frame, light: Option<Vec<u32>>) -> Value {
    let times: Vec<_> = frame.shutters().iter().map(|shutter| shutter.seconds()).collect();
    let histogram = light.zip(times.first()).and_then(|(counts, &shortest)| {
        LogHistogram::of_core(&counts, seconds(UNIT_TICKS), shortest)
    });
    let made = frame.exposures();
    json!({
        "number": number,
        "format": format_name(frame.format()),
        "shutters": times,
        "colours": Vec::from_iter((0..times.len()).map(|k| hdrcam_algorithms::exposure_colour(k, times.len()))),
        "reference": made.map(|made| made.reference),
        "coverage": histogram.as_ref().map(|histogram| coverage(histogram, &times)),
        "histogram": histogram.map(|own| Vec::from_iter(own.bins().map(|(at, share)| (at as f32, share)))),
    })
}

impl Live {
    pub(super) fn status(&self) -> Value {
        let state = lock(&self.state);
        let newest = state.history.front();
        let is_aligning = state.pilot.alignment != Alignment::Watched;
        let held =
            newest.and_then(|own| own.1.held).filter(|&why| is_aligning || why != Held::NoMatch);
        let hundredths = |pixels: f64| (100.0 * pixels).round() / 100.0;
        let motion = state.history.iter().filter_map(|own| own.1.motion);
        let motion: Vec<_> = motion.map(|pair| pair.map(|offset| offset.map(hundredths))).collect();
        let link = state.link.as_ref();
        let (readings, is_frozen) = (link.map(|link| link.readings()), is_frozen(&state));
        let fields = readings.as_ref().map(|readings| state.in_fields(&readings.shutters));
        let trouble = state.problem.as_ref().map(|own| own.0);
        json!({
            "address": self.address.to_string(),
            "revision": state.revision,
            "problem": state.problem.as_ref().map(|own| &own.1),
            "trouble": trouble.or(is_frozen.then_some(Trouble::Frozen)),
            "camera": readings.map(|readings| readings.describe()),
            "times": fields.map(|fields| Vec::from_iter(fields.iter().map(|time| time.seconds()))),
            "capacity": link.map(|link| link.control.capacity().exposures),
            "plans": state.plan.is_some(),
            "align": ALIGNMENTS.iter().find(|known| known.1 == state.pilot.alignment).map(|known| known.0),
            "held": held.map(|why| why.to_string()),
            "motion": motion,
            "rate": if is_frozen { Some(0.0) } else { rate(&state) },
            "silence": newest.map(|own| own.0.elapsed().as_secs_f64()),
            "received": state.number,
            "lost": state.lost_frames,
            "recording": state.recording.as_ref().map(|own| own.frames),
            "recorded": state.recorded,
        })
    }

    /// The recording that runs, or how the last one ended.
    pub fn recorder(&self) -> Value {
        let state = lock(&self.state);
        let running = state.recording.as_ref();
        let running =
            running.map(|own| json!({"frames": own.frames, "path": own.path.to_string_lossy()}));
        json!({"running": running, "ended": state.recorded})
    }
}

fn is_frozen(state: &State) -> bool {
    let longest = state.link.as_ref().and_then(|link| link.readings().shutters.last().copied());
    let period = rate(state).map_or(1.0, f64::recip).max(longest.map_or(0.0, |own| own.seconds()));
    let since = state.history.front().map(|newest| newest.0.elapsed().saturating_sub(SILENCE));
    since.is_some_and(|since| since.as_secs_f64() > 3.0 * period)
}

/// By this host's clock.
fn rate(state: &State) -> Option<f64> {
    let newest = state.history.front()?.0;
    let within = state.history.iter().take_while(|own| newest - own.0 <= RATE_SPAN).count();
    let intervals = (within - 1).max(1);
    Some(intervals as f64 / (newest - state.history.get(intervals)?.0).as_secs_f64())
}

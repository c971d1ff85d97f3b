//! The numbers beside the picture.

use std::time::Duration;

use hdrcam_algorithms::planning::{LogHistogram, contribution, coverage};
use hdrcam_link::{Alignment, Frame, Held, format_name};
use hdrcam_protocol::camera::sensor::{
    LONGEST_TICKS, SHORTEST_TICKS, TICKS_PER_SECOND, UNIT_TICKS,
};
use serde_json::{Value, json};

use super::commands::ALIGNMENTS;
use super::{Live, State};
use crate::lock;

/// The frame rate is a mean over this long, or over the last two frames.
const RATE_SPAN: Duration = Duration::from_secs(1);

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

/// What a frame says of itself.
pub fn of_frame(number: u64, frame: &Frame) -> Value {
    let times: Vec<_> = frame.shutters().iter().map(|shutter| shutter.seconds()).collect();
    let histogram = frame.statistics().zip(times.first()).and_then(|(counted, &shortest)| {
        LogHistogram::of_core(&counted.radiance.histogram, seconds(UNIT_TICKS), shortest)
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
        json!({
            "address": self.address.to_string(),
            "problem": state.problem,
            "camera": link.map(|link| json!(*link.readings())),
            "capacity": link.map(|link| link.control.capacity().exposures),
            "plans": state.pilot.plans,
            "align": ALIGNMENTS.iter().find(|known| known.1 == state.pilot.alignment).map(|known| known.0),
            "held": held.map(|why| why.to_string()),
            "motion": motion,
            "rate": rate(&state),
            "silence": newest.map(|own| own.0.elapsed().as_secs_f64()),
            "received": state.number,
            "lost": state.lost_frames,
            "recording": state.recording.as_ref().map(|own| own.frames),
            "recorded": state.recorded,
        })
    }
}

/// By this host's clock.
fn rate(state: &State) -> Option<f64> {
    let newest = state.history.front()?.0;
    let within = state.history.iter().take_while(|own| newest - own.0 <= RATE_SPAN).count();
    let intervals = (within - 1).max(1);
    Some(intervals as f64 / (newest - state.history.get(intervals)?.0).as_secs_f64())
}

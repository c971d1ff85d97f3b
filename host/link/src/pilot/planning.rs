//! Shutter planning for a live camera, which needs only its radiance histogram.

use std::thread::sleep;
use std::time::Duration;

use hdrcam_algorithms::planning::{Limits, LogHistogram, Planner, coverage};
use hdrcam_model::Shutter;
use hdrcam_protocol::camera::sensor::{
    SETS, SHORTEST_TICKS, SPARE_LINES, TICKS_PER_LINE, TICKS_PER_SECOND, UNIT_TICKS,
};
use hdrcam_protocol::camera::{Feature, HISTOGRAM_ADDRESS, HISTOGRAM_WORDS};

use super::{Held, Writes, write_all};
use crate::deadline::Deadline;
use crate::shutters::{seconds, shutters};
use crate::{Camera, Control, LinkError};

const POLL: Duration = Duration::from_millis(4);
/// Below this coverage, a frame is as good as black or white.
const NO_COVERAGE: f64 = 0.01;

/// What one frame's histogram led to.
#[derive(Clone, Debug, PartialEq)]
pub struct Round {
    /// The frame's times.
    pub shutters: Vec<Shutter>,
    /// How well they cover it, from 0 to 1.
    pub coverage: Option<f64>,
    /// They are the sequence that is set, and so it was planned from. Other frames were still
    /// on their way through the sensor and the store.
    pub is_current: bool,
    /// They stay as they are.
    pub is_settled: bool,
    /// Why it was of no use.
    pub held: Option<Held>,
}

/// Sets the optimal sequence for the frame rate that is set, in place of the camera's own control.
pub struct Planning {
    planner: Planner,
    has_taken_over: bool,
}

impl Planning {
    /// Starts from the sequence that is set.
    pub fn new(camera: &Camera) -> Result<Self, LinkError> {
        Self::within(camera, Limits { count: camera.capacity().exposures, ..Limits::default() })
    }

    /// The same, but it plans `count` exposures even where fewer would do.
    pub fn with_count(camera: &Camera, count: usize) -> Result<Self, LinkError> {
        let count = count.clamp(1, camera.capacity().exposures);
        Self::within(camera, Limits { count, coverage: f64::INFINITY, ..Limits::default() })
    }

    fn within(camera: &Camera, limits: Limits) -> Result<Self, LinkError> {
        let [period] = camera.read([Feature::FrameRate])?;
        let longest = period.saturating_sub(SPARE_LINES).saturating_mul(TICKS_PER_LINE);
        let limits = Limits {
            shortest: seconds(SHORTEST_TICKS),
            longest: seconds(longest),
            step: seconds(1),
            ..limits
        };
        let times: Vec<_> = camera.ticks()?.into_iter().map(seconds).collect();
        Ok(Self { planner: Planner::new(&times, limits), has_taken_over: false })
    }

    /// Asks for the next frame's histogram and follows it. This needs no stream, and so works on
    /// the UART too.
    pub fn round(&mut self, control: &Control) -> Result<Round, LinkError> {
        control.write(&[(Feature::HistogramWanted, 1)])?;
        let mut deadline = None;
        while control.read([Feature::HistogramWanted])? != [0] {
            control.check_interrupt()?;
            match &deadline {
                None => deadline = Some(Deadline::start(control)?),
                Some(deadline) => deadline.check(control)?,
            }
            sleep(POLL);
        }
        let words = control.read_memory(HISTOGRAM_ADDRESS, HISTOGRAM_WORDS)?;
        let ticks: Vec<_> = words[..SETS].iter().copied().filter(|&ticks| ticks > 0).collect();
        self.steer(control, &words[SETS..], &ticks)
    }

    /// Follows a histogram that the caller has: the `counts`, in the core's bins, of a frame whose
    /// times were these `ticks` of the sensor, shortest first.
    pub fn steer(
        &mut self,
        control: &Control,
        counts: &[u32],
        ticks: &[u32],
    ) -> Result<Round, LinkError> {
        let mut writes = Writes::new();
        let round = self.follow(counts, ticks, &mut writes);
        control.channel().write(&writes).map(|()| round)
    }

    fn ticks(&self) -> Vec<u32> {
        let ticks = |time: &f64| (time * f64::from(TICKS_PER_SECOND)).round() as u32;
        self.planner.shutters().iter().map(ticks).collect()
    }

    pub(super) fn follow(&mut self, counts: &[u32], ticks: &[u32], writes: &mut Writes) -> Round {
        let times: Vec<_> = ticks.iter().copied().map(seconds).collect();
        let histogram = times
            .first()
            .and_then(|&shortest| LogHistogram::of_core(counts, seconds(UNIT_TICKS), shortest));
        let coverage = histogram.as_ref().map(|histogram| coverage(histogram, &times));
        let is_current = ticks == self.ticks();
        let has_changed = histogram.filter(|_| is_current).is_some_and(|h| self.planner.round(&h));
        if has_changed || !std::mem::replace(&mut self.has_taken_over, true) {
            write_all(writes, Feature::Count, [self.ticks().len() as u32]);
            write_all(writes, Feature::Time, self.ticks());
        }
        let is_settled = is_current && self.planner.is_settled();
        let held = match coverage {
            None => Some(Held::NoStatistics),
            Some(coverage) => (is_settled && coverage < NO_COVERAGE).then_some(Held::NoLight),
        };
        Round { shutters: shutters(ticks.iter().copied()), coverage, is_current, is_settled, held }
    }
}

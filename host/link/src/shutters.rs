//! The exposure sequence, in seconds.

use std::thread::sleep;
use std::time::Duration;

use hdrcam_model::Shutter;
use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::{LONGEST_TICKS, SHORTEST_TICKS, TICKS_PER_SECOND};

use crate::deadline::Deadline;
use crate::{Camera, Control, FeatureError, LinkError};

const POLL: Duration = Duration::from_millis(50);

pub(crate) fn seconds(ticks: u32) -> f64 {
    f64::from(ticks) / f64::from(TICKS_PER_SECOND)
}

/// The nearest time that the sensor can do.
pub(crate) fn ticks(shutter: Shutter) -> Result<u32, FeatureError> {
    let ticks = (shutter.seconds() * f64::from(TICKS_PER_SECOND)).round() as u32;
    let is_possible = (SHORTEST_TICKS..=LONGEST_TICKS).contains(&ticks);
    is_possible.then_some(ticks).ok_or(FeatureError::Shutter(shutter.seconds()))
}

/// Zeros, which mark places past the count, are left out.
pub(crate) fn shutters(ticks: impl IntoIterator<Item = u32>) -> Vec<Shutter> {
    ticks.into_iter().filter_map(|ticks| Shutter::from_seconds(seconds(ticks)).ok()).collect()
}

impl Camera {
    /// The sequence that is set, shortest first.
    pub fn shutters(&self) -> Result<Vec<Shutter>, LinkError> {
        Ok(shutters(self.ticks()?))
    }

    /// The latest HDR frame's times by the sensor's own headers. There are none before the first.
    pub fn shutters_used(&self) -> Result<Vec<Shutter>, LinkError> {
        Ok(shutters(self.words(Feature::TimeUsed)?))
    }

    /// Waits until an HDR frame has been made with the sequence that is set.
    pub fn wait_for_shutters(&self) -> Result<(), LinkError> {
        let deadline = Deadline::start(self)?;
        while self.shutters_used()? != self.shutters()? {
            self.check_interrupt()?;
            deadline.check(self)?;
            sleep(POLL);
        }
        Ok(())
    }

    pub(crate) fn ticks(&self) -> Result<Vec<u32>, LinkError> {
        let [count] = self.read([Feature::Count])?;
        let mut ticks = self.words(Feature::Time)?;
        ticks.truncate(count as usize);
        ticks.sort();
        Ok(ticks)
    }
}

impl Control {
    /// Sets the sequence, and gives it as the sensor will use it, shortest first.
    pub fn set_shutters(&self, shutters: &[Shutter]) -> Result<Vec<Shutter>, LinkError> {
        self.apply(self.changes().shutters(shutters)?)?;
        self.shutters()
    }
}

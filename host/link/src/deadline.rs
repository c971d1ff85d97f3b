//! How long to wait for a frame, by the camera's own clock: a simulated one is hundreds of times
//! slower than the wall's.

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::{SETS, TICKS_PER_LINE};

use crate::shutters::seconds;
use crate::{Camera, LinkError};

/// For a sensor to be reset and set up.
const SPARE_MILLISECONDS: u32 = 8000;
/// The old sequence may have to end before the new one fills the frame store, and the first HDR
/// frame only measures.
const SENSOR_FRAMES: usize = 3 * SETS;

pub(crate) struct Deadline {
    started: u32,
    allowed: u32,
}

impl Deadline {
    pub fn start(camera: &Camera) -> Result<Self, LinkError> {
        let [started, period] = camera.read([Feature::Uptime, Feature::FrameRate])?;
        let times = [camera.words(Feature::Time)?, camera.words(Feature::TimeUsed)?].concat();
        let longest = times.into_iter().fold(period.saturating_mul(TICKS_PER_LINE), u32::max);
        let allowed = SPARE_MILLISECONDS + (1e3 * SENSOR_FRAMES as f64 * seconds(longest)) as u32;
        Ok(Self { started, allowed })
    }

    /// Fails once the time is up, or sooner if there is no sensor to wait for.
    pub fn check(&self, camera: &Camera) -> Result<(), LinkError> {
        camera.check_sensor()?;
        let [now] = camera.read([Feature::Uptime])?;
        let waited = now.wrapping_sub(self.started);
        if waited > self.allowed { Err(LinkError::NoFrames(waited)) } else { Ok(()) }
    }
}

impl Camera {
    /// Fails unless the sensor has answered the camera, may still be about to, or has the test
    /// scene in its place.
    pub fn check_sensor(&self) -> Result<(), LinkError> {
        /// Setting the sensor up takes a few milliseconds after a reset.
        const BOOT_MILLISECONDS: u32 = 20;
        match self.read([Feature::SensorPresent, Feature::TestScene, Feature::Uptime])? {
            [0, 0, uptime] if uptime > BOOT_MILLISECONDS => Err(LinkError::NoSensor),
            _ => Ok(()),
        }
    }
}

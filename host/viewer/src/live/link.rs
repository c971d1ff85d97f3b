//! Control of the camera, shared by the worker and the requests.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};

use hdrcam_link::{Control, Findings, Frame, Held, LinkError, Pilot, PilotOptions, Replica};

use super::metering::{Metering, Plan, light_counts};
use super::readings::Readings;
use crate::lock;

pub struct Link {
    pub control: Control,
    /// The camera's response table.
    response: Vec<u32>,
    /// Whoever sets the times or reads the registers holds it, so neither undoes the other.
    metering: Mutex<Metering>,
    pilot: Mutex<Option<Pilot>>,
    readings: Mutex<Arc<Readings>>,
}

impl Link {
    pub fn new(control: Control, plan: Option<Plan>) -> Result<Self, LinkError> {
        let (mut metering, response) = (Metering::default(), control.tables()?.response);
        metering.begin(&control, plan)?;
        let readings = Mutex::new(Arc::new(Readings::new(&control, Replica::new(&control)?)?));
        Ok(Self { control, response, metering: metering.into(), pilot: Mutex::new(None), readings })
    }

    pub fn readings(&self) -> Arc<Readings> {
        lock(&self.readings).clone()
    }

    pub fn metering(&self) -> MutexGuard<'_, Metering> {
        lock(&self.metering)
    }

    /// A camera that has restarted leaves the readings as they were, to be put back.
    pub fn read_again(&self, metering: &mut Metering) -> Result<(), LinkError> {
        let old = self.readings();
        let mut new = Readings::new(&self.control, old.replica.refreshed(&self.control)?)?;
        if new.boot.is_after_restart(old.boot) {
            return Err(LinkError::ControlLost(self.control.address().clone()));
        }
        metering.settle(&self.control, &mut new)?;
        *lock(&self.readings) = Arc::new(new);
        Ok(())
    }

    /// The histogram of a frame's light, in the core's bins.
    pub fn light(&self, frame: &Frame) -> Option<Vec<u32>> {
        light_counts(frame, &self.response)
    }

    /// Sets the times by a frame, if that is the viewer's job. It gives any reason not to.
    pub fn meter(&self, frame: &Frame) -> Result<Option<Held>, LinkError> {
        self.metering().follow(&self.control, frame, || self.light(frame))
    }

    /// Ends the loop that runs, and begins another if there are `options`. They are asked for
    /// under the lock, so that of two callers the later has the newer ones.
    pub fn fly(&self, options: impl FnOnce() -> Option<PilotOptions>) -> Result<(), LinkError> {
        let mut pilot = lock(&self.pilot);
        pilot.take().map_or(Ok(()), |old| old.finish(&self.control))?;
        *pilot = options().map(|options| Pilot::new(&self.control, options)).transpose()?;
        Ok(())
    }

    pub fn steer(&self, frame: &Frame) -> Result<Findings, LinkError> {
        let mut pilot = lock(&self.pilot);
        pilot.as_mut().map_or(Ok(Findings::default()), |pilot| pilot.steer(&self.control, frame))
    }

    /// While it is set, no frame is waited for.
    pub fn interrupt(&self, is_set: bool) {
        self.control.interrupt_flag().store(is_set, Ordering::Relaxed);
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // A camera that cannot be told now is told when it is found again.
        self.metering().hand_back(&self.control).ok();
    }
}

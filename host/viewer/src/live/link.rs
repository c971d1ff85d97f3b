//! Control of the camera, shared by the worker and the requests.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use hdrcam_link::{
    Camera, CameraAddress, Control, Feature, Findings, Frame, Key, LinkError, Pilot, PilotOptions,
    Replica,
};
use hdrcam_protocol::camera::Category;
use serde::Serialize;

use crate::lock;

/// The features that the page has controls for, and may set.
pub const CONTROLS: [Feature; 8] = [
    Feature::Auto,
    Feature::Count,
    Feature::Deghost,
    Feature::Reference,
    Feature::Gain,
    Feature::Key,
    Feature::WhitePoint,
    Feature::Smoothing,
];
const NAMES: [Feature; 2] = [Feature::Model, Feature::UserName];

pub struct Link {
    pub control: Control,
    pilot: Mutex<Option<Pilot>>,
    readings: Mutex<Arc<Readings>>,
}

/// The camera's registers as they were last read.
#[derive(Serialize)]
pub struct Readings {
    /// As `hdrcam get` prints them.
    features: BTreeMap<&'static str, String>,
    counters: Vec<(&'static str, String)>,
    shutters: Vec<f64>,
    #[serde(skip)]
    pub replica: Replica,
}

impl Readings {
    fn new(camera: &Camera, replica: Replica) -> Result<Self, LinkError> {
        let is_counter = |key: &Key| key.feature().info().category == Category::Counters;
        let keys = CONTROLS.into_iter().chain(NAMES).map(Key::from);
        let keys: Vec<_> = keys.chain(Key::all().filter(is_counter)).collect();
        let values = keys.iter().zip(camera.get_all(&keys)?);
        let mut values = values.map(|(key, value)| (key.feature().name(), value.to_string()));
        Ok(Self {
            features: values.by_ref().take(CONTROLS.len() + NAMES.len()).collect(),
            counters: values.collect(),
            shutters: camera.shutters()?.iter().map(|shutter| shutter.seconds()).collect(),
            replica,
        })
    }
}

impl Link {
    pub fn open(address: &CameraAddress) -> Result<Self, LinkError> {
        let control = Camera::open(address)?.control()?;
        let readings = Readings::new(&control, Replica::new(&control)?)?;
        Ok(Self { control, pilot: Mutex::new(None), readings: Mutex::new(Arc::new(readings)) })
    }

    pub fn readings(&self) -> Arc<Readings> {
        lock(&self.readings).clone()
    }

    pub fn read_again(&self) -> Result<(), LinkError> {
        // With the pilot's lock, an older reading cannot take a newer one's place.
        let _one_at_a_time = lock(&self.pilot);
        let replica = self.readings().replica.refreshed(&self.control)?;
        let readings = Readings::new(&self.control, replica)?;
        *lock(&self.readings) = Arc::new(readings);
        Ok(())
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

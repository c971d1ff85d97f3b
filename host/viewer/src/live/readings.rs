//! The camera's registers as they were last read, and putting them back after it has restarted.

use std::collections::BTreeMap;

use hdrcam_link::{Camera, Control, Feature, Key, LinkError, Replica, Value};
use hdrcam_model::Shutter;
use hdrcam_protocol::camera::{AutoMode, Category};
use serde_json::json;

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

/// What tells one run of the camera from the next.
#[derive(Clone, Copy)]
pub struct Boot {
    milliseconds: u32,
    /// Only a reset clears it, so it shows one however long ago that was.
    stream_host: u32,
}

impl Boot {
    fn read(camera: &Camera) -> Result<Self, LinkError> {
        let [milliseconds, stream_host] = camera.read([Feature::Uptime, Feature::StreamHost])?;
        Ok(Self { milliseconds, stream_host })
    }

    pub fn is_after_restart(self, earlier: Self) -> bool {
        // The clock wraps after 49 days, which is no step back.
        let has_gone_back =
            (1..1 << 31).contains(&earlier.milliseconds.saturating_sub(self.milliseconds));
        has_gone_back || (earlier.stream_host != 0 && self.stream_host == 0)
    }
}

pub struct Readings {
    features: BTreeMap<Feature, Value>,
    counters: Vec<(&'static str, String)>,
    pub shutters: Vec<Shutter>,
    pub replica: Replica,
    pub boot: Boot,
    /// The camera's own exposure control is off only because the viewer runs it instead.
    pub is_stood_in_for: bool,
}

fn auto_on() -> Value {
    Value::decode(Feature::Auto.into(), &[AutoMode::Continuous as u32])
}

impl Readings {
    pub fn new(camera: &Camera, replica: Replica) -> Result<Self, LinkError> {
        let is_counter = |key: &Key| key.feature().info().category == Category::Counters;
        let keys = CONTROLS.into_iter().chain(NAMES).map(Key::from);
        let keys: Vec<_> = keys.chain(camera.keys()?.into_iter().filter(is_counter)).collect();
        let mut values = keys.iter().map(|key| key.feature()).zip(camera.get_all(&keys)?);
        Ok(Self {
            features: values.by_ref().take(CONTROLS.len() + NAMES.len()).collect(),
            counters: values.map(|(feature, value)| (feature.name(), value.to_string())).collect(),
            shutters: camera.shutters()?,
            replica,
            // Last, so that it shows a restart during any of the others.
            boot: Boot::read(camera)?,
            is_stood_in_for: false,
        })
    }

    pub fn is_auto(&self) -> bool {
        self.is_stood_in_for || self.features[&Feature::Auto] == auto_on()
    }

    /// Values are as `hdrcam get` prints them.
    pub fn describe(&self) -> serde_json::Value {
        let features = self.features.iter().map(|(name, value)| (name.name(), value.to_string()));
        let mut features: BTreeMap<_, _> = features.collect();
        features.extend(self.is_auto().then(|| (Feature::Auto.name(), auto_on().to_string())));
        let shutters = Vec::from_iter(self.shutters.iter().map(|shutter| shutter.seconds()));
        json!({"features": features, "counters": self.counters, "shutters": shutters})
    }

    /// Gives whether the camera has restarted since. It then gets these controls again, except
    /// those that another program has set meanwhile.
    pub fn put_back(&self, control: &Control, was_cut_short: bool) -> Result<bool, LinkError> {
        if !Boot::read(control)?.is_after_restart(self.boot) {
            if was_cut_short && self.is_stood_in_for {
                control.set(Feature::Auto, auto_on())?;
            }
            return Ok(false);
        }
        let (mut changes, capacity) = (control.changes(), control.capacity());
        for feature in CONTROLS {
            let unset = (0..feature.words()).map(|element| feature.power_up(element, capacity));
            // It may be a smaller camera now, which cannot take every value.
            match feature {
                _ if !unset.eq(control.words(feature)?) => {}
                Feature::Auto if self.is_auto() => {}
                Feature::Auto => _ = changes.shutters(&self.shutters),
                Feature::Count if control.get(Feature::Auto)? != auto_on() => {}
                _ => _ = changes.set(feature, self.features[&feature].clone()),
            }
        }
        control.apply(&changes).map(|_| true)
    }
}

//! A camera that can be read. Reading needs no control.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use hdrcam_protocol::camera::{Capacity, Feature, IDENTITY, VERSION, sensor};

use crate::channel::Channel;
use crate::{CameraAddress, Changes, Control, Key, LinkError, Value};

const LAST_IN_EVERY_CAMERA: Feature = Feature::DisplayUnderflows;

/// A link to a camera whose identity and version have been checked. Clones share the link.
#[derive(Clone)]
pub struct Camera {
    address: CameraAddress,
    capacity: Capacity,
    channel: Arc<Mutex<Channel>>,
    interrupt: Arc<AtomicBool>,
    /// Asked for once, since an older camera counts each feature that it refuses.
    keys: Arc<OnceLock<Vec<Key>>>,
}

impl Camera {
    /// Connects, or says within seconds why it cannot.
    pub fn open(address: &CameraAddress) -> Result<Self, LinkError> {
        let mut channel = Channel::open(address)?;
        let stranger = || LinkError::NotOurCamera(address.clone());
        let identity = match channel.read(&[Feature::Identity.address(0)]) {
            Err(LinkError::Refused { .. }) => return Err(stranger()),
            read => read?[0],
        };
        match identity as u8 {
            _ if identity >> 8 != IDENTITY >> 8 => return Err(stranger()),
            VERSION => {}
            found => return Err(LinkError::Version { address: address.clone(), found }),
        }
        let limits = [Feature::CountMax, Feature::WidthMax, Feature::HeightMax];
        let words = channel.read(&limits.map(|feature| feature.address(0)))?;
        let [exposures, width, height] = [0, 1, 2].map(|i| words[i] as usize);
        // Buffers are sized by these.
        let is_possible = (1..=sensor::SETS).contains(&exposures)
            && (sensor::LEAST_SIDE..=sensor::WIDTH).contains(&width)
            && (sensor::LEAST_SIDE..=sensor::HEIGHT).contains(&height);
        if !is_possible {
            return Err(stranger());
        }
        Ok(Self {
            address: address.clone(),
            capacity: Capacity { exposures, width, height },
            channel: Arc::new(Mutex::new(channel)),
            interrupt: Arc::default(),
            keys: Arc::default(),
        })
    }

    /// Where it is.
    pub fn address(&self) -> &CameraAddress {
        &self.address
    }

    /// Its limits.
    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    /// A flag for a signal handler or another thread. Once it is set, every wait for a frame ends
    /// with [`LinkError::Interrupted`]. Commands still work, so that the camera can be left tidy.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    /// The value of a feature, or of one entry of an array, in physical units.
    pub fn get(&self, key: impl Into<Key>) -> Result<Value, LinkError> {
        Ok(self.get_all(&[key.into()])?.remove(0))
    }

    /// Several values, in as few packets as hold them.
    pub fn get_all(&self, keys: &[Key]) -> Result<Vec<Value>, LinkError> {
        let addresses: Vec<_> = keys.iter().flat_map(|key| key.addresses()).collect();
        let mut words = self.channel().read(&addresses)?.into_iter();
        let value = |key: &Key| {
            let own: Vec<_> = words.by_ref().take(key.elements().len()).collect();
            Value::decode(*key, &own)
        };
        Ok(keys.iter().map(value).collect())
    }

    /// Every feature that has a value on this camera. One of an older release lacks the newest.
    pub fn keys(&self) -> Result<Vec<Key>, LinkError> {
        if let Some(keys) = self.keys.get() {
            return Ok(keys.clone());
        }
        let mut keys: Vec<_> = Key::all().collect();
        while let Some(last) = keys.last().filter(|key| key.feature() > LAST_IN_EVERY_CAMERA) {
            match self.read([last.feature()]) {
                Ok(_) => break,
                Err(LinkError::Refused { .. }) => keys.pop(),
                Err(error) => return Err(error),
            };
        }
        Ok(self.keys.get_or_init(|| keys).clone())
    }

    /// The first word of each of `features`.
    pub fn read<const N: usize>(&self, features: [Feature; N]) -> Result<[u32; N], LinkError> {
        let words = self.channel().read(&features.map(|feature| feature.address(0)))?;
        Ok(std::array::from_fn(|i| words[i]))
    }

    /// All the words of `feature`.
    pub fn words(&self, feature: Feature) -> Result<Vec<u32>, LinkError> {
        self.read_memory(feature.address(0), feature.words())
    }

    /// `count` words from any address, such as the GenICam XML's.
    pub fn read_memory(&self, address: u32, count: usize) -> Result<Vec<u32>, LinkError> {
        self.channel().read_memory(address, count)
    }

    /// An empty group of writes, which checks each against this camera's limits.
    pub fn changes(&self) -> Changes {
        Changes::new(self.capacity)
    }

    /// Takes control, which writing and streaming need, until the guard is dropped.
    pub fn control(&self) -> Result<Control, LinkError> {
        Control::take(self.clone())
    }

    pub(crate) fn channel(&self) -> MutexGuard<'_, Channel> {
        self.channel.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn check_interrupt(&self) -> Result<(), LinkError> {
        if self.interrupt.load(Ordering::Relaxed) { Err(LinkError::Interrupted) } else { Ok(()) }
    }
}

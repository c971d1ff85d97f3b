//! Holds the model's sensor back, so that a test sees the same delays on a busy machine.

use std::sync::{Condvar, Mutex};
use std::time::Duration;

/// The camera goes on without its host after this long. A lost packet is told of only then.
pub const PATIENCE: Duration = Duration::from_secs(20);

pub struct Gate {
    frames: Mutex<Frames>,
    moved: Condvar,
}

struct Frames {
    passed: u32,
    /// The last that may pass, unless all may.
    allowed: Option<u32>,
}

impl Gate {
    pub fn new(allowed: Option<u32>) -> Self {
        Self { frames: Mutex::new(Frames { passed: 0, allowed }), moved: Condvar::new() }
    }

    /// For the sensor: waits until frame `number` is allowed.
    pub fn pass(&self, number: u32) {
        let is_early = |frames: &mut Frames| frames.allowed.is_some_and(|last| number > last);
        let waited = self.moved.wait_timeout_while(self.frames.lock().unwrap(), PATIENCE, is_early);
        waited.unwrap().0.passed = number;
    }

    pub fn allow(&self, last: Option<u32>) {
        self.frames.lock().unwrap().allowed = last;
        self.moved.notify_all();
    }

    /// Stops the sensor, and gives the number of its last frame.
    pub fn hold(&self) -> u32 {
        let mut frames = self.frames.lock().unwrap();
        let last = frames.passed.max(frames.allowed.unwrap_or(0));
        *frames.allowed.insert(last)
    }
}

//! Exposure time.

/// How long a frame was exposed.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Shutter(f64);

/// A time that is not a possible exposure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("an exposure time of {0} s is outside 1 ns to 1,000,000 s")]
pub struct ShutterRangeError(pub f64);

impl Shutter {
    /// Accepts 1 ns to 10⁶ s.
    pub fn from_seconds(seconds: f64) -> Result<Self, ShutterRangeError> {
        if (1e-9..=1e6).contains(&seconds) {
            Ok(Self(seconds))
        } else {
            Err(ShutterRangeError(seconds))
        }
    }

    /// The time in seconds.
    pub fn seconds(self) -> f64 {
        self.0
    }
}

//! The map in other languages.

use super::Capacity;

/// The GenICam XML of a camera of `capacity`, as the zip file that the camera holds.
pub fn zipped_xml(capacity: Capacity) -> Vec<u8> {
    format!("{capacity:?}").into_bytes()
}

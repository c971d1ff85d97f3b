//! A name or a value that no camera, or not this one, takes.

use hdrcam_protocol::camera::sensor::{LONGEST_TICKS, SHORTEST_TICKS};

use super::{Key, printable};
use crate::shutters::seconds;

/// Why a feature cannot be found or set.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FeatureError {
    #[error("there is no feature `{}`", printable(name))]
    Unknown { name: String, similar: Vec<&'static str> },
    #[error("{feature} has no entry `{}`", printable(entry))]
    Entry { feature: &'static str, entry: String, entries: &'static [&'static str] },
    #[error("{0} is read-only")]
    ReadOnly(Key),
    #[error("{0} cannot be set: it lasts only while a program controls the camera")]
    Transient(Key),
    #[error("{key} cannot be `{}`\n  it takes {allowed}", printable(value))]
    Value { key: Key, value: String, allowed: String },
    #[error("{key} takes 1 to {most} values, not {count}")]
    Count { key: Key, count: usize, most: usize },
    #[error(
        "the sensor cannot expose for {0} s\n  its range is {shortest:.2} us to {longest:.3} s",
        shortest = 1e6 * seconds(SHORTEST_TICKS), longest = seconds(LONGEST_TICKS)
    )]
    Shutter(f64),
    #[error("this camera takes 1 to {most} exposures, not {count}")]
    Exposures { count: usize, most: usize },
}

impl FeatureError {
    /// What the user can do about it, where that is known.
    pub fn hint(&self) -> Option<String> {
        Some(match self {
            Self::Unknown { similar, .. } if similar.is_empty() => {
                "hdrcam get lists them all".into()
            }
            Self::Unknown { similar, .. } => format!("did you mean {}?", similar.join(" or ")),
            Self::Entry { entries: [], .. } => "it is no array, so give its name alone".into(),
            Self::Entry { entries, .. } => {
                format!("its entries are {}, or their numbers from 0", entries.join(", "))
            }
            Self::Transient(_) => "hdrcam capture and hdrcam record run the stream".into(),
            _ => return None,
        })
    }
}

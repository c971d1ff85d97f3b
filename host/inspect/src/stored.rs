//! JSON files that carry a version.

use std::path::Path;

use hdrcam_files::read_table;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::InspectError;

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u64,
    #[serde(flatten)]
    content: &'a T,
}

pub(crate) fn to_json(content: &impl Serialize) -> String {
    let stored = Versioned { version: VERSION, content };
    serde_json::to_string_pretty(&stored).expect("every key is a name") + "\n"
}

/// `kind` is what messages call the file.
pub(crate) fn read<T: DeserializeOwned>(
    path: &Path,
    kind: &'static str,
) -> Result<T, InspectError> {
    let refused = |cause: String| InspectError::Stored { path: path.into(), kind, cause };
    let value: Value = serde_json::from_str(&read_table(path, MAX_BYTES)?)
        .map_err(|error| refused(error.to_string()))?;
    match value.get("version") {
        Some(version) if version.as_f64() == Some(VERSION as f64) => {
            serde_json::from_value(value).map_err(|error| refused(error.to_string()))
        }
        Some(other) => Err(refused(format!("its version is {other}, and {VERSION} is known"))),
        None => Err(refused("it has no version".into())),
    }
}

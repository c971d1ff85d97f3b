//! The folder that a flow works in.

use crate::FlowError;
use serde::de::DeserializeOwned;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Tools run inside it and are given bare file names, since YoWASP's sandbox hides the real `/tmp`
/// and Yosys splits its commands at spaces.
pub struct WorkDir(PathBuf);

impl WorkDir {
    pub fn create(path: &Path) -> Result<Self, FlowError> {
        let created = fs::create_dir_all(path).and_then(|()| std::path::absolute(path));
        created.map(Self).map_err(|error| FlowError::file(path, error))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<(), FlowError> {
        fs::write(self.file(name), text).map_err(|error| FlowError::file(self.file(name), error))
    }

    /// Removes an earlier run's result, so that it cannot pass for this run's.
    pub fn discard(&self, name: &str) -> Result<(), FlowError> {
        match fs::remove_file(self.file(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(FlowError::file(self.file(name), error))
            }
            _ => Ok(()),
        }
    }
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, FlowError> {
    let bytes = fs::read(path).map_err(|error| FlowError::file(path, error))?;
    serde_json::from_slice(&bytes).map_err(|error| FlowError::file(path, error))
}

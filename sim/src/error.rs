//! What can go wrong in a simulation.

use std::io;
use std::path::PathBuf;

/// Why a simulation could not be built or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum SimError {
    #[error("{0} is not installed, and the rtl engine needs it")]
    MissingTool(&'static str),
    #[error("{tool} failed:\n{log}")]
    Build { tool: &'static str, log: String },
    #[error("cannot use {}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("cannot load the simulation: {0}")]
    Load(#[from] libloading::Error),
    #[error("the design stopped: no beat moved for {0} clocks")]
    Stuck(u64),
    #[error("the design changed or withdrew a beat that was waiting to be taken")]
    BrokenHandshake,
    #[error("the {stream} stream has a wrong tuser or tlast at beat {beat}")]
    Framing { stream: &'static str, beat: usize },
    #[error("the core refused an access to address {0:#06x}")]
    Refused(u16),
}

impl SimError {
    /// What the user can do about it.
    pub fn hint(&self) -> Option<String> {
        match self {
            Self::MissingTool(_) => Some(
                "sudo apt-get install verilator g++ make (macOS: brew install verilator); \
                 --engine model gives the same bits without them"
                    .into(),
            ),
            Self::Load(_) => Some("delete the file it names, and it will be built again".into()),
            _ => None,
        }
    }

    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |source| Self::Io { path: path.into(), source }
    }
}

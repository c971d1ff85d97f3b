//! Why a flow stopped.

use crate::{ClockTiming, Family, Tool};
use std::path::PathBuf;

/// Why synthesis or routing gave no result.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FlowError {
    #[error("{0} is not installed")]
    MissingTool(Tool),
    #[error("cannot run {} as {tool}\n  {reason}", program.display())]
    BrokenTool { tool: Tool, program: PathBuf, reason: String },
    #[error("{tool} failed\n  {}\n  its log is {}", last_lines.join("\n  "), log.display())]
    ToolFailed { tool: Tool, last_lines: Vec<String>, log: PathBuf },
    #[error("cannot use {}\n  {reason}", path.display())]
    File { path: PathBuf, reason: String },
    #[error("{0:?} is not a plain Verilog module name")]
    TopName(String),
    #[error("the {family} netlist holds a {cell} cell, whose size is not known")]
    UnknownCell { family: Family, cell: String },
    #[error("nextpnr cannot route for {0}")]
    Unroutable(Family),
    #[error("the design has no one-bit input named {0} to be its clock")]
    NoClock(String),
    #[error("port {0} is bidirectional, so no register can stand in for its pin")]
    Bidirectional(String),
    #[error("the design has {0} clocks, so no one frequency describes it")]
    ClockCount(usize),
    #[error("the constraints do not fit the design\n  {0}")]
    Constraints(#[from] hdrcam_bsp::PinoutError),
    #[error("the design needs {needed} {kind}, and the FPGA has {held}")]
    TooLarge { kind: &'static str, needed: f64, held: f64 },
    #[error(
        "clock {} misses timing: it reaches {:.1} MHz, for {:.1}\n  from {}\n  to {}",
        .0.clock, .0.fmax_mhz, .0.target_mhz, .0.critical_path.0, .0.critical_path.1
    )]
    Timing(Box<ClockTiming>),
    #[error("{tool} failed, with {status}")]
    LoaderFailed { tool: Tool, status: std::process::ExitStatus },
}

impl FlowError {
    /// What to do about it. For a missing tool, this is the command that installs it.
    pub fn hint(&self) -> Option<String> {
        match self {
            Self::MissingTool(tool) => Some(tool.install_line().to_owned()),
            Self::Timing(_) => Some("try another placement, with --seed".to_owned()),
            Self::TooLarge { .. } => {
                Some("ask for a smaller picture or fewer exposures".to_owned())
            }
            Self::LoaderFailed { .. } => {
                Some("check the board's power and its USB cable".to_owned())
            }
            Self::BrokenTool { tool, .. } => {
                Some(format!("set {} to a program that works", tool.variable()))
            }
            Self::UnknownCell { .. } => Some("add it to firmware/src/family.rs".to_owned()),
            Self::Unroutable(_) => Some(format!("synthesise for {} instead", Family::Ecp5)),
            _ => None,
        }
    }

    pub(crate) fn file(path: impl Into<PathBuf>, reason: impl ToString) -> Self {
        Self::File { path: path.into(), reason: reason.to_string() }
    }
}

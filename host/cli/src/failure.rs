//! Errors as the user sees them.

use std::fmt::Display;
use std::process::ExitCode;

use hdrcam_algorithms::calibration::CalibrationError;
use hdrcam_files::FileError;
use hdrcam_firmware::FlowError;
use hdrcam_link::LinkError;
use hdrcam_model::RecipeError;
use hdrcam_model::fixed::{JobError, ShapeError};
use hdrcam_sim::{Mismatch, SimError};
use hdrcam_viewer::Problem;

use crate::report::tell;

/// Why a command stopped, and what to do about it.
pub struct Failure {
    message: String,
    hint: Option<String>,
    is_wrong_call: bool,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), hint: None, is_wrong_call: false }
    }

    pub fn wrong_call(message: impl Display) -> Self {
        Self { is_wrong_call: true, ..Self::new(message) }
    }

    pub fn y4m_on_a_terminal() -> Self {
        Self::wrong_call("a terminal cannot show Y4M")
            .hint("pipe it to a player: -o - | ffplay -".to_owned())
    }

    pub fn auto_without_a_bracket() -> Self {
        Self::wrong_call("--response auto needs a bracket")
            .hint("hdrcam calibrate makes a file for --response".to_owned())
    }

    pub fn hint(self, hint: impl Into<Option<String>>) -> Self {
        let hint = hint.into();
        Self { hint, ..self }
    }

    pub fn print(self) -> ExitCode {
        tell("error", self.message);
        if let Some(hint) = self.hint {
            tell("hint", hint);
        }
        ExitCode::from(if self.is_wrong_call { 2 } else { 1 })
    }
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        Self::new(failure.message).hint(failure.hint)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self { is_wrong_call: error.is_usage(), ..Self::new(&error).hint(error.hint()) }
    }
}

impl From<LinkError> for Failure {
    fn from(error: LinkError) -> Self {
        Self { is_wrong_call: error.is_usage(), ..Self::new(&error).hint(error.hint()) }
    }
}

impl From<SimError> for Failure {
    fn from(error: SimError) -> Self {
        Self::new(&error).hint(error.hint())
    }
}

impl From<FlowError> for Failure {
    fn from(error: FlowError) -> Self {
        Self::new(&error).hint(error.hint())
    }
}

impl From<Mismatch> for Failure {
    fn from(mismatch: Mismatch) -> Self {
        Self::new(format!("the RTL differs from the model\n  {mismatch}"))
    }
}

impl From<CalibrationError> for Failure {
    fn from(error: CalibrationError) -> Self {
        let hint = "shoot a still scene with dark and bright parts, at three or more times one or two stops apart";
        Self::new(format!("the bracket is too poor to calibrate\n  {error}")).hint(hint.to_owned())
    }
}

impl From<RecipeError> for Failure {
    fn from(error: RecipeError) -> Self {
        Self::wrong_call(error)
    }
}

impl From<ShapeError> for Failure {
    fn from(error: ShapeError) -> Self {
        Self::wrong_call(error)
    }
}

impl From<JobError> for Failure {
    fn from(error: JobError) -> Self {
        match error {
            JobError::Recipe(error) => error.into(),
            _ => Self::new(error).hint("--engine float has no such limit".to_owned()),
        }
    }
}

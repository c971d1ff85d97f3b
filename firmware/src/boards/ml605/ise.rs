//! Runs ISE, through the script that `generate` also writes.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::boards::Project;
use crate::installed::search_path;
use crate::work_dir::WorkDir;
use crate::{FlowError, Tool};

const SCRIPT: &str = "build.sh";

pub fn script(name: &str, has_mig: bool) -> (String, String) {
    let text = include_str!("build.sh").replace("@NAME@", name);
    (SCRIPT.to_owned(), text.replace("@HAS_MIG@", if has_mig { "yes" } else { "no" }))
}

/// Builds an ML605 `project` in `out_dir`, and gives its bitstream; or none if ISE is not there.
pub fn run_ise(project: &Project, out_dir: &Path) -> Result<Option<PathBuf>, FlowError> {
    let dir = WorkDir::create(out_dir)?;
    project.files.iter().try_for_each(|(name, text)| dir.write(name, text))?;
    let ise = match Tool::Ise.find() {
        Err(FlowError::MissingTool(_)) => return Ok(None),
        found => found?,
    };
    ise.logged(Command::new("sh").arg(SCRIPT).env("PATH", search_path(&[&ise])), &dir, "ise.log")?;
    Ok(Some(out_dir.join(format!("{}.bit", project.module.name))))
}

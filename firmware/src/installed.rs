//! Runs an outside program.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::work_dir::WorkDir;
use crate::{FlowError, Tool};

/// The most lines of a log that an error quotes.
const QUOTED_LINES: usize = 5;

/// A tool that has been found.
pub struct Installed {
    pub tool: Tool,
    pub program: PathBuf,
    pub version: String,
}

impl Installed {
    /// Runs in `dir`, with all that it prints going to the file `log` there.
    pub fn run(&self, dir: &WorkDir, arguments: &[&str], log: &str) -> Result<(), FlowError> {
        self.logged(self.command().args(arguments), dir, log)
    }

    /// The tool, with its own folder first on `PATH`, where it finds the programs that it calls.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env("PATH", search_path(&[self]));
        command
    }

    /// The program `name` that comes with this one, in the same folder and with the same prefix.
    pub fn companion(&self, name: &str) -> Result<Self, FlowError> {
        let own = self.program.file_name().unwrap_or_default().to_string_lossy();
        let program = self.program.with_file_name(own.replace(&self.tool.to_string(), name));
        if program == self.program || !program.is_file() {
            return Err(self.broken(io::Error::other(format!("{name} is not beside it"))));
        }
        Ok(Self { tool: self.tool, program, version: name.to_owned() })
    }

    /// As [`Self::run`], for a `command` that is the tool or calls it.
    pub fn logged(&self, command: &mut Command, dir: &WorkDir, log: &str) -> Result<(), FlowError> {
        let log = dir.file(log);
        let streams = File::create(&log).and_then(|file| Ok((file.try_clone()?, file)));
        let (stdout, stderr) = streams.map_err(|error| FlowError::file(&log, error))?;
        command.current_dir(dir.path()).stdin(Stdio::null()).stdout(stdout).stderr(stderr);
        let status = command.status().map_err(|error| self.broken(error))?;
        if status.success() {
            return Ok(());
        }
        let text = fs::read(&log).unwrap_or_default();
        let last_lines = last_errors(&String::from_utf8_lossy(&text), &status.to_string());
        Err(FlowError::ToolFailed { tool: self.tool, last_lines, log })
    }

    /// Runs with a short `input`, and all that it prints going to standard error.
    pub fn run_aloud(&self, arguments: &[PathBuf], input: &str) -> Result<(), FlowError> {
        let run = || {
            let mut command = self.command();
            let mut child =
                command.args(arguments).stdin(Stdio::piped()).stdout(io::stderr()).spawn()?;
            // If it ends without reading, its status says why.
            child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
            child.wait()
        };
        let status = run().map_err(|error| self.broken(error))?;
        if status.success() {
            Ok(())
        } else {
            Err(FlowError::LoaderFailed { tool: self.tool, status })
        }
    }

    fn broken(&self, error: io::Error) -> FlowError {
        let (tool, program) = (self.tool, self.program.clone());
        FlowError::BrokenTool { tool, program, reason: error.to_string() }
    }
}

/// `PATH`, after the folders of `tools`.
pub fn search_path(tools: &[&Installed]) -> OsString {
    let usual = env::var_os("PATH").unwrap_or_default();
    let own = tools.iter().filter_map(|tool| tool.program.parent()).map(PathBuf::from);
    env::join_paths(own.chain(env::split_paths(&usual))).unwrap_or(usual)
}

/// The log's last errors; after a crash, which leaves none, its last lines and the exit status.
fn last_errors(log: &str, status: &str) -> Vec<String> {
    let lines = log.lines().map(str::trim).filter(|line| !line.is_empty());
    let mut quoted: Vec<&str> = lines.clone().filter(|line| line.contains("ERROR")).collect();
    if quoted.is_empty() {
        quoted = lines.chain([status]).collect();
    }
    let first = quoted.len().saturating_sub(QUOTED_LINES);
    quoted[first..].iter().map(|&line| line.to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_quotes_its_errors_or_else_how_the_log_ends() {
        let log = "Info: packing\nERROR: no room\n1 error\n";
        assert_eq!(last_errors(log, "exit status: 1"), ["ERROR: no room"]);
        let crash = last_errors("1\n2\n3\n\n4\n5\n", "signal: 9");
        assert_eq!(crash, ["2", "3", "4", "5", "signal: 9"]);
    }
}

//! What a command says.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use crate::failure::Failure;

/// A command's result, for people and for programs.
pub struct Report {
    pub text: String,
    pub json: serde_json::Value,
}

impl Report {
    /// Adds the files that the command wrote.
    pub fn with_outputs(mut self, paths: &[PathBuf]) -> Self {
        let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        self.text.extend(names.iter().map(|name| format!("wrote {name}\n")));
        self.json["outputs"] = names.into();
        self
    }

    /// For a command whose standard output holds something else.
    pub fn nothing() -> Self {
        Self { text: String::new(), json: serde_json::Value::Null }
    }

    pub fn rendered(self, as_json: bool) -> String {
        if as_json && !self.json.is_null() { format!("{}\n", self.json) } else { self.text }
    }

    pub fn print(self, as_json: bool) -> Result<(), Failure> {
        match io::stdout().write_all(self.rendered(as_json).as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::new(format!("cannot print the result: {error}")))
            }
            _ => Ok(()),
        }
    }
}

/// A line on standard error, which is never worth failing for.
pub fn tell(label: &str, message: impl Display) {
    writeln!(io::stderr(), "{label}: {message}").ok();
}

//! What a command says.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hdrcam_algorithms::still::Event;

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

/// Warns if the frame after the `last` of a series exists, since players would go on to it.
pub fn warn_of_leftovers(last: &Path, next: &Path) {
    if next != last && next.exists() {
        tell("warning", format!("{} is left from an earlier recording", next.display()));
    }
}

/// A line on the frames that flickered, if any did.
pub fn flicker_text(frames: &[u64]) -> String {
    let runs = frames.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    });
    let runs = runs.collect::<Vec<_>>().join(", ");
    if frames.is_empty() { runs } else { format!("removed flicker from frames {runs}\n") }
}

/// The live line on standard error. Where that is no terminal, it is a new line now and then.
pub struct Status {
    is_terminal: bool,
    shown: Instant,
    warnings: usize,
}

impl Status {
    /// Warnings past this many are only counted.
    const MOST_WARNINGS: usize = 20;

    pub fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), shown: Instant::now(), warnings: 0 }
    }

    pub fn warn(&mut self, message: impl Display) {
        self.warnings += 1;
        if self.warnings <= Self::MOST_WARNINGS {
            self.clear();
            let more =
                if self.warnings == Self::MOST_WARNINGS { "; more are only counted" } else { "" };
            tell("warning", format!("{message}{more}"));
        }
    }

    /// Says at once on a terminal that a step has begun.
    pub fn step(&mut self, name: &str) {
        if self.is_terminal {
            self.clear();
            write!(io::stderr(), "{name}...").ok();
        } else {
            self.show(|| format!("{name}..."));
        }
    }

    pub fn event(&mut self, event: Event) {
        match event {
            Event::Step(name) => self.step(name),
            Event::Warning(message) => self.warn(message),
            Event::Note(message) => {
                self.clear();
                tell("note", message);
            }
        }
    }

    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.shown.elapsed() >= Duration::from_millis(if self.is_terminal { 200 } else { 2000 })
        {
            self.clear();
            self.shown = Instant::now();
            write!(io::stderr(), "{}{}", line(), if self.is_terminal { "" } else { "\n" }).ok();
        }
    }

    fn clear(&self) {
        if self.is_terminal {
            write!(io::stderr(), "\r\x1b[K").ok();
        }
    }
}

impl Drop for Status {
    fn drop(&mut self) {
        self.clear();
    }
}

//! A bracket, to compare merges of and to retouch.

mod area;
mod brush;
mod call;
mod dropped;
mod export;
mod pane;
mod routes;
mod tile;
mod work;

use std::path::PathBuf;
use std::sync::Mutex;

use hdrcam_algorithms::still::{Ghosts, Mask, Prepared};
use hdrcam_algorithms::tone::Look;
use hdrcam_files::FileError;
use serde_json::Value;

use crate::{Problem, lock};
pub use call::Call;
use dropped::Dropped;
pub use routes::routes;
use work::Work;

/// Each pixel takes about 80 bytes with three exposures.
const MOST_PIXELS: usize = 64_000_000;

/// A bracket as `hdrcam merge` has it just before merging.
pub struct Opened {
    /// Registered, with its response and noise.
    pub prepared: Prepared,
    /// The ghost remover that was asked for.
    pub ghosts: Ghosts,
    /// The tone mapping that was.
    pub look: Look,
    /// From the files' colours to sRGB's.
    pub matrix: Option<[[f64; 3]; 3]>,
    /// A mask to go on from.
    pub mask: Option<Mask>,
    /// What was decided for the user, or may be wrong.
    pub notes: Vec<String>,
}

impl Opened {
    /// Refuses a bracket that is too large to hold several merges of.
    pub fn check(&self) -> Result<(), String> {
        let (width, height) = self.prepared.bracket.size();
        if width * height > MOST_PIXELS {
            let most = MOST_PIXELS / 1_000_000;
            return Err(format!(
                "the bracket is {width}x{height}, and the viewer takes at most {most} megapixels"
            ));
        }
        Ok(())
    }
}

/// The program around the viewer. It alone knows what the flags of `hdrcam merge` mean, so an
/// export and its command cannot drift apart.
pub trait Host: Send + Sync {
    /// Reads and prepares a bracket as the `call` would.
    fn open(&self, call: &Call) -> Result<Opened, Problem>;
    /// Hears of the shell `command` that reproduces an export.
    fn exported(&self, command: &str);
}

pub struct Studio {
    host: Box<dyn Host>,
    folder: PathBuf,
    work: Mutex<Option<Work>>,
    /// Files from the page, until they open.
    dropped: Mutex<Option<Dropped>>,
}

impl Studio {
    pub fn new(host: Box<dyn Host>, folder: PathBuf, first: Option<(Call, Opened)>) -> Self {
        let work = Mutex::new(first.map(|(call, opened)| Work::new(call, opened, None)));
        Self { host, folder, work, dropped: Mutex::new(None) }
    }

    pub fn rescue(&self) -> Result<Option<PathBuf>, FileError> {
        lock(&self.work).as_ref().map_or(Ok(None), |work| work.rescue(&self.folder))
    }

    fn with<T>(&self, task: impl FnOnce(&mut Work) -> Result<T, Problem>) -> Result<T, Problem> {
        task(lock(&self.work).as_mut().ok_or_else(|| Problem::new("no bracket is open"))?)
    }

    fn open(&self, call: &Call) -> Result<Opened, Problem> {
        let opened = self.host.open(call)?;
        opened.check().map_err(Problem::new)?;
        Ok(opened)
    }

    /// If they do not open, they are kept for another try, and so is the bracket before them.
    fn open_dropped(&self, details: dropped::Details) -> Result<Value, Problem> {
        let mut dropped = lock(&self.dropped);
        let files = dropped.as_ref().ok_or_else(|| Problem::new("no files were dropped"))?;
        let opened = files.call(details).and_then(|call| Ok((self.open(&call)?, call)));
        let (opened, call) = opened.map_err(|problem| problem.without(&files.prefix()))?;
        Ok(lock(&self.work).insert(Work::new(call, opened, dropped.take())).describe())
    }

    /// The frames are registered on the reference, so they are read again.
    fn set_reference(&self, reference: usize) -> Result<Value, Problem> {
        self.with(|work| {
            let mut call = work.call.clone();
            call.set("reference", reference);
            let opened = self.open(&call)?;
            work.replace(call, opened)?;
            Ok(work.describe())
        })
    }
}

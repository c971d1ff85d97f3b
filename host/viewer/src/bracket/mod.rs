//! A bracket, to compare merges of and to retouch.

mod area;
mod brush;
mod call;
mod dropped;
mod export;
mod layout;
mod pane;
mod panes;
mod prepare;
mod routes;
mod tile;
mod tray;
mod work;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use axum::http::StatusCode;
use hdrcam_algorithms::still::{Ghosts, Mask, Prepared};
use hdrcam_algorithms::tone::Look;
use hdrcam_files::FileError;
use serde::Deserialize;
use serde_json::Value;

use crate::notices::Notices;
use crate::{Problem, lock};
pub use call::Call;
use panes::Panes;
use prepare::Preparation;
pub use routes::routes;
use tray::{Details, Tray};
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
    /// The values that `--align` takes, for the page to choose from. The first is what
    /// [`open`](Self::open) uses for a call that has none.
    fn alignments(&self) -> Vec<String> {
        Vec::new()
    }
    /// Hears of what the viewer did unasked, such as saving strokes that would have been lost.
    fn noted(&self, _text: &str) {}
    /// Hears of a failure that no request was waiting for, such as a recording's.
    fn failed(&self, _text: &str) {}
}

/// What the page that asks is showing. A program that leaves it out gets whatever is open.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Seen {
    bracket: Option<String>,
    revision: u64,
}

/// Its locks are taken in the order of its fields.
pub struct Studio {
    /// Files from the page, until they open. Whoever opens, prepares or exports holds it.
    tray: Mutex<Tray>,
    /// Held while a picture is made.
    panes: Mutex<Option<Panes>>,
    /// Never held for long.
    work: Mutex<Option<Work>>,
    host: Arc<dyn Host>,
    alignments: Vec<String>,
    notices: Arc<Notices>,
    folder: PathBuf,
}

impl Studio {
    pub fn new(
        host: Arc<dyn Host>,
        notices: Arc<Notices>,
        folder: PathBuf,
        first: Option<(Call, Opened)>,
    ) -> Self {
        let work = Mutex::new(first.map(|(call, opened)| Work::new(call, opened, None)));
        let (tray, panes, alignments) = (Mutex::default(), Mutex::default(), host.alignments());
        Self { tray, panes, work, host, alignments, notices, folder }
    }

    pub fn rescue(&self) -> Result<Option<PathBuf>, FileError> {
        let _any_export_ends = lock(&self.tray);
        lock(&self.work).as_ref().map_or(Ok(None), |work| work.rescue(&self.folder))
    }

    /// None if no bracket is open.
    pub fn describe(&self, seen: &Seen) -> Option<Value> {
        lock(&self.work).as_ref().map(|work| work.describe(seen, &self.alignments))
    }

    /// Refuses a page that shows another bracket.
    fn with<T>(
        &self,
        seen: &Seen,
        task: impl FnOnce(&mut Work) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let mut work = lock(&self.work);
        if seen.bracket.is_some() && seen.bracket.as_ref() != work.as_ref().map(|work| &work.id) {
            let problem = Problem::new("that was meant for a bracket which is no longer open");
            return Err(problem.status(StatusCode::CONFLICT));
        }
        task(work.as_mut().ok_or_else(|| Problem::new("no bracket is open"))?)
    }

    /// Makes a `change`, and describes the outcome.
    fn change(
        &self,
        seen: &Seen,
        change: impl FnOnce(&mut Work) -> Result<(), Problem>,
    ) -> Result<Value, Problem> {
        self.with(seen, |work| change(work).map(|()| work.describe(seen, &self.alignments)))
    }

    fn with_panes<T>(
        &self,
        seen: &Seen,
        task: impl FnOnce(&mut Panes) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let mut held = lock(&self.panes);
        let panes = self.with(seen, |work| Ok(Panes::caught_up(&mut held, work)))?;
        let result = task(panes);
        lock(&self.work).iter_mut().for_each(|work| work.reach = panes.reach());
        result
    }

    fn open(&self, call: &Call) -> Result<Opened, Problem> {
        let opened = self.host.open(call)?;
        opened.check().map_err(Problem::new)?;
        Ok(opened)
    }

    /// If they do not open, they are kept for another try, and so is the bracket before them.
    fn open_dropped(&self, seen: &Seen, details: &Details) -> Result<Value, Problem> {
        let mut tray = lock(&self.tray);
        self.open_tray(&mut tray, seen, details).map_err(|problem| tray.tidied(problem))
    }

    fn open_tray(&self, tray: &mut Tray, seen: &Seen, details: &Details) -> Result<Value, Problem> {
        let contents = tray.contents()?;
        let prefix = tray.files.as_ref().map(|files| files.prefix()).unwrap_or_default();
        if contents.images.is_empty() {
            let names = lock(&self.work).as_ref().map(Work::file_names).unwrap_or_default();
            let times = contents.times_for_open(&names)?;
            let times = times.iter().map(|time| time.seconds().to_string()).enumerate().collect();
            let described = self.reopen(seen, &Preparation { times, ..Preparation::default() })?;
            contents.notices().iter().for_each(|n| self.notices.note(n.replace(&prefix, "")));
            tray.files = None;
            return Ok(described);
        }
        let explain = |problem| contents.for_the_page(problem, details);
        let (call, notes) = contents.call(details).map_err(explain)?;
        let mut opened = self.open(&call).map_err(explain)?;
        opened.notes = opened.notes.iter().chain(&notes).map(|n| n.replace(&prefix, "")).collect();

        let mut work = lock(&self.work);
        if let Some(mask) = work.as_ref().map_or(Ok(None), |old| old.rescue(&self.folder))? {
            let mask = mask.display();
            self.notices.note(format!(
                "Another bracket was opened, and the strokes on the last are saved. To go on with \
                 them, give its files to hdrcam view with --mask {mask}"
            ));
        }
        let revision = work.as_ref().map_or(0, |old| old.revision + 1);
        let new = work.insert(Work::new(call, opened, tray.files.take()));
        new.revision = revision;
        Ok(new.describe(seen, &self.alignments))
    }

    fn prepare(&self, seen: &Seen, wanted: &Preparation) -> Result<Value, Problem> {
        let _keeps_the_bracket = lock(&self.tray);
        self.reopen(seen, wanted)
    }

    fn reopen(&self, seen: &Seen, wanted: &Preparation) -> Result<Value, Problem> {
        let (call, prefix) = self.with(seen, |work| {
            let prefix = work.dropped.as_ref().map(|files| files.prefix()).unwrap_or_default();
            Ok((work.call_for(wanted, &self.alignments)?, prefix))
        })?;
        let mut opened = self.open(&call).map_err(|problem| problem.without(&prefix))?;
        opened.notes.iter_mut().for_each(|note| *note = note.replace(&prefix, ""));
        self.change(seen, |work| work.replace(call, opened))
    }
}

//! An open bracket and all that the user has done to it. Pages only show this.

use std::collections::VecDeque;
use std::sync::Arc;

use hdrcam_algorithms::exposure_colour;
use hdrcam_algorithms::still::{Ghosts, Prepared};
use hdrcam_algorithms::tone::Operator;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::area::Area;
use super::brush::{Painting, Stroke};
use super::dropped::Dropped;
use super::layout::Layout;
use super::pane::filled;
use super::prepare::file_order;
use super::{Call, Opened, Seen};
use crate::Problem;
use crate::state::unique_name;

/// A page that is more revisions behind than this fetches more than it needs.
const REVISIONS_KEPT: usize = 256;
/// The pages whose edits are known when they come again.
const PAGES_KEPT: usize = 64;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edit {
    Begin(Stroke),
    Continue(Stroke),
    Undo,
    Redo,
}

/// Edits that may have come before: a page that is closing sends all that it has no answer to.
#[derive(Deserialize)]
pub struct Batch {
    page: u64,
    /// How many edits that page made before these.
    before: usize,
    edits: Vec<Edit>,
}

pub struct Work {
    /// It stays while the files do.
    pub id: String,
    /// It grows with every change, and from one bracket to the next.
    pub revision: u64,
    pub call: Call,
    pub opened: Arc<Opened>,
    /// The number of each file's exposure, in the order of the files, if that is known.
    pub order: Option<Vec<usize>>,
    /// The files, if they came from the page and no export has kept them yet.
    pub dropped: Option<Arc<Dropped>>,
    pub painting: Painting,
    /// Where the mask has changed since the panes copied it.
    pub stale: Area,
    /// How far from a stroke the panes may change.
    pub reach: usize,
    layout: Layout,
    /// What makes the last export again.
    command: Option<String>,
    /// What each revision changed of the pictures.
    touched: VecDeque<(u64, Area)>,
    /// How many of each page's edits have been made.
    pages: VecDeque<(u64, usize)>,
}

impl Work {
    pub fn new(mut call: Call, mut opened: Opened, dropped: Option<Dropped>) -> Self {
        call.remove("mask");
        let blank = filled(opened.prepared.bracket.size(), None);
        Self {
            id: unique_name(),
            revision: 0,
            order: file_order(&call, &opened),
            call,
            dropped: dropped.map(Arc::new),
            painting: Painting::new(opened.mask.take().unwrap_or(blank)),
            stale: Area::default(),
            reach: 0,
            layout: Layout::new(&opened),
            opened: Arc::new(opened),
            command: None,
            touched: VecDeque::new(),
            pages: VecDeque::new(),
        }
    }

    /// Takes the same files, prepared another way. Each stroke stays with its file.
    pub fn replace(&mut self, call: Call, opened: Opened) -> Result<(), Problem> {
        let count = |opened: &Opened| opened.prepared.bracket.exposures().len();
        if count(&opened) != count(&self.opened) {
            return Err(Problem::new("the bracket has other files now than when it was opened"));
        }
        let (size, mask) = (opened.prepared.bracket.size(), &self.painting.mask);
        if size != mask.size() {
            if mask.pixels().iter().any(Option::is_some) {
                return Err(Problem::new(
                    "that changes the picture's size, and the mask would not fit",
                ));
            }
            self.painting = Painting::new(filled(size, None));
        }
        let order = file_order(&call, &opened);
        if let Some((old, new)) = self.order.as_ref().zip(order.as_ref()).filter(|o| o.0 != o.1) {
            let mut numbers = vec![0; old.len()];
            old.iter().zip(new).for_each(|(&old, &new)| numbers[old] = new as u8);
            self.painting.renumber(&numbers);
            self.layout.renumber(&numbers);
        }
        (self.call, self.opened, self.order) = (call, Arc::new(opened), order);
        self.stale = Area::default();
        self.revise(Area::whole(size));
        Ok(())
    }

    /// All that a page shows, and the area that has changed since what it has `seen`.
    pub fn describe(&self, seen: &Seen, alignments: &[String]) -> Value {
        let Opened { prepared: Prepared { bracket, recipe, .. }, ghosts, look, notes, .. } =
            &*self.opened;
        let count = bracket.exposures().len();
        let exposures = bracket.exposures().iter().enumerate().map(|(k, exposure)| {
            json!({"name": exposure.name, "seconds": exposure.shutter.seconds(), "colour": exposure_colour(k, count)})
        });
        let unseen = self.touched.iter().filter(|own| own.0 > seen.revision);
        let touched = unseen.fold(Area::default(), |all, own| all.joined(&own.1));
        let align = match self.call.value("shifts") {
            Some(_) => Some("by hand".into()),
            None => self.call.value("align").map(str::to_lowercase),
        };
        json!({
            "id": self.id,
            "revision": self.revision,
            "touched": (!touched.is_empty()).then(|| touched.sides()),
            "size": bracket.size(),
            "exposures": exposures.collect::<Value>(),
            "order": self.order,
            "reference": recipe.reference,
            "align": align.as_ref().or(alignments.first()),
            "alignments": alignments,
            "removers": Ghosts::ALL.map(Ghosts::name),
            "operators": Operator::ALL.map(Operator::name),
            "source": ghosts.name(),
            "operator": look.operator.name(),
            "key": look.tone.key,
            "layout": self.layout,
            "notes": Vec::from_iter(notes.iter().map(|note| for_the_page(note))),
            "history": self.painting.history(),
            "command": self.command,
        })
    }

    /// Gives the area of the pictures that may have changed.
    pub fn edit(&mut self, edit: Edit) -> Result<Option<Area>, Problem> {
        let count = self.opened.prepared.bracket.exposures().len();
        let area = match edit {
            Edit::Begin(stroke) => Some(self.painting.add(stroke, false, count)?),
            Edit::Continue(stroke) => Some(self.painting.add(stroke, true, count)?),
            Edit::Undo => self.painting.undo(),
            Edit::Redo => self.painting.redo(),
        };
        Ok(area.map(|area| {
            self.stale = self.stale.joined(&area);
            self.revise(area.clone());
            area.grown(self.reach, self.painting.mask.size())
        }))
    }

    /// Makes those that are new. One that is refused does not hold up the rest.
    pub fn edit_all(&mut self, Batch { page, before, edits }: Batch) -> Result<(), Problem> {
        let known = self.pages.iter().position(|own| own.0 == page);
        let made = known.and_then(|i| self.pages.remove(i)).map_or(0, |own| own.1);
        self.pages.truncate(PAGES_KEPT - 1);
        self.pages.push_front((page, made.max(before.saturating_add(edits.len()))));
        let new = edits.into_iter().skip(made.saturating_sub(before));
        Vec::from_iter(new.map(|edit| self.edit(edit))).into_iter().try_for_each(|r| r.map(drop))
    }

    pub fn arrange(&mut self, changes: Map<String, Value>) -> Result<(), Problem> {
        self.layout = self.layout.changed(changes, &self.opened)?;
        self.revision += 1;
        Ok(())
    }

    /// An export has the painting's `version`, and has measured its pane's tones again.
    pub fn mark_exported(&mut self, version: u64, command: String) {
        self.painting.mark_saved(version);
        self.command = Some(command);
        self.revise(Area::whole(self.painting.mask.size()));
    }

    fn revise(&mut self, touched: Area) {
        self.revision += 1;
        self.touched.push_back((self.revision, touched));
        if self.touched.len() > REVISIONS_KEPT
            && let Some((_, oldest)) = self.touched.pop_front()
        {
            self.touched[0].1 = self.touched[0].1.joined(&oldest);
        }
    }
}

/// A page has fields where the command line has `--times`.
fn for_the_page(note: &str) -> String {
    let Some(flag) = note.find("--times") else { return note.into() };
    let facts = note[..flag].rfind(['\n', ';']).map_or(note, |end| &note[..end]);
    format!("{facts}; to correct the times, type each beside its file, or drop a list")
}

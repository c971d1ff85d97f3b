//! An open bracket, its mask, and its two panes.

use hdrcam_algorithms::exposure_colour;
use hdrcam_algorithms::still::{Ghosts, Prepared, error_map};
use hdrcam_algorithms::tone::{Look, Operator};
use hdrcam_model::{Image, Srgb8};
use serde::Deserialize;
use serde_json::{Value, json};

use super::area::Area;
use super::brush::{Painting, Stroke};
use super::dropped::Dropped;
use super::pane::{Choice, Pane, Source, filled};
use super::tile::{Overlays, Tile};
use super::{Call, Opened};
use crate::Problem;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edit {
    Begin(Stroke),
    Continue(Stroke),
    Undo,
    Redo,
}

pub struct Work {
    pub call: Call,
    pub opened: Opened,
    /// The files, if they came from the page and no export has kept them yet.
    pub dropped: Option<Dropped>,
    pub painting: Painting,
    panes: [Option<Pane>; 2],
    errors: Option<Image<bool>>,
}

impl Work {
    pub fn new(mut call: Call, mut opened: Opened, dropped: Option<Dropped>) -> Self {
        call.remove("mask");
        let blank = filled(opened.prepared.bracket.size(), None);
        let painting = Painting::new(opened.mask.take().unwrap_or(blank));
        Self { call, opened, dropped, painting, panes: [None, None], errors: None }
    }

    /// Takes the same files, prepared another way. The strokes stay.
    pub fn replace(&mut self, call: Call, opened: Opened) -> Result<(), Problem> {
        let (size, mask) = (opened.prepared.bracket.size(), &self.painting.mask);
        if size != mask.size() {
            if mask.pixels().iter().any(Option::is_some) {
                return Err(Problem::new(
                    "that changes the picture's size, and the mask would not fit",
                ));
            }
            self.painting = Painting::new(filled(size, None));
        }
        (self.call, self.opened, self.panes, self.errors) = (call, opened, [None, None], None);
        Ok(())
    }

    pub fn describe(&self) -> Value {
        let Opened { prepared: Prepared { bracket, recipe, .. }, ghosts, look, notes, .. } =
            &self.opened;
        let count = bracket.exposures().len();
        let exposures = bracket.exposures().iter().enumerate().map(|(k, exposure)| {
            json!({"name": exposure.name, "seconds": exposure.shutter.seconds(), "colour": exposure_colour(k, count)})
        });
        json!({
            "size": bracket.size(),
            "exposures": exposures.collect::<Value>(),
            "reference": recipe.reference,
            "removers": Ghosts::ALL.map(Ghosts::name),
            "operators": Operator::ALL.map(Operator::name),
            "source": ghosts.name(),
            "operator": look.operator.name(),
            "key": look.tone.key,
            "notes": notes,
            "history": self.painting.history(),
        })
    }

    /// Gives the area that the page must ask for again.
    pub fn edit(&mut self, edit: Edit) -> Result<Value, Problem> {
        let count = self.opened.prepared.bracket.exposures().len();
        let area = match edit {
            Edit::Begin(stroke) => Some(self.painting.add(stroke, false, count)?),
            Edit::Continue(stroke) => Some(self.painting.add(stroke, true, count)?),
            Edit::Undo => self.painting.undo(),
            Edit::Redo => self.painting.redo(),
        };
        let area = area.map(|area| {
            self.panes.iter_mut().flatten().for_each(|pane| pane.touch(&area));
            let reach = self.panes.iter().flatten().map(Pane::reach).max().unwrap_or(0);
            let Area { columns, rows } = area.grown(reach, self.painting.mask.size());
            json!({"left": columns.start, "top": rows.start, "right": columns.end, "bottom": rows.end})
        });
        Ok(json!({"area": area, "history": self.painting.history()}))
    }

    pub fn tile(&mut self, side: Side, choice: &Choice, tile: &Tile) -> Result<Srgb8, Problem> {
        tile.check(self.painting.mask.size())?;
        let (source, look) = choice.read(&self.opened)?;
        self.update(side, source, look, false)?;
        let Prepared { bracket, recipe, .. } = &self.opened.prepared;
        if tile.errors && self.errors.is_none() {
            self.errors = Some(error_map(bracket, recipe));
        }
        let errors = self.errors.as_ref().filter(|_| tile.errors);
        let overlays =
            Overlays { errors, mask: &self.painting.mask, count: bracket.exposures().len() };
        Ok(tile.cut(&self.pane(side).picture, &overlays))
    }

    /// Brings a pane up to date. One that is `exact` is tone-mapped by its statistics with every
    /// stroke, as the command line's is.
    pub fn update(
        &mut self,
        side: Side,
        source: Source,
        look: Look,
        is_exact: bool,
    ) -> Result<(), Problem> {
        let kept = self.panes[side as usize].take().filter(|pane| pane.source == source);
        let other = self.panes[1 - side as usize].as_ref();
        let mut pane = kept.map_or_else(|| Pane::new(source, &self.opened, other), Ok)?;
        if is_exact {
            pane.unfit();
        }
        pane.update(&self.opened, &self.painting.mask, look);
        self.panes[side as usize] = Some(pane);
        Ok(())
    }

    pub fn pane(&self, side: Side) -> &Pane {
        self.panes[side as usize].as_ref().expect("it has been updated")
    }
}

//! The pictures that are made of a [`Work`]. They have their own copy of its mask, so that strokes
//! are taken while a merge runs.

use std::sync::Arc;

use hdrcam_algorithms::still::{Mask, Prepared, error_map};
use hdrcam_algorithms::tone::Look;
use hdrcam_model::{Image, Srgb8};

use super::Opened;
use super::layout::Side;
use super::pane::{Choice, Pane, Source};
use super::tile::{Overlays, Tile};
use super::work::Work;
use crate::Problem;

pub struct Panes {
    pub opened: Arc<Opened>,
    pub mask: Mask,
    /// The painting's, when the mask was copied.
    pub version: u64,
    panes: [Option<Pane>; 2],
    errors: Option<Image<bool>>,
}

impl Panes {
    /// Gives `held` the strokes that it lacks, or replaces it if it shows something else.
    pub fn caught_up<'a>(held: &'a mut Option<Self>, work: &mut Work) -> &'a mut Self {
        let (stale, mask) = (std::mem::take(&mut work.stale), &work.painting.mask);
        held.take_if(|own| !Arc::ptr_eq(&own.opened, &work.opened));
        let own = held.get_or_insert_with(|| Self {
            opened: work.opened.clone(),
            mask: mask.clone(),
            version: 0,
            panes: [None, None],
            errors: None,
        });
        for span in stale.spans(mask.width()) {
            own.mask.pixels_mut()[span.clone()].copy_from_slice(&mask.pixels()[span]);
        }
        own.panes.iter_mut().flatten().for_each(|pane| pane.touch(&stale));
        own.version = work.painting.version();
        own
    }

    /// How far from a stroke either picture may change.
    pub fn reach(&self) -> usize {
        self.panes.iter().flatten().map(Pane::reach).max().unwrap_or(0)
    }

    pub fn tile(&mut self, side: Side, choice: &Choice, tile: &Tile) -> Result<Srgb8, Problem> {
        tile.check(self.mask.size())?;
        let (source, look) = choice.read(&self.opened)?;
        self.update(side, source, look, false)?;
        let Prepared { bracket, recipe, .. } = &self.opened.prepared;
        if tile.errors && self.errors.is_none() {
            self.errors = Some(error_map(bracket, recipe));
        }
        let errors = self.errors.as_ref().filter(|_| tile.errors);
        let overlays = Overlays { errors, mask: &self.mask, count: bracket.exposures().len() };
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
        pane.update(&self.opened, &self.mask, look);
        self.panes[side as usize] = Some(pane);
        Ok(())
    }

    pub fn pane(&self, side: Side) -> &Pane {
        self.panes[side as usize].as_ref().expect("it has been updated")
    }
}

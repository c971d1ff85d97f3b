//! One merge at full size, of which only the rows that a stroke touched are made again.

use std::ops::Range;
use std::sync::Arc;

use hdrcam_algorithms::still::{self, Blend, Ghosts, Mask, Prepared, Retoucher};
use hdrcam_algorithms::tone::{Look, Operator, ToneMapper};
use hdrcam_model::{Image, Radiance, Srgb8, Tone};
use serde::Deserialize;

use super::Opened;
use crate::Problem;

/// What a pane shows, in the words of the command line.
#[derive(Clone, Deserialize)]
pub struct Choice {
    /// A ghost remover, or the number of an exposure.
    source: String,
    operator: String,
    key: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Merge(Ghosts),
    /// As the brush would paint it.
    Exposure(u8),
}

impl Choice {
    pub fn read(&self, opened: &Opened) -> Result<(Source, Look), Problem> {
        let count = opened.prepared.bracket.exposures().len();
        let merge = Ghosts::ALL.into_iter().find(|ghosts| ghosts.name() == self.source);
        let exposure = self.source.parse().ok().filter(|&k| usize::from(k) < count);
        let source = merge.map(Source::Merge).or(exposure.map(Source::Exposure));
        let operator = Operator::ALL.into_iter().find(|own| own.name() == self.operator);
        let unknown = || Problem::new("there is no such ghost remover, exposure or tone mapper");
        let (source, operator) = source.zip(operator).ok_or_else(unknown)?;
        let tone = Tone { key: self.key, ..opened.look.tone };
        tone.check()?;
        Ok((source, Look { operator, tone, ..opened.look }))
    }
}

pub struct Pane {
    pub source: Source,
    /// Before the mask and the files' matrix. Panes of one source share it.
    untouched: Arc<Radiance>,
    pub blend: Blend,
    /// The rows that are older than the mask.
    stale: Range<usize>,
    /// Strokes are painted by the statistics of the image before them, so that they leave no seam.
    fitted: Option<(Look, ToneMapper)>,
    pub picture: Srgb8,
}

impl Pane {
    pub fn new(source: Source, opened: &Opened, other: Option<&Self>) -> Result<Self, Problem> {
        let Prepared { bracket, recipe, .. } = &opened.prepared;
        let (width, height) = bracket.size();
        let blank = || Blend {
            radiance: filled(bracket.size(), [0.0; 3]),
            dominant: filled(bracket.size(), 0),
        };
        let untouched = match (other.filter(|other| other.source == source), source) {
            (Some(other), _) => other.untouched.clone(),
            (_, Source::Merge(ghosts)) => {
                Arc::new(still::merge(bracket, recipe, ghosts, None)?.radiance)
            }
            (_, Source::Exposure(k)) => {
                let (mask, mut blend) = (filled(bracket.size(), Some(k)), blank());
                Retoucher::new(bracket, recipe).apply(&mask, 0..height, &mut blend);
                Arc::new(blend.radiance)
            }
        };
        let picture = filled((width, height), [0; 3]);
        Ok(Self { source, untouched, blend: blank(), stale: 0..height, fitted: None, picture })
    }

    /// Notes that the mask has changed in `rows`.
    pub fn touch(&mut self, rows: Range<usize>) {
        if self.stale.is_empty() {
            self.stale = rows;
        } else if !rows.is_empty() {
            self.stale = self.stale.start.min(rows.start)..self.stale.end.max(rows.end);
        }
    }

    /// Makes the next update read the statistics of the image as it is then.
    pub fn unfit(&mut self) {
        self.fitted = None;
    }

    /// How far from a stroke the picture may change.
    pub fn reach(&self) -> usize {
        self.fitted.as_ref().map_or(0, |(_, mapper)| mapper.reach())
    }

    pub fn update(&mut self, opened: &Opened, mask: &Mask, look: Look) {
        let (rows, (width, height)) = (std::mem::take(&mut self.stale), mask.size());
        let pixels = rows.start * width..rows.end * width;
        self.blend.radiance.pixels_mut()[pixels.clone()]
            .copy_from_slice(&self.untouched.pixels()[pixels.clone()]);
        let is_masked = matches!(self.source, Source::Merge(_));
        if is_masked && mask.pixels()[pixels.clone()].iter().any(Option::is_some) {
            let Prepared { bracket, recipe, .. } = &opened.prepared;
            Retoucher::new(bracket, recipe).apply(mask, rows.clone(), &mut self.blend);
        }
        if let Some(matrix) = &opened.matrix {
            still::convert_colours(&mut self.blend.radiance.pixels_mut()[pixels], matrix);
        }

        let radiance = &self.blend.radiance;
        match &self.fitted {
            Some((own, _)) if *own == look && rows.is_empty() => {}
            Some((own, mapper)) if *own == look => {
                let rows = rows.start.saturating_sub(mapper.reach())
                    ..height.min(rows.end + mapper.reach());
                mapper.paint(radiance, rows, &mut self.picture);
            }
            _ => {
                let (_, mapper) = self.fitted.insert((look, ToneMapper::new(radiance, &look)));
                mapper.paint(radiance, 0..height, &mut self.picture);
            }
        }
    }
}

pub fn filled<P: Clone>((width, height): (usize, usize), pixel: P) -> Image<P> {
    Image::new(width, height, vec![pixel; width * height])
}

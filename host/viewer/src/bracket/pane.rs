//! One merge at full size, of which only what a stroke touched is made again.

use std::sync::Arc;

use hdrcam_algorithms::still::{self, Blend, Ghosts, Mask, Prepared, Retoucher};
use hdrcam_algorithms::tone::{Look, Operator, ToneMapper};
use hdrcam_model::{Image, Radiance, Srgb8, Tone};
use serde::Deserialize;

use super::Opened;
use super::area::Area;
use crate::Problem;

/// What a pane shows, in the words of the command line.
#[derive(Clone, Deserialize)]
pub struct Choice {
    /// A ghost remover, or the number of an exposure.
    pub source: String,
    pub operator: String,
    pub key: f64,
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
    /// What is older than the mask.
    stale: Area,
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
        Ok(Self {
            source,
            untouched,
            blend: blank(),
            stale: Area::whole((width, height)),
            fitted: None,
            picture,
        })
    }

    /// Notes that the mask has changed in `area`.
    pub fn touch(&mut self, area: &Area) {
        self.stale = self.stale.joined(area);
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
        let stale = std::mem::take(&mut self.stale);
        self.retouch(opened, mask, &stale);
        let (mapper, area) = match self.fitted.take().filter(|fitted| fitted.0 == look) {
            Some((_, mapper)) if stale.is_empty() => (mapper, stale),
            Some((_, mapper)) => {
                let area = stale.grown(mapper.reach(), mask.size());
                (mapper, area)
            }
            None => (ToneMapper::new(&self.blend.radiance, &look), Area::whole(mask.size())),
        };
        if !area.is_empty() {
            mapper.paint_within(&self.blend.radiance, area.columns, area.rows, &mut self.picture);
        }
        self.fitted = Some((look, mapper));
    }

    fn retouch(&mut self, opened: &Opened, mask: &Mask, area: &Area) {
        let spans = || area.spans(mask.width());
        for span in spans() {
            let pixels = &mut self.blend.radiance.pixels_mut()[span.clone()];
            pixels.copy_from_slice(&self.untouched.pixels()[span]);
        }
        let is_painted = || spans().any(|span| mask.pixels()[span].iter().any(Option::is_some));
        if matches!(self.source, Source::Merge(_)) && is_painted() {
            let (Prepared { bracket, recipe, .. }, Area { columns, rows }) =
                (&opened.prepared, area.clone());
            Retoucher::new(bracket, recipe).apply_within(mask, columns, rows, &mut self.blend);
        }
        if let Some(matrix) = &opened.matrix {
            for span in spans() {
                still::convert_colours(&mut self.blend.radiance.pixels_mut()[span], matrix);
            }
        }
    }
}

pub fn filled<P: Clone>((width, height): (usize, usize), pixel: P) -> Image<P> {
    Image::new(width, height, vec![pixel; width * height])
}

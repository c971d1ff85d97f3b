//! Takes a band of rows through the stages.

use std::ops::Range;

use super::response::{self, Readings};
use super::source::Source;
use super::statistics::Luminances;
use super::strip::{STRIP, Strip, choose, strip};
use super::{Core, blend, tone, weights};
use crate::Deghost;
use crate::fixed::Shape;
use crate::fixed::format::{ABSENT_COST, RADIUS};
use crate::golden::{HdrPixel, PerExposure};

/// Fills `hdr` and `display`, which are whole rows from row `top` on.
#[inline(always)]
pub fn run(core: &Core, top: usize, hdr: &mut [HdrPixel], display: &mut [[u8; 3]]) -> Luminances {
    let width = core.settings.width;
    let mut line = Line::new(core);
    let mut luminances = Luminances::NONE;
    for (y, (hdr, display)) in (top..).zip(hdr.chunks_mut(width).zip(display.chunks_mut(width))) {
        line.read(y);
        for (i, (hdr, display)) in hdr.chunks_mut(STRIP).zip(display.chunks_mut(STRIP)).enumerate()
        {
            let blend::Blended { radiance, dominant } = &line.merge(i);
            for (x, pixel) in (0..STRIP).zip(hdr) {
                let radiance =
                    [radiance[0][x] as u16, radiance[1][x] as u16, radiance[2][x] as u16];
                *pixel = HdrPixel { radiance, dominant: dominant[x] as u8 };
            }
            let luminance = tone::luminance(radiance, core);
            luminances.count(&luminance, display.len());
            tone::display(&tone::tone(radiance, &luminance, core), core, display);
        }
    }
    luminances
}

/// What the exposures say about one row. All of it is read first, since a penalty reaches
/// into the next strip.
struct Line<'a> {
    core: &'a Core<'a>,
    sources: Vec<Source<'a>>,
    /// For each strip, those of the exposures in use.
    readings: Vec<Vec<Readings>>,
    /// The columns that each exposure has in this row.
    present: PerExposure<Range<usize>>,
    /// For each pair that has penalties, with [`RADIUS`] zeros to either side.
    disagreements: Vec<Vec<i16>>,
}

impl<'a> Line<'a> {
    fn new(core: &'a Core) -> Self {
        let settings = core.settings;
        let (count, strips) = (settings.count, settings.width.div_ceil(STRIP));
        let source = |k: usize| Source::new(&core.frames[k], settings.patterns[k]);
        let pairs = if settings.deghost == Deghost::Adaptive { count - 1 } else { 0 };
        Self {
            core,
            sources: (0..count).map(source).collect(),
            readings: vec![vec![Readings::ZERO; count]; strips],
            present: Default::default(),
            disagreements: vec![vec![0; strips * STRIP + 2 * RADIUS]; pairs],
        }
    }

    #[inline(always)]
    fn read(&mut self, y: usize) {
        let Core { settings, windows, tables, bits, .. } = self.core;
        for (k, source) in self.sources.iter_mut().enumerate() {
            source.seek(y);
            let columns = windows[k].columns.start..windows[k].columns.end.min(settings.width);
            self.present[k] = if windows[k].rows.contains(&y) { columns } else { 0..0 };
        }
        for (start, readings) in (0..).step_by(STRIP).zip(&mut self.readings) {
            for (k, (reading, source)) in readings.iter_mut().zip(&self.sources).enumerate() {
                let colours = source.colours(start, y, settings.levels, *bits);
                reading.read(&colours, settings.offsets[k], tables);
            }
            for (k, line) in self.disagreements.iter_mut().enumerate() {
                let (shorter, longer) = (&self.present[k], &self.present[k + 1]);
                let both = shorter.start.max(longer.start)..shorter.end.min(longer.end);
                let both = Strip::inside(&both, start);
                let pixels = response::disagreement(&readings[k], &readings[k + 1], &both);
                line[RADIUS + start..][..STRIP].copy_from_slice(&*pixels);
            }
        }
    }

    /// Merges strip `i` of the row last read.
    #[inline(always)]
    fn merge(&self, i: usize) -> blend::Blended {
        let (readings, start) = (&self.readings[i], i * STRIP);
        let mut costs = [Strip::ZERO; Shape::MAX_EXPOSURES];
        let costs = &mut costs[..readings.len()];
        for (k, cost) in costs.iter_mut().enumerate() {
            let own = weights::costs(k, readings, self.core);
            let present = Strip::inside(&self.present[k], start);
            *cost = strip!(|x| choose(present[x], own[x], ABSENT_COST as i16));
        }
        let reference = self.core.settings.reference_in_use();
        for (k, line) in self.disagreements.iter().enumerate() {
            let penalties = response::penalties(&line[start..]);
            let beyond = if k < reference { &mut costs[..=k] } else { &mut costs[k + 1..] };
            for cost in beyond {
                for x in 0..STRIP {
                    cost[x] = cost[x].wrapping_add(penalties[x]);
                }
            }
        }
        blend::blend(readings, costs, self.core)
    }
}

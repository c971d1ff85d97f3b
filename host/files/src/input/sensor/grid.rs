//! A sensor's codes, before any level is applied.

use std::ops::Range;

use rayon::prelude::*;

use super::Correction;

/// Rows of samples, with a pixel's planes together.
pub(in crate::input) struct Grid {
    pub width: usize,
    pub height: usize,
    pub planes: usize,
    pub samples: Vec<u16>,
}

impl Grid {
    pub fn row(&self, y: usize) -> &[u16] {
        &self.samples[y * self.width * self.planes..][..self.width * self.planes]
    }

    pub fn cropped(self, [columns, rows]: [Range<usize>; 2]) -> Self {
        if (columns.len(), rows.len()) == (self.width, self.height) {
            return self;
        }
        let span = columns.start * self.planes..columns.end * self.planes;
        let parts: Vec<_> = rows.clone().map(|y| &self.row(y)[span.clone()]).collect();
        Self { width: columns.len(), height: rows.len(), samples: parts.concat(), ..self }
    }

    /// Looks each code up, unless `table` is empty. Those past its end take its last entry.
    pub fn linearise(&mut self, table: &[f64]) {
        if let Some(last) = table.len().checked_sub(1) {
            let samples = self.samples.par_iter_mut();
            samples.for_each(|code| *code = table[last.min(usize::from(*code))] as u16);
        }
    }

    /// Applies corrections that speak of the codes themselves.
    pub fn correct(&mut self, corrections: &[Correction]) {
        if corrections.is_empty() {
            return;
        }
        let size = (self.width, self.height);
        self.samples.par_chunks_mut(self.width * self.planes).enumerate().for_each(|(y, row)| {
            let mut values: Vec<f32> = row.iter().map(|&code| code.into()).collect();
            corrections.iter().for_each(|own| own.apply(&mut values, y, size, u16::MAX.into()));
            row.iter_mut().zip(values).for_each(|(code, value)| *code = (value + 0.5) as u16);
        });
    }
}

/// Pixels that a file says are bad.
pub(in crate::input) enum Defects {
    /// Those with this code.
    Code(u16),
    /// Those within these columns and rows.
    Areas(Vec<[Range<usize>; 2]>),
}

impl Defects {
    /// How many pixels of the same colour a good neighbour is looked for among, each way.
    const REACH: usize = 8;

    /// Replaces each by the mean of the nearest good pixels, which lie `step` apart in a colour.
    pub fn mend(&self, grid: &mut Grid, step: usize) {
        let Grid { width, height, planes, .. } = *grid;
        let is_bad = self.marks(grid);
        let ways = [(-1, 0), (1, 0), (0, -1), (0, 1)];
        for pixel in (0..width * height).filter(|&pixel| is_bad[pixel]) {
            let at = |(dx, dy): (isize, isize), distance: usize| {
                let x = (pixel % width).checked_add_signed(dx * distance as isize)?;
                let y = (pixel / width).checked_add_signed(dy * distance as isize)?;
                (x < width && y < height).then_some(y * width + x)
            };
            let nearest =
                |way| (1..=Self::REACH).map_while(|n| at(way, n * step)).find(|&i| !is_bad[i]);
            let good: Vec<_> = ways.into_iter().filter_map(nearest).collect();
            for plane in (0..planes).filter(|_| !good.is_empty()) {
                let codes = good.iter().map(|i| usize::from(grid.samples[i * planes + plane]));
                let mean = (codes.sum::<usize>() + good.len() / 2) / good.len();
                grid.samples[pixel * planes + plane] = mean as u16;
            }
        }
    }

    fn marks(&self, &Grid { width, height, planes, ref samples }: &Grid) -> Vec<bool> {
        match self {
            Self::Code(bad) => samples.chunks(planes).map(|pixel| pixel.contains(bad)).collect(),
            Self::Areas(areas) => {
                let mut marks = vec![false; width * height];
                let within = |span: &Range<usize>, side: usize| span.start..span.end.min(side);
                let rows = areas.iter().flat_map(|[columns, rows]| {
                    let columns = within(columns, width);
                    let rows = within(rows, if columns.is_empty() { 0 } else { height });
                    rows.map(move |y| y * width + columns.start..y * width + columns.end)
                });
                // Areas that cover more than the image does are no list of defects.
                rows.flatten().take(marks.len()).for_each(|pixel| marks[pixel] = true);
                marks
            }
        }
    }
}

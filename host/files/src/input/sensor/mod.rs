//! A camera's raw file, which says what its codes mean, and how it becomes a frame.
//!
//! A frame's codes run from 0 at black to 65,535 at white, so that files with different levels
//! make one bracket.

mod clipping;
mod correction;
mod grid;
mod series;

use std::ops::Range;

use hdrcam_model::{BayerPattern, Frame, Image, Levels};
use rayon::prelude::*;

use super::Colour;
pub(super) use correction::{Axis, Change, Correction, GainMap, Region};
pub(super) use grid::{Defects, Grid};
pub(super) use series::{GivenLevels, Shot, early_white, share_orientation};

/// Corrections may carry one sample in this many past white before it matters.
const OVERFLOW_RARITY: usize = 10_000;

/// The black level, as the sum of a repeating pattern and of a term for each column and row.
pub(super) struct Black {
    /// The pattern's width and height.
    pub period: (usize, usize),
    /// One for each of its samples, or one for all.
    pub cells: Vec<f32>,
    /// Empty where they are all zero.
    pub columns: Vec<f32>,
    /// The same.
    pub rows: Vec<f32>,
}

impl Black {
    pub fn even(level: f32) -> Self {
        Self { period: (1, 1), cells: vec![level], columns: Vec::new(), rows: Vec::new() }
    }

    fn highest(&self) -> f32 {
        let most = |terms: &Vec<f32>| terms.iter().copied().reduce(f32::max).unwrap_or(0.0);
        [&self.cells, &self.columns, &self.rows].into_iter().map(most).sum()
    }

    /// The level of each sample in row `y` of `grid`.
    fn of_row(&self, y: usize, grid: &Grid) -> Vec<f32> {
        let length = self.cells.len() / self.period.1;
        let cells = &self.cells[y % self.period.1 * length..][..length];
        let of_row = self.rows.get(y).copied().unwrap_or(0.0);
        let mut levels: Vec<_> =
            cells.iter().cycle().take(grid.width * grid.planes).map(|cell| cell + of_row).collect();
        for (pixel, of_column) in levels.chunks_mut(grid.planes).zip(&self.columns) {
            pixel.iter_mut().for_each(|level| *level += of_column);
        }
        levels
    }
}

pub(super) struct SensorImage {
    /// The pixels that see light, with codes in proportion to it.
    pub grid: Grid,
    pub pattern: Option<BayerPattern>,
    pub black: Black,
    /// The lowest clipped code.
    pub white: f32,
    /// For signals from 0 at black to 1 at white.
    pub corrections: Vec<Correction>,
    /// The columns and rows that are shown.
    pub crop: [Range<usize>; 2],
    pub colour: Colour,
    pub notices: Vec<String>,
}

impl SensorImage {
    pub fn levels(&self) -> Levels {
        Levels { black: self.black.highest().round() as u16, white: self.white as u16 }
    }

    /// How far past white the corrections carry light that the sensor did not clip; else 1.
    pub fn overflow(&self) -> f32 {
        if self.corrections.is_empty() {
            return 1.0;
        }
        let of_row = |y| {
            let over = self.signals(y).into_iter().filter(|s| *s > 1.0 && s.is_finite());
            over.fold((0, 1.0), |(count, most), signal| (count + 1, signal.max(most)))
        };
        let rows = self.crop[1].clone().into_par_iter().map(of_row);
        let (count, most) = rows.reduce(|| (0, 1.0), |a, b| (a.0 + b.0, a.1.max(b.1)));
        if count > self.grid.samples.len() / OVERFLOW_RARITY { most } else { 1.0 }
    }

    /// The frame whose white is a signal of `top`.
    pub fn frame(&self, top: f32) -> Frame {
        let [columns, rows] = &self.crop;
        let (width, height, scale) = (columns.len(), rows.len(), f32::from(u16::MAX) / top);
        let codes = |y: usize| -> Vec<u16> {
            self.signals(rows.start + y)
                .iter()
                .map(|signal| (signal * scale + 0.5) as u16)
                .collect()
        };
        if self.grid.planes == 3 {
            return Frame::Rgb(Image::from_rows(width, height, |y| codes(y).as_chunks().0.into()));
        }
        let grey = Image::from_rows(width, height, codes);
        match self.pattern {
            Some(pattern) => {
                let phase = pattern as usize ^ (columns.start % 2) ^ (rows.start % 2 * 2);
                Frame::Bayer(grey, BayerPattern::ALL[phase])
            }
            None => Frame::Mono(grey),
        }
    }

    /// Whether its codes are not yet in proportion to light, so that the largest need not be clipped.
    fn has_curve(&self) -> bool {
        self.corrections.iter().any(Correction::is_curve)
    }

    /// The shown part of row `y`. A clipped sample is infinite, so that no gain makes light of it.
    fn signals(&self, y: usize) -> Vec<f32> {
        let Grid { width, height, planes, .. } = self.grid;
        let (codes, mut row) = (self.grid.row(y), self.black.of_row(y, &self.grid));
        let scale = 1.0 / (self.white - self.black.highest());
        for (value, &code) in row.iter_mut().zip(codes) {
            *value = ((f32::from(code) - *value) * scale).clamp(0.0, 1.0);
        }
        self.corrections.iter().for_each(|own| own.apply(&mut row, y, (width, height), 1.0));
        if !self.has_curve() {
            for (value, &code) in row.iter_mut().zip(codes) {
                *value = if f32::from(code) < self.white { *value } else { f32::INFINITY };
            }
        }
        row.truncate(self.crop[0].end * planes);
        row.drain(..self.crop[0].start * planes);
        row
    }
}

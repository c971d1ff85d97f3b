//! The changes to its samples that a raw file asks for, such as a lens's shading.

use std::ops::Range;

use hdrcam_model::BayerPattern;

/// The samples that a change applies to.
pub(in crate::input) struct Region {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    pub planes: Range<usize>,
    /// Across and down. Steps of 2 pick one colour of a mosaic.
    pub steps: [usize; 2],
}

impl Region {
    pub const ALL: Self =
        Self { columns: 0..usize::MAX, rows: 0..usize::MAX, planes: 0..usize::MAX, steps: [1; 2] };
}

#[derive(Clone, Copy)]
pub(in crate::input) enum Axis {
    Columns,
    Rows,
}

pub(in crate::input) enum Change {
    Gains(GainMap),
    /// A gain of 1 plus these terms in r², r⁴ and so on, where the furthest corner is at r = 1.
    /// The centre is in parts of the width and the height.
    Vignette {
        terms: [f32; 5],
        centre: [f32; 2],
    },
    /// From 16-bit codes to the same.
    Table(Vec<u16>),
    /// Its constant comes first.
    Polynomial(Vec<f32>),
    /// One for each row or column of the region.
    Offsets(Axis, Vec<f32>),
    /// The same.
    Factors(Axis, Vec<f32>),
}

/// Gains on a coarse grid. Each pair is across and down, and places are parts of the image's sides.
pub(in crate::input) struct GainMap {
    pub points: [usize; 2],
    pub origin: [f32; 2],
    pub spacing: [f32; 2],
    pub planes: usize,
    pub gains: Vec<f32>,
}

impl GainMap {
    /// The two points on `axis` that `place` lies between, and how far it is from the first.
    fn between(&self, axis: usize, place: f32) -> (usize, usize, f32) {
        let last = self.points[axis] - 1;
        let index = ((place - self.origin[axis]) / self.spacing[axis]).max(0.0).min(last as f32);
        let first = (index as usize).min(last);
        (first, (first + 1).min(last), index - first as f32)
    }

    fn at(&self, place: [f32; 2], plane: usize) -> f32 {
        let (left, right, across) = self.between(0, place[0]);
        let (top, bottom, down) = self.between(1, place[1]);
        let point = |x: usize, y: usize| {
            self.gains[(y * self.points[0] + x) * self.planes + plane.min(self.planes - 1)]
        };
        let row = |y| point(left, y) + across * (point(right, y) - point(left, y));
        row(top) + down * (row(bottom) - row(top))
    }
}

pub(in crate::input) struct Correction {
    region: Region,
    change: Change,
    /// With it, a sample's plane is its colour.
    mosaic: Option<BayerPattern>,
}

impl Correction {
    pub fn new(region: Region, change: Change) -> Self {
        Self { region, change, mosaic: None }
    }

    /// Makes a correction that is meant for the debayered image fit its mosaic.
    pub fn by_colour(self, mosaic: Option<BayerPattern>) -> Self {
        Self { mosaic, ..self }
    }

    /// Whether it decides what the largest code means, as in a lossy DNG.
    pub fn is_curve(&self) -> bool {
        matches!(self.change, Change::Table(_) | Change::Polynomial(_))
    }

    /// Changes row `y` of an image of `size`, in which `full` stands for the largest code.
    pub fn apply(&self, row: &mut [f32], y: usize, size: (usize, usize), full: f32) {
        let Region { columns, rows, planes, steps } = &self.region;
        if !rows.contains(&y) || !(y - rows.start).is_multiple_of(steps[1]) {
            return;
        }
        let (stored, sides) = (row.len() / size.0, [size.0 as f32, size.1 as f32]);
        let code_step = full / f32::from(u16::MAX);
        for (column, x) in (columns.start..columns.end.min(size.0)).step_by(steps[0]).enumerate() {
            let place = [(x as f32 + 0.5) / sides[0], (y as f32 + 0.5) / sides[1]];
            let along = |axis, values: &[f32]| match axis {
                Axis::Columns => values.get(column).copied(),
                Axis::Rows => values.get((y - rows.start) / steps[1]).copied(),
            };
            for (plane, value) in row[x * stored..][..stored].iter_mut().enumerate() {
                let plane = self.mosaic.map_or(plane, |pattern| pattern.channel_at(x, y));
                if !planes.contains(&plane) {
                    continue;
                }
                let changed = match &self.change {
                    Change::Gains(map) => *value * map.at(place, plane),
                    Change::Vignette { terms, centre } => {
                        let square = |offset: [f32; 2]| {
                            (offset[0] * sides[0]).powi(2) + (offset[1] * sides[1]).powi(2)
                        };
                        let radius = square([place[0] - centre[0], place[1] - centre[1]])
                            / square(centre.map(|part| part.max(1.0 - part)));
                        *value * (1.0 + radius * polynomial(terms, radius))
                    }
                    Change::Table(table) => {
                        let code = ((*value / code_step + 0.5) as usize).min(table.len() - 1);
                        f32::from(table[code]) * code_step
                    }
                    Change::Polynomial(terms) => polynomial(terms, *value),
                    Change::Offsets(axis, all) => *value + along(*axis, all).unwrap_or(0.0),
                    Change::Factors(axis, all) => *value * along(*axis, all).unwrap_or(1.0),
                };
                *value = changed.max(0.0);
            }
        }
    }
}

fn polynomial(terms: &[f32], x: f32) -> f32 {
    terms.iter().rfold(0.0, |sum, term| sum * x + term)
}

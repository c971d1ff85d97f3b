//! From code values to log radiance, a row at a time, with each channel in a plane of its own.

use std::array::from_fn;
use std::ops::Range;

use hdrcam_model::curves::Curves;
use hdrcam_model::{Bracket, Frame, InputKind, Recipe};
use rayon::prelude::*;

use super::debayer::Debayer;
use crate::vector::{rounded, vectorised};

/// The debayer's results are exact sixteenths of a code.
const MOST_STEPS_PER_CODE: u16 = 16;

/// One row of one exposure.
pub(super) struct Row {
    /// The column that it begins at.
    left: usize,
    /// log2 of signal over seconds.
    pub log: [Vec<f32>; 3],
    pub strictness: [Vec<f32>; 3],
    /// 0 in every channel where a clipped sample went into the debayer.
    pub headroom: [Vec<f32>; 3],
    /// Each channel's place in [`Reader::curves`].
    pub steps: [Vec<u16>; 3],
    /// That of the brightest, or the last if it is clipped in that way.
    pub brightest: Vec<u16>,
    entries: Vec<Entry>,
    debayer: Debayer,
}

/// A step's curves in one word, since looking them up is the one thing that takes no vectors.
/// From the top: 24 bits of strictness, 16 of headroom and 24 of log signal.
#[derive(Clone, Copy, Default)]
struct Entry(u64);

impl Entry {
    const STRICTNESS_STEPS: f32 = 65_536.0;
    const HEADROOM_STEPS: f32 = 32_768.0;
    /// Down to 128 stops below white.
    const STOP_STEPS: f32 = -131_072.0;

    fn new(curves: &Curves) -> Self {
        let field =
            |value: f64, steps: f32| ((value * f64::from(steps)).round() as u64).min(0xff_ffff);
        // Only a clipped code has none.
        let headroom = (curves.headroom * f64::from(Self::HEADROOM_STEPS)).ceil() as u64;
        let strictness = field(curves.strictness, Self::STRICTNESS_STEPS);
        Self(strictness << 40 | headroom << 24 | field(curves.log_signal, Self::STOP_STEPS))
    }

    #[inline(always)]
    fn curves(self) -> [f32; 3] {
        let field = |shift: u32, mask: i32| ((self.0 >> shift) as i32 & mask) as f32;
        [
            field(0, 0xff_ffff) / Self::STOP_STEPS,
            field(40, 0xff_ffff) / Self::STRICTNESS_STEPS,
            field(24, 0xffff) / Self::HEADROOM_STEPS,
        ]
    }
}

impl Row {
    #[inline(always)]
    pub fn is_clipped(&self, x: usize) -> bool {
        (self.headroom[0][x] == 0.0) | (self.headroom[1][x] == 0.0) | (self.headroom[2][x] == 0.0)
    }
}

pub(super) struct Reader<'a> {
    pub bracket: &'a Bracket,
    pub recipe: &'a Recipe,
    /// At evenly spaced steps from black to white.
    pub curves: Vec<Curves>,
    entries: Vec<Entry>,
    steps_per_code: u16,
}

impl<'a> Reader<'a> {
    pub fn new(bracket: &'a Bracket, recipe: &'a Recipe) -> Self {
        let range = recipe.levels.range();
        let is_mosaic = bracket.kind() == InputKind::Bayer;
        let steps_per_code =
            if is_mosaic { (u16::MAX / range).min(MOST_STEPS_PER_CODE) } else { 1 };
        let at = |step| Curves::at(f64::from(step) / f64::from(steps_per_code), recipe);
        let curves: Vec<_> = (0..=range * steps_per_code).into_par_iter().map(at).collect();
        let entries = curves.iter().map(Entry::new).collect();
        Self { bracket, recipe, curves, entries, steps_per_code }
    }

    pub fn count(&self) -> usize {
        self.bracket.exposures().len()
    }

    pub fn log_time(&self, k: usize) -> f32 {
        self.bracket.exposures()[k].shutter.seconds().log2() as f32
    }

    /// Room for one row.
    pub fn row(&self) -> Row {
        self.part_of_row(0..self.bracket.size().0)
    }

    pub fn part_of_row(&self, columns: Range<usize>) -> Row {
        let width = columns.len();
        let planes = || from_fn(|_| vec![0.0; width]);
        let (steps, brightest) = (from_fn(|_| vec![0; width]), vec![0; width]);
        Row {
            left: columns.start,
            log: planes(),
            strictness: planes(),
            headroom: planes(),
            steps,
            brightest,
            entries: vec![Entry::default(); width],
            debayer: Debayer::default(),
        }
    }

    /// Room for a row of every exposure.
    pub fn rows(&self) -> Vec<Row> {
        (0..self.count()).map(|_| self.row()).collect()
    }

    pub fn read_all(&self, y: usize, rows: &mut [Row]) {
        rows.iter_mut().enumerate().for_each(|(k, row)| self.read(k, y, row));
    }

    pub fn read(&self, k: usize, y: usize, row: &mut Row) {
        let (log_time, last) = (self.log_time(k), (self.entries.len() - 1) as u16);
        vectorised!({
            self.find_steps(&self.bracket.exposures()[k].frame, y, row, last);
            for c in 0..3 {
                let table = &self.entries[..];
                for (entry, &step) in row.entries.iter_mut().zip(&row.steps[c]) {
                    *entry = table[usize::from(step)];
                }
                let planes =
                    row.log[c].iter_mut().zip(&mut row.strictness[c]).zip(&mut row.headroom[c]);
                for (((log, strictness), headroom), entry) in planes.zip(&row.entries) {
                    let entry = entry.curves();
                    (*log, *strictness, *headroom) = (entry[0] - log_time, entry[1], entry[2]);
                }
            }
            let [red, green, blue] = &row.steps;
            for (((brightest, &r), &g), &b) in
                row.brightest.iter_mut().zip(red).zip(green).zip(blue)
            {
                *brightest = r.max(g).max(b);
            }
            let touched = row.debayer.touched.get(row.left..).unwrap_or_default();
            for (brightest, &touched) in row.brightest.iter_mut().zip(touched) {
                *brightest = if touched { last } else { *brightest };
            }
            for plane in &mut row.headroom {
                for (headroom, &touched) in plane.iter_mut().zip(touched) {
                    *headroom = if touched { 0.0 } else { *headroom };
                }
            }
        });
    }

    #[inline(always)]
    fn find_steps(&self, frame: &Frame, y: usize, row: &mut Row, last: u16) {
        let (levels, left) = (self.recipe.levels, row.left);
        let step = |raw: u16| raw.saturating_sub(levels.black).min(last);
        match frame {
            Frame::Rgb(image) => {
                let [red, green, blue] = &mut row.steps;
                for (((r, g), b), pixel) in
                    red.iter_mut().zip(green).zip(blue).zip(&image.row(y)[left..])
                {
                    (*r, *g, *b) = (step(pixel[0]), step(pixel[1]), step(pixel[2]));
                }
            }
            Frame::Mono(image) => {
                for plane in &mut row.steps {
                    plane
                        .iter_mut()
                        .zip(&image.row(y)[left..])
                        .for_each(|(to, &raw)| *to = step(raw));
                }
            }
            Frame::Bayer(mosaic, pattern) => {
                row.debayer.row(mosaic, *pattern, levels, y);
                let (scale, top) = (f32::from(self.steps_per_code), f32::from(last));
                for (plane, codes) in row.steps.iter_mut().zip(&row.debayer.codes) {
                    plane
                        .iter_mut()
                        .zip(&codes[left..])
                        .for_each(|(to, code)| *to = rounded(code * scale, top));
                }
            }
        }
    }
}

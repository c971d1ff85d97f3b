//! DNG: a sensor's samples, and all that the file says about them.
//!
//! The `gamut-dng` crate only unpacks the samples, since it refuses many tags as cameras and
//! boards really write them.

pub(crate) mod colour;
mod mosaic;
mod opcodes;
mod samples;

use std::ops::Range;
use std::path::Path;

use gamut_dng::tags;
use gamut_ifd::ReadAt;

use super::sensor::{Black, Grid, SensorImage};
use crate::FileError;
use crate::tiff_directory::Directory;
use opcodes::Opcodes;

const MOSAIC: usize = 32803;
pub(crate) const LINEAR_RAW: u16 = 34892;
pub(crate) const D65: u16 = 21;
pub(crate) const FLOATS: u16 = 3;
/// Adobe's own reader takes half as many rows or columns in a pattern of black levels.
const LONGEST_BLACK_PATTERN: usize = 16;

/// Columns and rows.
type Area = [Range<usize>; 2];

/// The tags of a DNG.
pub(crate) struct Dng<'a> {
    path: &'a Path,
    /// It describes the camera, and is often a preview's.
    pub first: Directory,
    /// The sensor's image.
    pub raw: Directory,
    pub size: (usize, usize),
}

impl<'a> Dng<'a> {
    pub fn open(source: impl ReadAt, path: &'a Path) -> Result<Self, FileError> {
        let all = Directory::all(source, path)?;
        let is_raw = |image: &&Directory| {
            let kind = image.whole(tags::PHOTOMETRIC_INTERPRETATION);
            kind == Some(MOSAIC) || kind == Some(LINEAR_RAW.into())
        };
        let raw = all
            .iter()
            .filter(is_raw)
            .min_by_key(|image| image.whole(tags::NEW_SUBFILE_TYPE).is_some_and(|kind| kind != 0));
        let raw = raw.ok_or_else(|| FileError::decode(path, "it holds no raw image"))?.clone();
        Ok(Self { path, first: all[0].clone(), size: raw.size(path)?, raw })
    }

    pub fn holds_floats(&self) -> bool {
        self.raw.whole(tags::SAMPLE_FORMAT) == Some(FLOATS.into())
    }

    /// Chapter 5 of the specification, as far as the black level.
    pub(super) fn read(&self, file: &[u8]) -> Result<SensorImage, FileError> {
        let refused = |cause: String| FileError::decode(self.path, cause);
        let pattern = mosaic::pattern(&self.raw).map_err(refused)?;
        let (mut grid, bits) = samples::unpack(self, file)?;
        let mut notices = Vec::new();
        let mut list = |tag| Opcodes::read(&self.raw, tag, &mut notices).map_err(refused);
        let (stored, linear) = (list(tags::OPCODE_LIST1)?, list(tags::OPCODE_LIST2)?);
        let debayered = list(tags::OPCODE_LIST3)?;

        let step = if pattern.is_some() { 2 } else { 1 };
        stored.defects.iter().for_each(|defects| defects.mend(&mut grid, step));
        grid.correct(&stored.corrections);
        grid.linearise(&self.raw.numbers(tags::LINEARIZATION_TABLE));
        let active = match self.raw.array(tags::ACTIVE_AREA) {
            None => [0..grid.width, 0..grid.height],
            Some(edges) => area(edges, self.size)
                .ok_or_else(|| refused("its active area is not within its image".into()))?,
        };
        let black = self.black(&grid, &active).map_err(refused)?;
        let mut grid = grid.cropped(active);
        linear.defects.iter().for_each(|defects| defects.mend(&mut grid, step));

        let whites = self.raw.numbers(tags::WHITE_LEVEL);
        let white = whites.into_iter().reduce(f64::min).unwrap_or(f64::from((1_u32 << bits) - 1));
        let for_colours = debayered.corrections.into_iter().map(|own| own.by_colour(pattern));
        if self.raw.array(tags::DEFAULT_SCALE).is_some_and(|[x, y]| (x / y - 1.0).abs() > 0.01) {
            notices.push("the sensor's pixels are not square, and are left as they are".into());
        }
        let is_grey = pattern.is_none() && grid.planes == 1;
        Ok(SensorImage {
            colour: colour::read(&self.first, is_grey, &mut notices),
            crop: self.crop((grid.width, grid.height)),
            corrections: linear.corrections.into_iter().chain(for_colours).collect(),
            white: white.min(u16::MAX.into()) as f32,
            grid,
            pattern,
            black,
            notices,
        })
    }

    fn black(&self, whole: &Grid, [columns, rows]: &Area) -> Result<Black, String> {
        let narrowed = |tag| self.raw.numbers(tag).into_iter().map(|n| n as f32).collect();
        let [high, wide] = self.raw.array(tags::BLACK_LEVEL_REPEAT_DIM).unwrap_or([1.0; 2]);
        let (period, cells): (_, Vec<_>) =
            ((wide as usize, high as usize), narrowed(tags::BLACK_LEVEL));
        let is_short = |side| (1..=LONGEST_BLACK_PATTERN).contains(&side);
        let mut black = match cells[..] {
            [] => Black::even(self.masked_mean(whole).unwrap_or(0.0)),
            [first, ..] if cells.iter().all(|&cell| cell == first) => Black::even(first),
            _ if is_short(period.0)
                && is_short(period.1)
                && cells.len() == period.0 * period.1 * whole.planes =>
            {
                Black { period, cells, ..Black::even(0.0) }
            }
            _ => return Err("its black levels do not fill their pattern".into()),
        };
        black.columns = narrowed(tags::BLACK_LEVEL_DELTA_H);
        black.rows = narrowed(tags::BLACK_LEVEL_DELTA_V);
        let fits = |deltas: &[f32], count| deltas.is_empty() || deltas.len() == count;
        if !fits(&black.columns, columns.len()) || !fits(&black.rows, rows.len()) {
            return Err("its black level's deltas do not match its active area".into());
        }
        Ok(black)
    }

    /// The mean of the samples that are shielded from light.
    fn masked_mean(&self, whole: &Grid) -> Option<f32> {
        let edges = self.raw.numbers(tags::MASKED_AREAS);
        let (mut sum, mut count) = (0, 0);
        // One for each side of the image.
        for [columns, rows] in edges.as_chunks().0.iter().take(4).flat_map(|&e| area(e, self.size))
        {
            let span = columns.start * whole.planes..columns.end * whole.planes;
            count += span.len() * rows.len();
            sum += rows
                .flat_map(|y| &whole.row(y)[span.clone()])
                .map(|&code| u64::from(code))
                .sum::<u64>();
        }
        (count > 0).then(|| (sum as f64 / count as f64) as f32)
    }

    fn crop(&self, size: (usize, usize)) -> Area {
        let [left, top] = self.raw.array(tags::DEFAULT_CROP_ORIGIN).unwrap_or_default();
        let tagged = self.raw.array(tags::DEFAULT_CROP_SIZE).and_then(|[width, height]| {
            let (left, top) = (left.floor(), top.floor());
            area([top, left, top + height.round(), left + width.round()], size)
        });
        tagged.unwrap_or([0..size.0, 0..size.1])
    }
}

/// The area with these top, left, bottom and right edges, if it has pixels and is within `size`.
fn area(edges: [f64; 4], size: (usize, usize)) -> Option<Area> {
    let [top, left, bottom, right] = edges.map(|edge| edge as usize);
    (left < right && right <= size.0 && top < bottom && bottom <= size.1)
        .then_some([left..right, top..bottom])
}

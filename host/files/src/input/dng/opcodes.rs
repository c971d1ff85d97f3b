//! Reads a DNG's lists of corrections, by the specification's chapter 7.

use gamut_dng::{Opcode, OpcodeList, opcode_id as id};

use crate::input::sensor::{Axis, Change, Correction, Defects, GainMap, Region};
use crate::tiff_directory::Directory;

/// Each is a pass over the image. Cameras write up to about ten.
const MOST_OPCODES: usize = 64;
const MOST_COEFFICIENTS: usize = 9;

/// What one list asks for.
#[derive(Default)]
pub(super) struct Opcodes {
    pub defects: Vec<Defects>,
    pub corrections: Vec<Correction>,
}

impl Opcodes {
    /// The list under `tag`. What is not applied is told of.
    pub fn read(raw: &Directory, tag: u16, notices: &mut Vec<String>) -> Result<Self, String> {
        let mut found = Self::default();
        let bytes = raw.fields.get(tag).and_then(|value| value.as_bytes()).unwrap_or_default();
        if bytes.iter().all(|&byte| byte == 0) {
            return Ok(found);
        }
        let list = OpcodeList::parse(bytes).map_err(|cause| cause.to_string())?;
        if list.len() > MOST_OPCODES {
            return Err(format!("it has a list of over {MOST_OPCODES} opcodes"));
        }
        for opcode in list.opcodes() {
            let damaged = || format!("its opcode {} is damaged", opcode.id);
            found.add(opcode, notices).ok_or_else(damaged)?;
        }
        Ok(found)
    }

    fn add(&mut self, opcode: &Opcode, notices: &mut Vec<String>) -> Option<()> {
        let mut fields = Fields(&opcode.parameters);
        match opcode.id {
            id::FIX_BAD_PIXELS_CONSTANT => {
                self.defects.push(Defects::Code(fields.count()?.try_into().ok()?));
            }
            id::FIX_BAD_PIXELS_LIST => self.defects.push(fields.defects()?),
            id::FIX_VIGNETTE_RADIAL => {
                let [terms @ .., x, y] = fields.array::<7, _>(Fields::double)?;
                let change = Change::Vignette { terms, centre: [x, y] };
                self.corrections.push(Correction::new(Region::ALL, change));
            }
            id::MAP_TABLE..=id::SCALE_PER_COLUMN => {
                let region = fields.region()?;
                self.corrections.push(Correction::new(region, fields.change(opcode.id)?));
            }
            id::WARP_RECTILINEAR | id::WARP_FISHEYE | id::WARP_RECTILINEAR_2 => {
                notices
                    .push("the lens's distortion, which the files record, is not corrected".into());
            }
            other => notices.push(format!("the files' opcode {other} is not applied")),
        }
        Some(())
    }
}

/// The parameters that are still to be read. They are big-endian in any file.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*first)
    }

    fn count(&mut self) -> Option<usize> {
        usize::try_from(u32::from_be_bytes(self.bytes()?)).ok()
    }

    fn float(&mut self) -> Option<f32> {
        Some(f32::from_be_bytes(self.bytes()?)).filter(|value| value.is_finite())
    }

    fn double(&mut self) -> Option<f32> {
        Some(f64::from_be_bytes(self.bytes()?) as f32).filter(|value| value.is_finite())
    }

    fn list<T>(&mut self, count: usize, one: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..count).map(|_| one(self)).collect()
    }

    fn array<const N: usize, T>(&mut self, one: impl Fn(&mut Self) -> Option<T>) -> Option<[T; N]> {
        self.list(N, one)?.try_into().ok()
    }

    fn region(&mut self) -> Option<Region> {
        let [top, left, bottom, right, plane, planes, row_step, column_step] =
            self.array(Self::count)?;
        // An empty rectangle stands for the whole image.
        let is_empty = top >= bottom || left >= right;
        let [columns, rows] =
            if is_empty { [0..usize::MAX, 0..usize::MAX] } else { [left..right, top..bottom] };
        let (planes, steps) = (plane..plane.checked_add(planes)?, [column_step, row_step]);
        (!steps.contains(&0)).then_some(Region { columns, rows, planes, steps })
    }

    fn change(&mut self, opcode: u32) -> Option<Change> {
        let count = self.count()?;
        Some(match opcode {
            id::MAP_TABLE if count > 0 => {
                Change::Table(self.list(count, |own| own.bytes().map(u16::from_be_bytes))?)
            }
            id::MAP_POLYNOMIAL if count < MOST_COEFFICIENTS => {
                Change::Polynomial(self.list(count + 1, Self::double)?)
            }
            id::GAIN_MAP => Change::Gains(self.gain_map(count)?),
            id::DELTA_PER_ROW => Change::Offsets(Axis::Rows, self.list(count, Self::float)?),
            id::DELTA_PER_COLUMN => Change::Offsets(Axis::Columns, self.list(count, Self::float)?),
            id::SCALE_PER_ROW => Change::Factors(Axis::Rows, self.list(count, Self::float)?),
            id::SCALE_PER_COLUMN => Change::Factors(Axis::Columns, self.list(count, Self::float)?),
            _ => return None,
        })
    }

    fn gain_map(&mut self, rows: usize) -> Option<GainMap> {
        let columns = self.count()?;
        let [down, across, top, left] = self.array(Self::double)?;
        let planes = self.count()?;
        let count = rows.checked_mul(columns)?.checked_mul(planes).filter(|&count| count > 0)?;
        let gains = self.list(count, Self::float)?;
        let is_spaced = (rows == 1 || down > 0.0) && (columns == 1 || across > 0.0);
        let (points, origin, spacing) = ([columns, rows], [left, top], [across, down]);
        is_spaced.then_some(GainMap { points, origin, spacing, planes, gains })
    }

    fn defects(&mut self) -> Option<Defects> {
        let [_phase, points, rectangles] = self.array(Self::count)?;
        let point = |own: &mut Self| {
            own.array(Self::count).map(|[y, x]| [x..x.saturating_add(1), y..y.saturating_add(1)])
        };
        let rectangle = |own: &mut Self| {
            own.array(Self::count).map(|[top, left, bottom, right]| [left..right, top..bottom])
        };
        Some(Defects::Areas(
            [self.list(points, point)?, self.list(rectangles, rectangle)?].concat(),
        ))
    }
}

//! The EXIF and TIFF tags that matter to a bracket.

use std::io::{BufRead, Seek};

use exif::{Exif, In, Tag, Value};

/// TIFF's NewSubfileType, whose bit 0 marks a preview.
const SUBFILE_TYPE: u16 = 254;
const DNG_VERSION: u16 = 50706;

/// What a file says about its exposure. Zero, which cameras write for unknown, counts as absent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tags {
    pub has_exif: bool,
    pub seconds: Option<f64>,
    pub f_number: Option<f64>,
    pub iso: Option<f64>,
    pub orientation: Option<u8>,
    pub is_dng: bool,
    /// It starts with a preview, as most raws based on TIFF do.
    pub is_camera_raw: bool,
}

impl Tags {
    /// Reads what it can: a damaged maker note must not hide the exposure time.
    pub(super) fn read(reader: &mut (impl BufRead + Seek)) -> Self {
        let exif = exif::Reader::new()
            .continue_on_error(true)
            .read_from_container(reader)
            .or_else(|error| error.distill_partial_result(|_| ()));
        let Ok(exif) = exif else {
            return Self::default();
        };
        let number = |tag: Tag| positive(&exif, tag.number());
        let from_apex = |stops: f64| (stops / 2.0).exp2();
        let is_preview = positive(&exif, SUBFILE_TYPE).is_some_and(|kind| kind as u32 & 1 == 1);
        Self {
            has_exif: true,
            seconds: number(Tag::ExposureTime),
            f_number: number(Tag::FNumber).or_else(|| number(Tag::ApertureValue).map(from_apex)),
            iso: number(Tag::PhotographicSensitivity),
            orientation: number(Tag::Orientation).map(|code| code as u8),
            is_dng: find(&exif, DNG_VERSION).is_some(),
            is_camera_raw: is_preview,
        }
    }
}

/// Matches by number alone, since TIFF/EP keeps exposure tags outside the EXIF directory.
fn find(exif: &Exif, tag: u16) -> Option<&Value> {
    let mut fields = exif.fields();
    let field = fields.find(|f| f.ifd_num == In::PRIMARY && f.tag.number() == tag)?;
    Some(&field.value)
}

fn positive(exif: &Exif, tag: u16) -> Option<f64> {
    let number = match find(exif, tag)? {
        Value::Rational(values) => values.first()?.to_f64(),
        Value::SRational(values) => values.first()?.to_f64(),
        Value::Float(values) => f64::from(*values.first()?),
        Value::Double(values) => *values.first()?,
        other => f64::from(other.get_uint(0)?),
    };
    (number.is_finite() && number > 0.0).then_some(number)
}

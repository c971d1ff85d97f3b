//! The EXIF and TIFF tags that matter to a bracket.

use std::io::{BufRead, Seek};

use exif::{Exif, In, Tag, Value};

use crate::parse_shutter;

/// TIFF's NewSubfileType, whose bit 0 marks a preview.
const SUBFILE_TYPE: u16 = 254;
const DNG_VERSION: u16 = 50706;

/// What a file says about its exposure. Zero, which cameras write for unknown, counts as absent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tags {
    pub has_exif: bool,
    /// By ExposureTime, or else by ShutterSpeedValue.
    pub seconds: Option<f64>,
    /// By ShutterSpeedValue, which is rounded to a part of a stop.
    pub apex_seconds: Option<f64>,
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
        let apex_seconds = apex_seconds(&exif);
        // The usual tag has 16 bits, and newer ones hold what does not fit them.
        let iso = number(Tag::PhotographicSensitivity).filter(|&iso| iso != f64::from(u16::MAX));
        let newer_isos =
            [Tag::RecommendedExposureIndex, Tag::StandardOutputSensitivity, Tag::ISOSpeed];
        Self {
            has_exif: true,
            seconds: number(Tag::ExposureTime).or_else(|| spelt_seconds(&exif)).or(apex_seconds),
            apex_seconds,
            f_number: number(Tag::FNumber).or_else(|| number(Tag::ApertureValue).map(from_apex)),
            iso: iso.or_else(|| newer_isos.into_iter().find_map(number)),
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

/// Scripts may store ExposureTime as text, such as `1/250`.
fn spelt_seconds(exif: &Exif) -> Option<f64> {
    let Value::Ascii(texts) = find(exif, Tag::ExposureTime.number())? else { return None };
    Some(parse_shutter(str::from_utf8(texts.first()?).ok()?).ok()?.seconds())
}

/// ShutterSpeedValue counts stops below one second.
fn apex_seconds(exif: &Exif) -> Option<f64> {
    let stops = match find(exif, Tag::ShutterSpeedValue.number())? {
        Value::SRational(values) => values.first()?.to_f64(),
        // Some cameras give it an unsigned type, though it is signed.
        Value::Rational(values) => {
            values.first().map(|v| f64::from(v.num as i32) / f64::from(v.denom))?
        }
        _ => return None,
    };
    (stops.abs() < 20.0).then(|| (-stops).exp2())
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

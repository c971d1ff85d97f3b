//! Counts ISO and aperture into exposure times, so that separate brackets have one scale.

use std::path::Path;

use hdrcam_model::Shutter;

use super::header::Header;
use super::{Record, times};
use crate::FileError;

const USUAL_ISO: f64 = 100.0;

/// For each file, the time that would gather as much light at ISO 100 and f/1.
///
/// `given` are the true times, unless they are to be discovered.
pub(super) fn absolute_times(
    headers: &[Header],
    given: Option<Vec<Shutter>>,
    record: &mut Record,
) -> Result<Vec<Shutter>, FileError> {
    let isos = known("ISO", headers, |h| h.tags.iso.map(|iso| iso / USUAL_ISO))?;
    let apertures = known("aperture", headers, |h| h.tags.f_number.map(|n| n.powi(-2)))?;
    match (&isos, &apertures) {
        (None, None) => return Err(unknown("ISO or aperture", &headers[0].path)),
        (None, _) => record.notices.push("the files record no ISO, which counts as 100".into()),
        (_, None) => {
            record.notices.push("the files record no aperture, which counts as f/1".into())
        }
        _ => {}
    }
    let factor =
        |k: usize| [&isos, &apertures].into_iter().flatten().map(|all| all[k]).product::<f64>();

    // EXIF's times already have the differences within the bracket folded in.
    let is_from_exif = given.is_none();
    let lists = record.lists.len();
    let shutters = given.map_or_else(|| times::discover(headers, record), Ok)?;
    if let Some(list) = &record.list_with_settings {
        let cause = "--absolute would count its ISO or aperture twice; remove those columns";
        return Err(FileError::decode(list, cause));
    }
    let is_folded = is_from_exif && record.lists.len() == lists;
    let absolute = |(k, (header, shutter)): (usize, (&Header, Shutter))| {
        let seconds = header.tags.seconds.filter(|_| is_folded).unwrap_or(shutter.seconds());
        Shutter::from_seconds(seconds * factor(k)).map_err(|error| FileError::NoTime {
            path: header.path.clone(),
            cause: format!("with its ISO and aperture counted, {error}"),
        })
    };
    headers.iter().zip(shutters).enumerate().map(absolute).collect()
}

/// Each file's factor for a setting, unless none has one.
fn known(
    setting: &str,
    headers: &[Header],
    factor: impl Fn(&Header) -> Option<f64>,
) -> Result<Option<Vec<f64>>, FileError> {
    if headers.iter().all(|header| factor(header).is_none()) {
        return Ok(None);
    }
    headers
        .iter()
        .map(|h| factor(h).ok_or_else(|| unknown(setting, &h.path)))
        .collect::<Result<_, _>>()
        .map(Some)
}

pub(super) fn unknown(setting: &str, path: &Path) -> FileError {
    FileError::decode(path, format!("it records no {setting}, which --absolute needs"))
}

//! Finds exposure times when neither the call nor a list gives them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use hdrcam_model::Shutter;

use super::Record;
use super::header::Header;
use super::listing::{LIST_NAME, Listing};
use crate::FileError;

/// Times from EXIF or, if a file has none or all have the same, from a list beside the files.
pub(super) fn discover(headers: &[Header], record: &mut Record) -> Result<Vec<Shutter>, FileError> {
    let Some(untimed) = headers.iter().find(|h| h.tags.seconds.is_none()) else {
        let shutters = from_exif(headers, &mut record.notices)?;
        if shutters.len() == 1 || shutters.iter().any(|time| *time != shutters[0]) {
            return Ok(shutters);
        }
        let (count, seconds) = (shutters.len(), shutters[0].seconds());
        record.notices.push(format!("EXIF gives all {count} files the same time, {seconds} s; if that is wrong, give --times or a list"));
        return Ok(from_lists_beside(headers, record).unwrap_or(shutters));
    };
    from_lists_beside(headers, record).map_err(|list_fault| {
        let exif_fault = if untimed.tags.has_exif {
            "its EXIF data has no ExposureTime"
        } else {
            "it has no EXIF data"
        };
        let cause = match list_fault {
            Some(fault) => format!("{exif_fault}\n  {fault}"),
            None => exif_fault.into(),
        };
        FileError::NoTime { path: untimed.path.clone(), cause }
    })
}

fn from_exif(headers: &[Header], notices: &mut Vec<String>) -> Result<Vec<Shutter>, FileError> {
    // The light that a pixel records goes with ISO, and inversely with the f-number squared.
    let apertures = headers.iter().map(|h| h.tags.f_number.map(|n| n.powi(-2)));
    let apertures = gains("aperture", apertures.collect(), notices);
    let isos = gains("ISO", headers.iter().map(|h| h.tags.iso).collect(), notices);

    let mut shutters = Vec::new();
    for ((header, aperture), iso) in headers.iter().zip(apertures).zip(isos) {
        let seconds = header.tags.seconds.unwrap_or_default() * aperture * iso;
        shutters.push(Shutter::from_seconds(seconds).map_err(|error| FileError::NoTime {
            path: header.path.clone(),
            cause: format!("in its EXIF data, {error}"),
        })?);
    }
    Ok(shutters)
}

/// Each frame's sensitivity over the lowest, which does not depend on the order of the files.
fn gains(setting: &str, sensitivities: Vec<Option<f64>>, notices: &mut Vec<String>) -> Vec<f64> {
    let known: Vec<f64> = sensitivities.iter().flatten().copied().collect();
    let lowest = known.iter().copied().fold(f64::INFINITY, f64::min);
    if known.iter().any(|&value| value != lowest) {
        if known.len() == sensitivities.len() {
            notices.push(format!(
                "the {setting} differs across the bracket, and is folded into the exposure times"
            ));
            return known.iter().map(|value| value / lowest).collect();
        }
        notices.push(format!(
            "the {setting} differs across the bracket, but is ignored as some files do not record it"
        ));
    }
    vec![1.0; sensitivities.len()]
}

/// Fails with what is wrong with a list, or with nothing if there is none.
fn from_lists_beside(
    headers: &[Header],
    record: &mut Record,
) -> Result<Vec<Shutter>, Option<String>> {
    let mut listings: BTreeMap<PathBuf, Listing> = BTreeMap::new();
    let mut shutters = Vec::new();
    for Header { path, .. } in headers {
        let list = path.with_file_name(LIST_NAME);
        let listing = match listings.entry(list.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(_) if !list.exists() => return Err(None),
            Entry::Vacant(new) => new.insert(Listing::read(&list).map_err(|e| e.to_string())?),
        };
        let fault = || format!("{} does not give one time for {}", list.display(), path.display());
        shutters.push(only_time(listing, path).ok_or_else(fault)?);
    }
    for (list, listing) in listings {
        listing.add_to(record);
        let notice = format!("the times come from {}, not from EXIF", list.display());
        record.notices.push(notice);
    }
    Ok(shutters)
}

/// The time of `file`, unless the list gives none or contradicts itself.
fn only_time(listing: &Listing, file: &Path) -> Option<Shutter> {
    let file = file.canonicalize().ok()?;
    let mut times = listing
        .files_and_times()
        .filter(|(listed, _)| listed.canonicalize().is_ok_and(|listed| listed == file))
        .map(|(_, time)| time);
    let first = times.next()?;
    times.all(|time| time == first).then_some(first)
}

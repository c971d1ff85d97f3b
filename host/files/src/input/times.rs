//! Finds exposure times when neither the call nor a list gives them, and settles a list's doubts.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use hdrcam_model::{Frame, Shutter};

use super::Record;
use super::header::Header;
use super::listing::{LIST_NAME, Listing};
use crate::FileError;
use crate::text::{Text, gains, libcamera_exposure, note_unapplied};

/// Noise, fog and motion change a frame's brightness by less than this factor.
const LEAST_CHANGE: f64 = 1.15;
/// The notice for [`inverted_if_pixels_say_so`].
pub(super) const INVERTED: &str = "as seconds, the list's numbers contradict the pixels, which \
    darken as they grow; they are read as one over the seconds, as OpenCV lists them";

/// Times from EXIF or, if a file has none or all have the same, from what lies beside them.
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
    let beside = from_lists_beside(headers, record).or_else(|fault| match fault {
        None => from_metadata_beside(headers, record).ok_or(None),
        fault => Err(fault),
    });
    beside.map_err(|list_fault| {
        let exif_fault = if untimed.tags.has_exif {
            "its EXIF data has no ExposureTime or ShutterSpeedValue"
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
    let is_at_odds = |header: &&Header| match (header.tags.seconds, header.tags.apex_seconds) {
        // Zero stops, or one second, is also written for what is not known.
        (Some(time), Some(apex)) => apex != 1.0 && (time / apex).log2().abs() > 1.0,
        _ => false,
    };
    if let Some(Header { path, .. }) = headers.iter().find(is_at_odds) {
        notices.push(format!(
            "in the EXIF data of {}, ShutterSpeedValue is over a stop from ExposureTime, which is used",
            path.display()
        ));
    }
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

/// From the `.json` or `.txt` file of each image's name, if all have one that libcamera wrote.
fn from_metadata_beside(headers: &[Header], record: &mut Record) -> Option<Vec<Shutter>> {
    let beside = |header: &Header| {
        let mut paths = ["json", "txt"].into_iter().map(|end| header.path.with_extension(end));
        paths.find_map(|path| Some((libcamera_exposure(&Text::read(&path).ok()?.content)?, path)))
    };
    let (exposures, paths): (Vec<_>, Vec<_>) = headers.iter().map(beside).collect::<Option<_>>()?;
    let mut notices =
        vec![format!("the times come from libcamera's metadata, such as {}", paths[0].display())];
    let gains =
        gains("gain", exposures.iter().map(|[_, gain, _]| Some(*gain)).collect(), &mut notices);
    let digital: Vec<_> = exposures.iter().map(|[.., digital]| *digital).collect();
    note_unapplied("the digital gain", &digital, &mut notices);
    let shutter =
        |([seconds, ..], gain): ([f64; 3], f64)| Shutter::from_seconds(seconds * gain).ok();
    let shutters = exposures.into_iter().zip(gains).map(shutter).collect::<Option<_>>()?;
    record.notices.extend(notices);
    record.lists.extend(paths);
    Some(shutters)
}

/// OpenCV's lists hold one over the seconds, and only the pixels tell them from ours.
/// Two times are too few to tell that from a slip.
pub(super) fn inverted_if_pixels_say_so(
    shutters: &[Shutter],
    frames: &[Frame],
) -> Option<Vec<Shutter>> {
    let brightness = |frame: &Frame| {
        // The step is odd, and no multiple of 3, so that it meets every channel.
        let step = frame.samples().len() / 60_000 * 6 + 1;
        let samples = frame.samples().iter().step_by(step);
        samples.map(|&code| f64::from(code)).sum::<f64>()
    };
    let mut by_time: Vec<_> =
        shutters.iter().map(|time| time.seconds()).zip(frames.iter().map(brightness)).collect();
    by_time.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, last) = (by_time[0], by_time[by_time.len() - 1]);
    let darkens =
        by_time.windows(2).all(|two| two[0].0 == two[1].0 || two[1].1 < two[0].1 * LEAST_CHANGE)
            && by_time.iter().any(|own| first.0 < own.0 && own.0 < last.0)
            && last.1 * LEAST_CHANGE < first.1;
    let inverted = shutters.iter().map(|time| Shutter::from_seconds(time.seconds().recip()));
    inverted.collect::<Result<_, _>>().ok().filter(|_| darkens)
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

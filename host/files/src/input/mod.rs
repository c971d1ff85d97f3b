//! From what a user names to a bracket.

mod colour;
mod decode;
mod decoder;
mod deep_tiff;
pub(crate) mod dng;
mod ending;
mod frames;
mod header;
mod headerless;
mod layout;
mod listing;
mod maker;
mod mask;
mod options;
pub(crate) mod orient;
mod rare_tiff;
mod selection;
mod sensitivity;
mod sensor;
mod sequence;
mod tags;
mod times;

use std::path::{Path, PathBuf};

use hdrcam_model::{Bracket, Exposure, Levels, Shutter};
use rayon::prelude::*;

use crate::FileError;
pub use colour::Colour;
use frames::Frames;
use header::{Encoding, Header};
use headerless::Headerless;
use layout::Layout;
pub use listing::{names_in_list, notices_of_list, times_in_list};
pub use maker::{RawConverter, RawDescription, use_raw_converter};
pub use mask::read_mask;
pub use options::{Packing, RawOptions, ReadOptions};
pub use selection::images_in_folder;
use selection::select;
use sensor::share_orientation;
pub use sequence::FrameSource;

/// A bracket and how it was read.
#[derive(Clone, Debug, PartialEq)]
pub struct LoadedBracket {
    /// Each exposure has its file's name, or its path where two names are alike.
    pub bracket: Bracket,
    /// What the codes mean, by the file with the middle time.
    pub colour: Colour,
    /// Every file that was read: the images in the order given, then any list.
    pub sources: Vec<PathBuf>,
    /// What the user should know, one sentence each.
    pub notices: Vec<String>,
}

/// What gathers beside the bracket while it is read.
#[derive(Default)]
struct Record {
    lists: Vec<PathBuf>,
    notices: Vec<String>,
    /// A list gave bare numbers, which are seconds only by default.
    lacks_unit: bool,
    /// A list whose ISO, aperture or gain is folded into its times.
    list_with_settings: Option<PathBuf>,
}

/// Reads image files, or one folder of them, or one list of files and times.
///
/// All headers and times are checked before any pixel is decoded.
pub fn read_bracket(inputs: &[PathBuf], options: &ReadOptions) -> Result<LoadedBracket, FileError> {
    read_bracket_with(inputs, options, &RawOptions::default()).map(|(loaded, _)| loaded)
}

/// The same with options for raw files.
///
/// The raws of a camera record their own levels, and their frames run from 0 at black to 65,535 at
/// white. If every file is one, the levels that were so applied to the first are given too.
/// Otherwise, the levels in `raw` are left for the recipe.
pub fn read_bracket_with(
    inputs: &[PathBuf],
    options: &ReadOptions,
    raw: &RawOptions,
) -> Result<(LoadedBracket, Option<Levels>), FileError> {
    let (mut record, headerless) = (Record::default(), Headerless::of(options, raw));
    let selection = select(inputs, options, headerless, &mut record)?;
    let files = selection.files;
    let mut headers = try_each(&files, |path| Header::read(path, headerless))?;
    let layout = Layout::common_to(&headers, options)?;
    if options.size.is_some() && !headers.iter().any(|h| matches!(h.encoding, Encoding::Raw(_))) {
        let notice = "--size is not used, since no input is a headerless raw";
        record.notices.push(notice.into());
    }
    let shutters = match selection.times {
        given if raw.is_absolute => sensitivity::absolute_times(&headers, given, &mut record)?,
        Some(times) => times,
        None => times::discover(&headers, &mut record)?,
    };
    let mut by_time: Vec<_> = (0..files.len()).collect();
    by_time.sort_by(|&a, &b| {
        shutters[a].seconds().total_cmp(&shutters[b].seconds()).then(files[a].cmp(&files[b]))
    });
    let middle = by_time[by_time.len() / 2];
    if layout.has_own_levels {
        let reference = raw.reference.and_then(|number| by_time.get(number));
        share_orientation(&mut headers, *reference.unwrap_or(&middle), &mut record.notices);
    }

    let form = (layout, layout.given_levels(options, raw));
    let Frames { frames, colours, dimmings, levels } =
        Frames::read(&headers, &shutters, form, &mut record.notices)?;
    let is_open = record.lacks_unit && options.times.is_none() && !raw.is_absolute;
    if is_open && let Some(times) = times::inverted_if_pixels_say_so(&shutters, &frames) {
        // Decoding depends on which exposure is the shortest.
        drop(frames);
        let options = ReadOptions { times: Some(times), ..options.clone() };
        let (mut loaded, levels) = read_bracket_with(inputs, &options, raw)?;
        loaded.notices.push(times::INVERTED.into());
        loaded.sources = [files, record.lists].concat();
        return Ok((loaded, levels));
    }
    let dimmed = |(shutter, dimming): (Shutter, f64)| {
        Shutter::from_seconds(shutter.seconds() / dimming).unwrap_or(shutter)
    };
    let exposures = files.iter().zip(frames).zip(shutters.into_iter().zip(dimmings).map(dimmed));
    let exposures = exposures.map(|((path, frame), shutter)| Exposure {
        name: short_name(path, &files),
        frame,
        shutter,
    });
    let loaded = LoadedBracket {
        bracket: Bracket::new(exposures.collect(), layout.bits)?,
        colour: colours[middle],
        sources: [files, record.lists].concat(),
        notices: record.notices,
    };
    Ok((loaded, levels))
}

/// Works on all threads, yet always reports the first item's error rather than the quickest.
fn try_each<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U, FileError> + Sync + Send,
) -> Result<Vec<U>, FileError> {
    let results: Vec<_> = items.par_iter().map(work).collect();
    results.into_iter().collect()
}

fn short_name(path: &Path, all: &[PathBuf]) -> String {
    let is_namesake = |other: &PathBuf| other != path && other.file_name() == path.file_name();
    match path.file_name() {
        Some(name) if !all.iter().any(is_namesake) => name.display().to_string(),
        _ => path.display().to_string(),
    }
}

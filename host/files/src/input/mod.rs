//! From what a user names to a bracket.

mod colour;
mod decode;
mod decoder;
mod dng;
mod ending;
mod header;
mod layout;
mod listing;
mod mask;
mod orient;
mod rare_tiff;
mod selection;
mod sequence;
mod tags;
mod times;

use std::path::{Path, PathBuf};

use hdrcam_model::{BayerPattern, Bracket, Exposure, Shutter};
use rayon::prelude::*;

use crate::FileError;
pub use colour::Colour;
use decode::decode;
use header::{Encoding, Header};
use layout::Layout;
pub use listing::{names_in_list, times_in_list};
pub use mask::read_mask;
pub use selection::images_in_folder;
use selection::select;
pub use sequence::FrameSource;

/// What the files of a bracket do not say for themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// Exposure times in the order of the files. They override a list and EXIF.
    pub times: Option<Vec<Shutter>>,
    /// Makes grey images mosaics, with this pattern as the files store it.
    pub bayer: Option<BayerPattern>,
    /// How many low bits of a sample are used; all of them by default.
    pub bits: Option<u32>,
    /// Width and height of headerless raws.
    pub size: Option<(usize, usize)>,
}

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
}

/// Reads image files, or one folder of them, or one list of files and times.
///
/// All headers and times are checked before any pixel is decoded.
pub fn read_bracket(inputs: &[PathBuf], options: &ReadOptions) -> Result<LoadedBracket, FileError> {
    let mut record = Record::default();
    let selection = select(inputs, options, &mut record)?;
    let files = selection.files;
    let headers = try_each(&files, |path| Header::read(path, options.size))?;
    let layout = Layout::common_to(&headers, options)?;
    if options.size.is_some() && headers.iter().all(|h| h.encoding != Encoding::Raw) {
        let notice = "--size is not used, since no input is a headerless raw";
        record.notices.push(notice.into());
    }
    let shutters = match selection.times {
        Some(times) => times,
        None => times::discover(&headers, &mut record)?,
    };

    let read = |header: &Header| {
        decode(header).and_then(|(frame, colour)| Ok((layout.conform(frame, header)?, colour)))
    };
    let (frames, colours): (Vec<_>, Vec<_>) = try_each(&headers, read)?.into_iter().unzip();
    let mut by_time: Vec<_> = shutters.iter().zip(&files).zip(colours).collect();
    by_time.sort_by(|(a, _), (b, _)| a.0.seconds().total_cmp(&b.0.seconds()).then(a.1.cmp(b.1)));
    let colour = by_time[by_time.len() / 2].1;
    let exposures = files.iter().zip(frames).zip(shutters);
    let exposures = exposures.map(|((path, frame), shutter)| Exposure {
        name: short_name(path, &files),
        frame,
        shutter,
    });
    Ok(LoadedBracket {
        bracket: Bracket::new(exposures.collect(), layout.bits)?,
        colour,
        sources: [files, record.lists].concat(),
        notices: record.notices,
    })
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

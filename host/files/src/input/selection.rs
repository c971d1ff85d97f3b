//! Decides which files make up a bracket.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_model::Shutter;

use super::headerless::Headerless;
use super::listing::{LIST_NAME, Listing};
use super::{ReadOptions, Record};
use crate::open::read_start;
use crate::signature::{Signature, has_extension, has_maker_name, is_image_name};
use crate::text::decode_text;
use crate::{FileError, MAX_EXPOSURES};

pub(super) const LIST_EXTENSIONS: [&str; 5] = ["txt", "csv", "tsv", "json", "hdrgen"];

/// The files of a bracket, of which there is at least one.
pub(super) struct Selection {
    pub files: Vec<PathBuf>,
    /// One for each file, if the options or a list give them.
    pub times: Option<Vec<Shutter>>,
}

pub(super) fn select(
    inputs: &[PathBuf],
    options: &ReadOptions,
    headerless: Option<Headerless>,
    record: &mut Record,
) -> Result<Selection, FileError> {
    let (files, listed_times) = listed(inputs, headerless, record)?;
    if files.len() > MAX_EXPOSURES {
        let (first, count) = (files[0].clone(), files.len());
        return Err(FileError::TooManyExposures { first, count });
    }
    let times = options.times.clone().or(listed_times);
    if let Some(times) = times.as_ref().filter(|times| times.len() != files.len()) {
        let (times, files) = (times.len(), files.len());
        return Err(FileError::TimeCount { times, files });
    }
    if let Some(path) = first_repeat(&files) {
        let notice = format!("{} is in the bracket more than once", path.display());
        record.notices.push(notice);
    }
    Ok(Selection { files, times })
}

/// The files that `inputs` name, however many, and their times if a list gives them.
pub(super) fn listed(
    inputs: &[PathBuf],
    headerless: Option<Headerless>,
    record: &mut Record,
) -> Result<(Vec<PathBuf>, Option<Vec<Shutter>>), FileError> {
    Ok(match inputs {
        [] => return Err(FileError::NoInputs),
        [folder] if folder.is_dir() && folder.join(LIST_NAME).symlink_metadata().is_ok() => {
            from_list(&folder.join(LIST_NAME), record)?
        }
        [folder] if folder.is_dir() => (bracket_in_folder(folder, &mut record.notices)?, None),
        [list] if is_list(list, headerless) => from_list(list, record)?,
        files => match files.iter().find(|f| f.is_dir() || is_list(f, headerless)) {
            Some(path) => return Err(FileError::MixedInputs { path: path.clone() }),
            None => (files.to_vec(), None),
        },
    })
}

/// The PNG, JPEG, TIFF and raw files of a folder in natural order, so that 2 precedes 10.
///
/// Hidden files and subfolders are left out, and so is a JPEG beside a DNG of its name. Makers'
/// raws are taken, alone, if they are over half of the images. A folder with no image is an error.
pub fn images_in_folder(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    bracket_in_folder(folder, &mut Vec::new())
}

/// Cameras can save each shot twice, and the two kinds do not make one bracket.
fn bracket_in_folder(folder: &Path, notices: &mut Vec<String>) -> Result<Vec<PathBuf>, FileError> {
    let all = every_image(folder)?;
    let are_makers_taken = 2 * all.iter().filter(|path| has_maker_name(path)).count() > all.len();
    let dngs = all.iter().filter(|path| has_extension(path, &["dng"]));
    let stems: HashSet<_> = dngs.map(|path| path.file_stem()).collect();
    let is_twin =
        |path: &Path| has_extension(path, &["jpg", "jpeg"]) && stems.contains(&path.file_stem());
    let is_taken = |path: &PathBuf| has_maker_name(path) == are_makers_taken && !is_twin(path);
    let (taken, left): (Vec<_>, Vec<_>) = all.iter().cloned().partition(is_taken);
    if let Some(first) = left.first() {
        notices.push(format!(
            "raw and developed images do not mix, so {} and any like it are left out; name the files to choose",
            first.display()
        ));
    }
    Ok(taken)
}

fn every_image(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    let mut images = Vec::new();
    for entry in fs::read_dir(folder).map_err(FileError::reading(folder))? {
        let entry = entry.map_err(FileError::reading(folder))?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = entry.path();
        if !name.starts_with('.') && is_image_name(&path) && !path.is_dir() {
            images.push((name, path));
        }
    }
    if images.is_empty() {
        return Err(FileError::EmptyFolder { path: folder.into() });
    }
    images.sort_by(|a, b| natord::compare_ignore_case(&a.0, &b.0).then_with(|| a.cmp(b)));
    Ok(images.into_iter().map(|(_, path)| path).collect())
}

fn from_list(
    path: &Path,
    record: &mut Record,
) -> Result<(Vec<PathBuf>, Option<Vec<Shutter>>), FileError> {
    let listing = Listing::read(path)?;
    listing.check_files_exist()?;
    listing.add_to(record);
    let (files, times) = listing.files_and_times().unzip();
    Ok((files, Some(times)))
}

/// A file that cannot be read is not a list; reading it as an image reports why.
fn is_list(path: &Path, headerless: Option<Headerless>) -> bool {
    let Ok((start, length)) = read_start(path) else {
        return false;
    };
    if has_extension(path, &LIST_EXTENSIONS) {
        return !matches!(Signature::of(&start), Some(Signature::Exposure(_)));
    }
    // The samples of a raw can happen to spell text.
    let is_raw = headerless.is_some_and(|raw| raw.fits(length));
    !is_raw
        && !is_image_name(path)
        && Signature::of(&start).is_none()
        && decode_text(&start).is_some()
}

fn first_repeat(files: &[PathBuf]) -> Option<&PathBuf> {
    let repeat = (0..files.len()).find(|&i| files[..i].contains(&files[i]));
    repeat.map(|i| &files[i])
}

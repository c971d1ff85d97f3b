//! Names for what is saved, which replace nothing.

use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::FileError;

/// `folder/kind-N`, numbered after every file and folder whose name begins like that.
pub fn fresh_stem(folder: &Path, kind: &str) -> Result<PathBuf, FileError> {
    let failed = |cause| FileError::Write { path: folder.into(), cause };
    fs::create_dir_all(folder).map_err(failed)?;
    let number = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let rest = name.strip_prefix(kind)?.strip_prefix('-')?;
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
    };
    let last = fs::read_dir(folder).map_err(failed)?.flatten().filter_map(number).max();
    let path = folder.join(format!("{kind}-{:03}", last.map_or(1, |last| u64::from(last) + 1)));
    Ok(path.strip_prefix(".").unwrap_or(&path).into())
}

/// `stem` with an `ending` such as `.png` or `-mask.png`.
pub fn ending_in(stem: &Path, ending: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

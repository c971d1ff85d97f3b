//! Folders that a failed command does not leave behind, and names that are safe in them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::FileError;

const LONGEST_STEM: usize = 48;
/// Windows takes these for devices, with any digit and any extension.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// Dropping it removes the folders that it made, if they are still empty.
#[derive(Default)]
pub(crate) struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    pub fn create(&mut self, folder: &Path) -> Result<(), FileError> {
        let missing =
            folder.ancestors().take_while(|path| !path.as_os_str().is_empty() && !path.exists());
        self.0.splice(..0, missing.map(Path::to_owned));
        fs::create_dir_all(folder).map_err(|cause| FileError::Write { path: folder.into(), cause })
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}

/// A file stem for each of `names`: letters, digits, `_` and `-`, and no two alike in any case.
pub(super) fn file_stems<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |(place, name): (usize, &str)| {
        let safe = |(k, c): (usize, char)| {
            if c.is_alphanumeric() || (c == '-' && k > 0) { c } else { '_' }
        };
        let mut stem: String = name.chars().take(LONGEST_STEM).enumerate().map(safe).collect();
        let lower = stem.to_lowercase();
        let is_device = |device: &&str| match lower.strip_prefix(device) {
            Some(rest) if device.starts_with("com") || device.starts_with("lpt") => {
                rest.parse::<u8>().is_ok()
            }
            rest => rest == Some(""),
        };
        if DEVICES.iter().any(is_device) {
            stem.push('_');
        }
        while !taken.insert(stem.to_lowercase()) {
            stem += &format!("-{}", place + 1);
        }
        stem
    };
    names.enumerate().map(stem).collect()
}

//! Where compiled files are kept, each beside its checksum. A crash or a full disk can leave one
//! cut short, and loading such a library kills the process.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use sha2::{Digest, Sha256};

use crate::SimError;

/// `HDRCAM_CACHE`, else one in the user's cache folder.
pub(super) fn folder() -> PathBuf {
    let folder = |name| env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
    let home_cache = || Some(env::home_dir()?.join(".cache"));
    let user_cache = || folder("XDG_CACHE_HOME").or_else(home_cache).unwrap_or_default();
    let cache = folder("HDRCAM_CACHE").unwrap_or_else(|| user_cache().join("hdrcam"));
    std::path::absolute(&cache).unwrap_or(cache)
}

/// The content of `file`, if it is as it was stored.
pub(super) fn load(file: &Path) -> Option<Vec<u8>> {
    let stored = fs::read_to_string(checksum_file(file)).ok()?;
    fs::read(file).ok().filter(|bytes| checksum(bytes) == stored)
}

/// Copies a file into the cache, where it appears whole or not at all.
pub(super) fn store(from: &Path, to: &Path) -> Result<(), SimError> {
    let place = |bytes: &[u8], name: &Path| -> io::Result<()> {
        let mut beside = tempfile::NamedTempFile::new_in(to.parent().unwrap_or(to))?;
        beside.write_all(bytes)?;
        beside.as_file().set_permissions(fs::metadata(from)?.permissions())?;
        beside.persist(name).map(drop).map_err(|error| error.error)
    };
    let bytes = fs::read(from).map_err(SimError::io(from))?;
    let stored =
        place(&bytes, to).and_then(|()| place(checksum(&bytes).as_bytes(), &checksum_file(to)));
    stored.map_err(SimError::io(to))
}

fn checksum_file(file: &Path) -> PathBuf {
    file.with_added_extension("sha256")
}

fn checksum(bytes: &[u8]) -> String {
    format!("{:x}\n", Sha256::digest(bytes))
}

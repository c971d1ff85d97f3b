//! The hidden names that files have until they are whole.

use std::collections::BTreeSet;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// Tells this process's files from others'. Its id would not: containers that share a folder
/// repeat those.
static PREFIX: LazyLock<String> =
    LazyLock::new(|| format!(".hdrcam-{:016x}-", RandomState::new().hash_one(())));
static FOLDERS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// While one is held, [`abandon_outputs`] waits.
pub(crate) struct Staging(MutexGuard<'static, BTreeSet<PathBuf>>);

impl Staging {
    pub fn hold() -> Self {
        Self(FOLDERS.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// For a file or a folder in `folder`.
    pub fn hidden_name(&mut self, folder: &Path) -> tempfile::Builder<'static, 'static> {
        self.0.insert(folder.into());
        let mut builder = tempfile::Builder::new();
        builder.prefix(&*PREFIX).suffix(".tmp");
        builder
    }
}

/// Removes every output that is not yet in place, for a process that is about to end without
/// unwinding, as at Ctrl-C. A commit that has begun is finished first. Any later one waits for ever.
pub fn abandon_outputs() {
    let staging = Staging::hold();
    let entries = staging.0.iter().flat_map(fs::read_dir).flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&*PREFIX)) {
        fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path())).ok();
    }
    std::mem::forget(staging);
}

//! Where an output really lands, and whether it may.

use std::path::{Path, PathBuf, is_separator};
use std::{fs, io};

use crate::FileError;
use crate::open::irregular_kind;

/// Linux gives up after as many.
const MAX_LINK_HOPS: usize = 40;

/// The place of an output, with every link and `..` resolved.
pub(crate) struct Target {
    pub folder: PathBuf,
    pub file: PathBuf,
}

/// Checks, before the work starts, that each output can be written and harms nothing.
///
/// Its folder must exist and be writable. It must not be a folder or a device, nor one of `inputs`
/// or another output under any name. Pass a bracket's `sources` as `inputs`, since a folder or a
/// list stands for more files than it names.
pub fn check_outputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), FileError> {
    let mut taken = Vec::new();
    for path in outputs {
        let target = Target::resolve(path)?;
        if let Some(input) = inputs.iter().find(|input| target.is_same_file(input)) {
            let (path, input) = (path.clone(), input.clone());
            return Err(FileError::OutputIsInput { path, input });
        }
        if taken.contains(&target.file) {
            return Err(FileError::OutputTwice { path: path.clone() });
        }
        // Permission bits do not tell of read-only mounts or access lists; trying does.
        tempfile::tempfile_in(&target.folder).map_err(FileError::writing(path))?;
        taken.push(target.file);
    }
    Ok(())
}

impl Target {
    /// Follows links, so that a rename replaces the file and not a link to it.
    pub(crate) fn resolve(path: &Path) -> Result<Self, FileError> {
        let not_a_file = |actual| FileError::OutputNotAFile { path: path.into(), actual };
        match fs::metadata(path) {
            Ok(metadata) => irregular_kind(&metadata).map_or(Ok(()), |k| Err(not_a_file(k)))?,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => return Err(FileError::writing(path)(cause)),
        }
        let file = follow_links(path);
        let name = file.file_name().filter(|_| !path.to_string_lossy().ends_with(is_separator));
        let name = name.ok_or_else(|| not_a_file("not a file name"))?;
        let parent = file.parent().filter(|parent| *parent != Path::new(""));
        let parent = parent.unwrap_or(Path::new("."));
        let folder = parent
            .canonicalize()
            .map_err(|_| FileError::NoOutputFolder { path: path.into(), folder: parent.into() })?;
        let file = folder.join(name);
        Ok(Self { folder, file })
    }

    /// Moves `staged` here, or to a free name beside a file that is here already. Gives the new
    /// name as one who wrote `path` would.
    pub(crate) fn place_beside(&self, staged: &Path, path: &Path) -> Result<PathBuf, FileError> {
        let (mut free, mut tries) = (self.file.clone(), 0);
        while free.symlink_metadata().is_ok() {
            tries += 1;
            free = self.file.with_extension(if tries > 1 {
                format!("partial-{tries}")
            } else {
                "partial".into()
            });
            free.add_extension(self.file.extension().unwrap_or_default());
        }
        fs::rename(staged, &free).map_err(FileError::writing(path))?;
        Ok(if path.is_symlink() {
            free
        } else {
            path.with_file_name(free.file_name().unwrap_or_default())
        })
    }

    fn is_same_file(&self, other: &Path) -> bool {
        // The comparison opens both, which would block on a FIFO.
        other.is_file() && same_file::is_same_file(&self.file, other).unwrap_or(false)
    }
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut file = path.to_owned();
    for _ in 0..MAX_LINK_HOPS {
        match fs::read_link(&file) {
            Ok(next) => file.set_file_name(next),
            Err(_) => break,
        }
    }
    file
}

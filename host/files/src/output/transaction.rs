//! Makes a command's files appear whole and together, or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use hdrcam_model::{Frame, Radiance, Shutter, Srgb8};
use tempfile::TempPath;

use super::format::is_dng;
use super::target::Target;
use super::{OutputFormat, Staging, picture};
use crate::FileError;
use crate::radiance::{dng, openexr, pfm, rgbe};

/// Files that are written beside their targets under hidden names, and renamed by [`commit`].
///
/// Dropping it without a commit removes them.
///
/// [`commit`]: Self::commit
#[derive(Default)]
#[must_use = "nothing appears until `commit`"]
pub struct Outputs {
    staged: Vec<Staged>,
    is_hurried: bool,
}

struct Staged {
    /// As the user wrote it.
    path: PathBuf,
    target: Target,
    content: TempPath,
}

/// A file that is in place, and what it replaced.
struct Placed {
    file: PathBuf,
    previous: Option<TempPath>,
}

impl Outputs {
    /// Starts with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same for a frame of a recording: EXR is left uncompressed, which is many times faster.
    pub fn for_speed() -> Self {
        Self { is_hurried: true, ..Self::default() }
    }

    /// Adds radiance as `.exr`, `.hdr`, `.pfm` or `.dng`.
    pub fn radiance(&mut self, path: &Path, radiance: &Radiance) -> Result<(), FileError> {
        if is_dng(path) {
            return self.stage(path, |sink| dng::write(sink, radiance));
        }
        match OutputFormat::from_path(path)? {
            OutputFormat::Exr => {
                let is_compressed = !self.is_hurried;
                self.stage(path, |sink| openexr::write(sink, radiance, is_compressed))
            }
            OutputFormat::Radiance => self.stage(path, |sink| rgbe::write(sink, radiance)),
            OutputFormat::Pfm => self.stage(path, |sink| pfm::write(sink, radiance)),
            _ => Err(wrong_extension(path, "radiance", ".exr, .hdr, .pfm or .dng")),
        }
    }

    /// Adds a tone-mapped picture as `.png`, `.jpg` or `.tif`.
    pub fn picture(&mut self, path: &Path, picture: &Srgb8) -> Result<(), FileError> {
        match OutputFormat::from_path(path)? {
            OutputFormat::Png => self.stage(path, |sink| picture::write_png(sink, picture)),
            OutputFormat::Jpeg => self.stage(path, |sink| picture::write_jpeg(sink, picture)),
            OutputFormat::Tiff => self.stage(path, |sink| picture::write_tiff(sink, picture)),
            _ => Err(wrong_extension(path, "an 8-bit picture", ".png, .jpg or .tif")),
        }
    }

    /// Adds unscaled code values as a 16-bit `.png`. A mosaic is stored as grey.
    pub fn frame(&mut self, path: &Path, frame: &Frame) -> Result<(), FileError> {
        match OutputFormat::from_path(path) {
            Ok(OutputFormat::Png) => self.stage(path, |sink| picture::write_frame(sink, frame)),
            _ => Err(wrong_extension(path, "16-bit code values", ".png")),
        }
    }

    /// Adds each frame as `folder/N.png`, and a `times.txt` that makes a bracket of them.
    /// The files are those of [`bracket_paths`](Self::bracket_paths).
    pub fn bracket(&mut self, folder: &Path, frames: &[(Frame, Shutter)]) -> Result<(), FileError> {
        let paths = Self::bracket_paths(folder, frames.len());
        let mut list = String::new();
        for (path, (frame, shutter)) in paths.iter().zip(frames) {
            self.frame(path, frame)?;
            let name = path.file_name().unwrap_or_default().display();
            list += &format!("{name} {}\n", shutter.seconds());
        }
        self.bytes(&paths[frames.len()], list.as_bytes())
    }

    /// The files of a [`bracket`](Self::bracket) of `count` frames; the list is the last.
    pub fn bracket_paths(folder: &Path, count: usize) -> Vec<PathBuf> {
        let names = (0..count).map(|k| format!("{k}.png")).chain(["times.txt".into()]);
        names.map(|name| folder.join(name)).collect()
    }

    /// Adds a file of any name and content.
    pub fn bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        self.stage(path, |sink| sink.write_all(bytes))
    }

    /// Puts every file in place. If one cannot be, the others are put back as they were.
    pub fn commit(self) -> Result<(), FileError> {
        let mut staging = Staging::hold();
        let mut placed = Vec::new();
        for Staged { path, target, content } in self.staged {
            match Placed::new(content, target, &mut staging) {
                Ok(file) => placed.push(file),
                Err(cause) => {
                    placed.into_iter().for_each(Placed::undo);
                    return Err(FileError::Write { path, cause });
                }
            }
        }
        Ok(())
    }

    fn stage(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let target = Target::resolve(path)?;
        if self.staged.iter().any(|other| other.target.file == target.file) {
            return Err(FileError::OutputTwice { path: path.into() });
        }
        let (file, content) = create_beside(&target).map_err(FileError::writing(path))?;
        let mut sink = BufWriter::with_capacity(1 << 16, file);
        write(&mut sink).and_then(|()| sink.flush()).map_err(FileError::writing(path))?;
        self.staged.push(Staged { path: path.into(), target, content });
        Ok(())
    }
}

impl Placed {
    fn new(
        content: TempPath,
        Target { folder, file }: Target,
        staging: &mut Staging,
    ) -> io::Result<Self> {
        // A second link keeps the old content without a moment in which the name is missing.
        // FAT has no links.
        let keep = |name: &Path| match fs::hard_link(&file, name) {
            Err(e) if e.kind() != io::ErrorKind::AlreadyExists => fs::copy(&file, name).map(drop),
            linked => linked,
        };
        let previous = file.is_file().then(|| staging.hidden_name(&folder).make_in(&folder, keep));
        let previous = previous.transpose()?.map(|kept| kept.into_temp_path());
        content.persist(&file)?;
        Ok(Self { file, previous })
    }

    /// A failure here is not reported: the one that led to it is.
    fn undo(self) {
        let _ = match self.previous {
            Some(previous) => previous.persist(&self.file).map_err(io::Error::from),
            None => fs::remove_file(&self.file),
        };
    }
}

/// A new file under a hidden name, in the folder of `target`.
pub(super) fn create_beside(target: &Target) -> io::Result<(File, TempPath)> {
    let (mut staging, folder) = (Staging::hold(), &target.folder);
    // `create_new` gives the umask's permissions, where a temporary file would be private.
    let created = staging.hidden_name(folder).make_in(folder, |name| File::create_new(name));
    Ok(created?.into_parts())
}

fn wrong_extension(path: &Path, content: &'static str, extensions: &'static str) -> FileError {
    FileError::WrongExtension { path: path.into(), content, extensions }
}

//! Single frames into files.

use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, Outputs, check_outputs, holds_radiance};
use hdrcam_protocol::camera::PixelFormat;

use crate::{Control, Frame, LinkError, Loss};

/// Files to fill from a camera. They appear together or not at all.
///
/// A frame has one format, so radiance, pictures and raw exposures each come from a frame of
/// their own, in that order.
#[derive(Clone, Debug)]
pub struct Capture {
    outputs: Vec<(PathBuf, PixelFormat)>,
    raw: Option<PathBuf>,
}

/// One frame of a [`Capture`], and the files that hold it.
#[derive(Clone, Debug)]
pub struct Captured {
    /// The frame.
    pub frame: Frame,
    /// Its files.
    pub paths: Vec<PathBuf>,
}

impl Capture {
    /// Checks that `outputs` can be written. `raw` is a folder for a bracket of the exposures.
    pub fn new(outputs: &[PathBuf], raw: Option<&Path>) -> Result<Self, FileError> {
        let with_format = |path: &PathBuf| {
            let is_radiance = holds_radiance(path)?;
            Ok((path.clone(), if is_radiance { PixelFormat::LogRgb32 } else { PixelFormat::Rgb8 }))
        };
        let formats = outputs.iter().map(with_format).collect::<Result<_, FileError>>()?;
        check_outputs(outputs, &[])?;
        if let Some(path) = raw.filter(|folder| folder.exists() && !folder.is_dir()) {
            return Err(FileError::OutputNotAFile { path: path.into(), actual: "not a folder" });
        }
        Ok(Self { outputs: formats, raw: raw.map(Into::into) })
    }

    /// Takes the frames, made with the settings as they are now, and writes the files. Frames
    /// that arrive incomplete on the way are handed to `lost`.
    pub fn run(
        &self,
        control: &Control,
        mut lost: impl FnMut(Loss),
    ) -> Result<Vec<Captured>, LinkError> {
        let mut captured = Vec::new();
        for format in [PixelFormat::LogRgb32, PixelFormat::Rgb8, PixelFormat::Raw10] {
            let own = self.outputs.iter().filter(|output| output.1 == format);
            let mut paths: Vec<_> = own.map(|output| output.0.clone()).collect();
            let raw = self.raw.as_ref().filter(|_| format == PixelFormat::Raw10);
            if !paths.is_empty() || raw.is_some() {
                let frame = control.stream(format)?.current_frame(&mut lost)?;
                let count = frame.shutters().len();
                paths.extend(raw.iter().flat_map(|folder| Outputs::bracket_paths(folder, count)));
                captured.push(Captured { frame, paths });
            }
        }
        self.write(&captured)?;
        Ok(captured)
    }

    fn write(&self, captured: &[Captured]) -> Result<(), FileError> {
        let mut files = Outputs::new();
        for Captured { frame, paths } in captured {
            if let (Some(mosaics), Some(folder)) = (frame.mosaics(), &self.raw) {
                let made = fs::create_dir_all(folder);
                made.map_err(|cause| FileError::Write { path: folder.clone(), cause })?;
                let frames: Vec<_> = mosaics.into_iter().zip(frame.shutters()).collect();
                files.bracket(folder, &frames)?;
            } else {
                paths.iter().try_for_each(|path| add_image(&mut files, path, frame))?;
            }
        }
        files.commit()
    }
}

/// Adds `frame` as whichever image it holds. Raw exposures stay one under another.
pub(crate) fn add_image(files: &mut Outputs, path: &Path, frame: &Frame) -> Result<(), FileError> {
    match (frame.radiance(), frame.picture()) {
        (Some(radiance), _) => files.radiance(path, &radiance),
        (_, Some(picture)) => files.picture(path, &picture),
        _ => files.frame(path, &frame.mosaic_of(frame.pixels())),
    }
}

//! Any other video, through ffmpeg.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::FrameRate;
use crate::FileError;
use crate::output::{Staging, Target};

/// What common players expect, with tags that say so. 4:2:0 needs even sides.
const FOR_PLAYERS: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 \
    -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
/// ffmpeg fills these with H.264, whose default effort falls behind a camera. Other encoders
/// mean other things by a preset.
const H264_EXTENSIONS: [&str; 3] = ["mp4", "mkv", "mov"];
const LONGEST_COMPLAINT: u64 = 4096;

pub(super) struct Ffmpeg {
    path: PathBuf,
    target: Target,
    child: Child,
    complaints: File,
    /// The file grows in here under its own extension, from which ffmpeg takes the format.
    folder: TempDir,
    staged: PathBuf,
}

impl Ffmpeg {
    /// Encodes two black frames and throws them away, to learn whether a recording could be kept.
    pub fn check(path: &Path) -> Result<(), FileError> {
        const SIDE: usize = 64;
        let mut trial = Self::start(path, (SIDE, SIDE), FrameRate(25 * FrameRate::PER_UNIT))?;
        let not_a_video = |cause| FileError::NotAVideo { path: path.into(), cause };
        match trial.send(&[0; 2 * 3 * SIDE * SIDE]).and_then(|()| trial.wait()) {
            Err(FileError::Ffmpeg { cause, .. }) => Err(not_a_video(cause)),
            Ok(()) if fs::read_dir(&trial.folder).is_ok_and(|files| files.count() != 1) => {
                Err(not_a_video("it would be several".into()))
            }
            other => other,
        }
    }

    pub fn start(path: &Path, size: (usize, usize), rate: FrameRate) -> Result<Self, FileError> {
        let target = Target::resolve(path)?;
        let folder = Staging::hold().hidden_name(&target.folder).tempdir_in(&target.folder);
        let folder = folder.map_err(FileError::writing(path))?;
        let complaints = tempfile::tempfile_in(&folder).map_err(FileError::writing(path))?;
        let extension = path.extension().unwrap_or_default();
        let name = Path::new("video").with_extension(extension);
        let ((width, height), (frames, seconds)) = (size, rate.fraction());
        let mut output = OsString::from("file:");
        output.push(&name);

        let mut command = Command::new("ffmpeg");
        command.args("-nostdin -loglevel error -f rawvideo -pixel_format rgb24".split(' '));
        command.args(["-video_size", &format!("{width}x{height}")]);
        command.args(["-framerate", &format!("{frames}/{seconds}"), "-i", "pipe:0"]);
        if H264_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            command.args(["-preset", "veryfast"]);
        }
        command.args(FOR_PLAYERS.split_whitespace()).arg(output).current_dir(&folder);
        command.stdin(Stdio::piped()).stdout(Stdio::null());
        command.stderr(complaints.try_clone().map_err(FileError::writing(path))?);
        // Ctrl-C goes to the whole foreground group, and ffmpeg must outlive it to end the file.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => FileError::NoFfmpeg { path: path.into() },
            _ => FileError::Ffmpeg { path: path.into(), cause: cause.to_string() },
        })?;
        let staged = folder.path().join(name);
        Ok(Self { path: path.into(), target, child, complaints, folder, staged })
    }

    pub fn send(&mut self, pixels: &[u8]) -> Result<(), FileError> {
        match self.child.stdin.as_mut().map(|input| input.write_all(pixels)) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(self.failure())),
        }
    }

    pub fn finish(mut self) -> Result<(), FileError> {
        self.wait()?;
        fs::rename(&self.staged, &self.target.file).map_err(FileError::writing(&self.path))
    }

    /// Closes ffmpeg's input, which ends it.
    fn wait(&mut self) -> Result<(), FileError> {
        let status = self.child.wait().map_err(FileError::writing(&self.path))?;
        if status.success() { Ok(()) } else { Err(self.failure()) }
    }

    fn failure(&self) -> FileError {
        let cause = first_complaint(&self.complaints).unwrap_or_else(|| "it ended early".into());
        FileError::Ffmpeg { path: self.path.clone(), cause: cause.replace("file:video", "") }
    }
}

/// The first line that ffmpeg wrote to `file`.
pub(crate) fn first_complaint(mut file: &File) -> Option<String> {
    let mut said = Vec::new();
    file.rewind().and_then(|()| file.take(LONGEST_COMPLAINT).read_to_end(&mut said)).ok()?;
    let said = String::from_utf8_lossy(&said);
    let first = said.lines().next()?;
    // It starts with the part that speaks, as in "[mp4 @ 0x5581]".
    Some(first.split_once("] ").map_or(first, |(_, words)| words).into())
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

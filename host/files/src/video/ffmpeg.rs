//! Any other video, through ffmpeg.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use tempfile::TempDir;

use super::container::Container;
use super::tools::{LONGEST_COMPLAINT, beside, count_frames, name_of, rewrite, words_of};
use super::{Ending, FrameRate};
use crate::FileError;
use crate::output::{Staging, Target};

/// What common players expect, with tags that say so. 4:2:0 needs even sides.
const FOR_PLAYERS: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 \
    -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
/// The system's own words, which ffmpeg passes on untranslated.
const NO_ROOM: [(&str, ErrorKind); 3] = [
    ("No space left on device", ErrorKind::StorageFull),
    ("quota exceeded", ErrorKind::QuotaExceeded),
    ("File too large", ErrorKind::FileTooLarge),
];
/// These mean that the file is not whole, though ffmpeg 5.1 may still exit with 0.
const WRITE_ERRORS: [&str; 4] =
    ["Error writing", "Error closing", "Error muxing", "av_interleaved_write_frame"];

pub(super) struct Ffmpeg {
    path: PathBuf,
    target: Target,
    container: Container,
    child: Child,
    /// They are kept in memory, since the disk may be full.
    complaints: Arc<Complaints>,
    listener: Option<JoinHandle<()>>,
    /// The file grows in here under its own extension, from which ffmpeg takes the format.
    folder: TempDir,
    staged: PathBuf,
}

#[derive(Default)]
struct Complaints {
    first: OnceLock<String>,
    of_writing: OnceLock<String>,
}

impl Complaints {
    fn listen(&self, source: impl Read) {
        let (mut source, mut line) = (BufReader::new(source), Vec::new());
        while (&mut source).take(LONGEST_COMPLAINT).read_until(b'\n', &mut line).unwrap_or(0) > 0 {
            let said = words_of(&String::from_utf8_lossy(&line)).replace(" file:video", " ");
            let mut grave = WRITE_ERRORS.into_iter().chain(NO_ROOM.map(|known| known.0));
            if grave.any(|words| said.contains(words)) {
                self.of_writing.get_or_init(|| said.clone());
            }
            self.first.get_or_init(|| said.replace("file:video", ""));
            line.clear();
        }
    }
}

impl Ffmpeg {
    /// Encodes a few black frames and throws them away, to learn whether a recording could be kept.
    pub fn check(path: &Path) -> Result<(), FileError> {
        const SIDE: usize = 64;
        /// ffmpeg does not recognise a transport stream that is much shorter.
        const FRAMES: usize = 12;
        let mut trial = Self::start(path, (SIDE, SIDE), FrameRate(25 * FrameRate::PER_UNIT))?;
        let not_a_video = |cause| FileError::NotAVideo { path: path.into(), cause };
        match trial.send(&vec![0; FRAMES * 3 * SIDE * SIDE]).and_then(|()| trial.wait()) {
            Err(FileError::Ffmpeg { cause, .. }) if trial.complaints.of_writing.get().is_none() => {
                Err(not_a_video(cause))
            }
            Ok(()) if fs::read_dir(&trial.folder).is_ok_and(|files| files.count() != 1) => {
                Err(not_a_video("it would be several".into()))
            }
            Ok(()) if trial.container == Container::Other && count_frames(&trial.staged).0 == 0 => {
                Err(not_a_video("ffmpeg cannot play it back".into()))
            }
            other => other,
        }
    }

    pub fn start(path: &Path, size: (usize, usize), rate: FrameRate) -> Result<Self, FileError> {
        let target = Target::resolve(path)?;
        let folder = Staging::hold().hidden_name(&target.folder).tempdir_in(&target.folder);
        let folder = folder.map_err(FileError::writing(path))?;
        let staged =
            folder.path().join("video").with_extension(path.extension().unwrap_or_default());
        let ((width, height), (frames, seconds)) = (size, rate.fraction());

        let mut command = beside("ffmpeg", &staged);
        command.args("-nostdin -f rawvideo -pixel_format rgb24".split(' '));
        command.args(["-video_size", &format!("{width}x{height}")]);
        command.args(["-framerate", &format!("{frames}/{seconds}"), "-i", "pipe:0"]);
        command.args(Container::flags(path).split_whitespace());
        command.args(FOR_PLAYERS.split_whitespace()).arg(name_of(&staged));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => FileError::NoFfmpeg { path: path.into() },
            _ => FileError::Ffmpeg { path: path.into(), cause: cause.to_string() },
        })?;
        let (said, complaints) =
            (child.stderr.take().expect("it is piped"), Arc::<Complaints>::default());
        let heard = complaints.clone();
        let listener = Some(thread::spawn(move || heard.listen(said)));
        let (path, container) = (path.into(), Container::of(path));
        Ok(Self { path, target, container, child, complaints, listener, folder, staged })
    }

    pub fn send(&mut self, pixels: &[u8]) -> Result<(), FileError> {
        let input =
            self.child.stdin.as_mut().filter(|_| self.complaints.of_writing.get().is_none());
        match input.map(|input| input.write_all(pixels)) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(self.failure("it ended early".into()))),
        }
    }

    /// Ends a file that was `sent` so many frames, and keeps those of them that play.
    pub fn close(mut self, sent: u64, is_complete: bool) -> Ending {
        let mut result =
            self.wait().and_then(|()| sync(&self.staged).map_err(FileError::writing(&self.path)));
        if result.is_ok() {
            // Fragments are for safety. Editors and simple players do better with one index.
            let is_indexed = self.container == Container::Boxes && self.index(sent);
            if !is_indexed && !self.plays(&self.staged, sent) {
                let cause = format!("the file does not play back its {sent} frames");
                result = Err(FileError::Ffmpeg { path: self.path.clone(), cause });
            }
        }
        let frames = if result.is_ok() { sent } else { self.salvage() };
        Ending::place(&self.staged, &self.path, &self.target, frames, is_complete, result)
    }

    /// Gives the frames that are left.
    fn salvage(&self) -> u64 {
        // A file that cannot be trimmed may still play.
        self.container.trim(&self.staged).ok();
        let frames = count_frames(&self.staged).0;
        if frames > 0 {
            self.index(frames);
        }
        frames
    }

    /// Replaces the staged file with an ordinary one, if there is room for that and it plays.
    fn index(&self, frames: u64) -> bool {
        let extension = self.staged.extension().unwrap_or_default();
        let copy = self.folder.path().join("indexed").with_extension(extension);
        rewrite(&self.staged, &copy)
            && self.plays(&copy, frames)
            && sync(&copy).and_then(|()| fs::rename(&copy, &self.staged)).is_ok()
    }

    fn plays(&self, file: &Path, frames: u64) -> bool {
        match self.container {
            Container::Boxes | Container::Matroska => count_frames(file) == (frames, true),
            Container::Other => count_frames(file).0 > 0,
            Container::WriteOnly => file.metadata().is_ok_and(|file| file.len() > 0),
        }
    }

    /// Closes ffmpeg's input, which ends it.
    fn wait(&mut self) -> Result<(), FileError> {
        let status = self.child.wait().map_err(FileError::writing(&self.path))?;
        self.listener.take().map(JoinHandle::join);
        if status.success() && self.complaints.of_writing.get().is_none() {
            return Ok(());
        }
        Err(self.failure(format!("it ended early, with {status}")))
    }

    fn failure(&self, if_silent: String) -> FileError {
        let Complaints { first, of_writing } = &*self.complaints;
        let (path, cause) =
            (self.path.clone(), of_writing.get().or(first.get()).cloned().unwrap_or(if_silent));
        match NO_ROOM.into_iter().find(|(words, _)| cause.contains(words)) {
            Some((words, kind)) => FileError::Write { path, cause: io::Error::new(kind, words) },
            None => FileError::Ffmpeg { path, cause },
        }
    }
}

/// A network's or a quota's refusal may come only now.
fn sync(file: &Path) -> io::Result<()> {
    File::options().write(true).open(file)?.sync_all()
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

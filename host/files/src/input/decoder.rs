//! The frames of a video file, through ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use hdrcam_model::{Frame, Image};

use crate::limits::check_size;
use crate::open::read_start;
use crate::video::first_complaint;
use crate::{FileError, FrameRate};

/// Every frame once, in the nearest form that we hold, each under a PAM header. It stops at the
/// first damaged one, since a frame left out would give all later ones the wrong times.
const TO_FRAMES: &str = "-map 0:v:0 -fps_mode passthrough -vf format=gray|gray16be|rgb24|rgb48be \
    -c:v pam -f image2pipe pipe:1";
/// A playlist must not lead to anything but files.
const QUIETLY_FROM: &str = "-loglevel error -protocol_whitelist file -i";
const LONGEST_HEADER: u64 = 256;

pub(super) struct Decoder {
    path: PathBuf,
    child: Child,
    frames: BufReader<ChildStdout>,
    complaints: File,
    bytes: Vec<u8>,
}

fn reading(program: &str, before: &[&str], path: &Path) -> Command {
    let mut input = OsString::from("file:");
    input.push(path);
    let mut command = Command::new(program);
    command.args(before).args(QUIETLY_FROM.split(' ')).arg(input).stdin(Stdio::null());
    // Ctrl-C is ours to act on, and must not look like a damaged file.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

impl Decoder {
    pub fn start(path: &Path) -> Result<Self, FileError> {
        read_start(path)?;
        let complaints = tempfile::tempfile().map_err(FileError::reading(path))?;
        let mut command = reading("ffmpeg", &["-nostdin", "-xerror"], path);
        command.args(TO_FRAMES.split_whitespace()).stdout(Stdio::piped());
        command.stderr(complaints.try_clone().map_err(FileError::reading(path))?);
        let mut child = command.spawn().map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => FileError::NoDecoder { path: path.into() },
            _ => FileError::Read { path: path.into(), cause },
        })?;
        let frames = BufReader::new(child.stdout.take().expect("it is piped"));
        Ok(Self { path: path.into(), child, frames, complaints, bytes: Vec::new() })
    }

    /// The rate that the file plays at, if ffprobe can tell.
    pub fn rate(&self) -> Option<FrameRate> {
        let asked = "-select_streams v:0 -show_entries stream=avg_frame_rate -of default=nw=1:nk=1";
        let output = reading("ffprobe", &[], &self.path).args(asked.split(' ')).output().ok()?;
        let (frames, seconds) =
            str::from_utf8(&output.stdout).ok()?.lines().next()?.split_once('/')?;
        FrameRate::from_hertz(frames.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?)
    }

    /// Frame `index` and its bits a sample, unless the file has ended.
    pub fn next(&mut self, index: usize) -> Result<Option<(Frame, u32)>, FileError> {
        let Some([width, height, channels, top]) = self.header() else {
            return self.end(index).map(|()| None);
        };
        check_size(&self.path, (width, height))?;
        let is_deep = top > 255;
        self.bytes.resize(width * height * channels * (1 + usize::from(is_deep)), 0);
        if self.frames.read_exact(&mut self.bytes).is_err() {
            return self.end(index).and(Err(FileError::Truncated { path: self.path.clone() }));
        }
        let (bytes, pairs) = (&self.bytes, self.bytes.as_chunks::<2>().0);
        let deep = |&pair: &[u8; 2]| u16::from_be_bytes(pair);
        let grey = |pixels| Frame::Mono(Image::new(width, height, pixels));
        let colour = |pixels| Frame::Rgb(Image::new(width, height, pixels));
        let frame = match (channels, is_deep) {
            (1, false) => grey(bytes.iter().map(|&code| code.into()).collect()),
            (1, true) => grey(pairs.iter().map(deep).collect()),
            (_, false) => {
                colour(bytes.as_chunks::<3>().0.iter().map(|p| p.map(u16::from)).collect())
            }
            (_, true) => {
                colour(pairs.as_chunks::<3>().0.iter().map(|p| p.each_ref().map(deep)).collect())
            }
        };
        Ok(Some((frame, if is_deep { 16 } else { 8 })))
    }

    fn header(&mut self) -> Option<[usize; 4]> {
        let (mut text, mut source) = (String::new(), (&mut self.frames).take(LONGEST_HEADER));
        while !text.ends_with("ENDHDR\n") {
            source.read_line(&mut text).ok().filter(|&length| length > 0)?;
        }
        let field =
            |name| text.lines().find_map(|line| line.strip_prefix(name)?.trim().parse().ok());
        let channels = field("DEPTH").filter(|channels| [1, 3].contains(channels))?;
        Some([field("WIDTH")?, field("HEIGHT")?, channels, field("MAXVAL")?])
    }

    /// ffmpeg passes over a file that is cut short with no more than a complaint.
    fn end(&mut self, frame: usize) -> Result<(), FileError> {
        io::copy(&mut self.frames, &mut io::sink()).map_err(FileError::reading(&self.path))?;
        let status = self.child.wait().map_err(FileError::reading(&self.path))?;
        match first_complaint(&self.complaints) {
            None if status.success() => Ok(()),
            cause => {
                let cause = cause.unwrap_or_else(|| "ffmpeg ended early".into());
                Err(FileError::VideoFrame { path: self.path.clone(), frame, cause })
            }
        }
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

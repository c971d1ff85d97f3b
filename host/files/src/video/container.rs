//! What each kind of video file needs, so that it plays wherever its writing stops.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::tools::last_frame_start;
use crate::signature::has_extension;

/// ffmpeg fills these with H.264, whose default effort falls behind a camera. Other encoders
/// mean other things by a preset.
const H264: [&str; 7] = ["mp4", "m4v", "mov", "f4v", "mkv", "h264", "264"];
const BOXED: [&str; 7] = ["mp4", "m4v", "mov", "f4v", "3gp", "3g2", "psp"];
/// ffmpeg writes these, but cannot read them back.
const WRITE_ONLY: [&str; 3] = ["webp", "yuv", "rgb"];

/// A family of file formats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    /// MP4 and QuickTime, which play only with an index. It is usually written last.
    Boxes,
    /// Matroska and WebM.
    Matroska,
    /// One whose frames cannot be counted.
    WriteOnly,
    /// Any other. Some have fixed rates, to which ffmpeg adds or drops frames.
    Other,
}

impl Container {
    pub fn of(path: &Path) -> Self {
        match path {
            _ if has_extension(path, &BOXED) => Self::Boxes,
            _ if has_extension(path, &["mkv", "webm"]) => Self::Matroska,
            _ if has_extension(path, &WRITE_ONLY) => Self::WriteOnly,
            _ => Self::Other,
        }
    }

    /// The flags that take each frame to the disk as it comes, with all that it needs to play.
    pub fn flags(path: &Path) -> String {
        let encoder = match path {
            _ if has_extension(path, &H264) => "-preset veryfast -tune zerolatency",
            _ if has_extension(path, &["webm"]) => "-lag-in-frames 0",
            _ => "",
        };
        let container = match Self::of(path) {
            Self::Boxes => "-movflags empty_moov+frag_every_frame+default_base_moof",
            Self::Matroska => "-cluster_time_limit 0",
            Self::WriteOnly | Self::Other => "",
        };
        format!("{encoder} {container} -flush_packets 1")
    }

    /// Takes any part of a frame off the end of a file whose writing failed.
    pub fn trim(self, path: &Path) -> io::Result<()> {
        let file = File::options().read(true).write(true).open(path)?;
        let length = file.metadata()?.len();
        let whole = match self {
            Self::Boxes => end_of_frames(&file, length, read_box),
            Self::Matroska => end_of_frames(&file, length, read_element),
            Self::WriteOnly | Self::Other => last_frame_start(path).unwrap_or(length),
        };
        file.set_len(whole.min(length))
    }
}

/// What the header of a part of a file says.
struct Part {
    /// The bytes from the header's end to the next header.
    rest: u64,
    holds_frames: bool,
}

/// Where the last whole part with frames ends.
fn end_of_frames(file: &File, length: u64, read: fn(&mut dyn Read) -> Option<Part>) -> u64 {
    let (mut reader, mut whole) = (BufReader::with_capacity(64, file), 0);
    while let Some(part) = read(&mut reader)
        && let Ok(rest) = i64::try_from(part.rest)
        && let Ok(end) = reader.seek(SeekFrom::Current(rest))
        && end <= length
    {
        whole = if part.holds_frames { end } else { whole };
    }
    whole
}

/// A box starts with its size, which counts these 8 bytes, and its type.
fn read_box(reader: &mut dyn Read) -> Option<Part> {
    let rest = number(reader, 4)?.checked_sub(8)?;
    Some(Part { rest, holds_frames: number(reader, 4)? == u64::from(u32::from_be_bytes(*b"mdat")) })
}

/// An element starts with its id and its size. The leading zeros of each count its further bytes.
fn read_element(reader: &mut dyn Read) -> Option<Part> {
    const SEGMENT: u64 = 0x0853_8067;
    const CLUSTER: u64 = 0x0f43_b675;
    let mut field = || {
        let first = number(reader, 1).filter(|&first| first != 0)?;
        let more = 7 - first.ilog2();
        Some((first & 0x7f >> more) << (8 * more) | number(reader, more)?)
    };
    let (id, size) = (field()?, field()?);
    // The segment holds all that follows.
    Some(Part { rest: if id == SEGMENT { 0 } else { size }, holds_frames: id == CLUSTER })
}

/// A big-endian number of up to 8 `bytes`.
fn number(reader: &mut dyn Read, bytes: u32) -> Option<u64> {
    let mut word = [0; 8];
    reader.read_exact(&mut word[8 - bytes as usize..]).ok()?;
    Some(u64::from_be_bytes(word))
}

//! What can go wrong with a file, and what to do about it.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use hdrcam_model::BracketError;

use crate::{LineError, MAX_BRACKET_SAMPLES, MAX_EXPOSURES, MAX_PIXELS, MAX_SIDE};

/// Why a file could not be read or written.
///
/// The message is complete: it names the file, and any cause follows on an indented line.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FileError {
    #[error("cannot read {path}\n  {cause}")]
    Read { path: PathBuf, cause: io::Error },
    #[error("{path} is {actual}, not a regular file")]
    NotAFile { path: PathBuf, actual: &'static str },
    #[error("{path} is empty")]
    EmptyFile { path: PathBuf },
    #[error("{path} is {length} bytes long, and the limit is {limit}")]
    TooLong { path: PathBuf, length: u64, limit: u64 },
    #[error("{path} is not a PNG, JPEG, TIFF or DNG image")]
    NotAnImage { path: PathBuf },
    #[error("{path} is not an EXR, Radiance, PFM or floating-point DNG image")]
    NotRadiance { path: PathBuf },
    #[error("{path} holds radiance, not the code values of one exposure")]
    NotAnExposure { path: PathBuf },
    #[error("{path} is a camera's raw file, which cannot be read directly")]
    CameraRaw { path: PathBuf },
    #[error("{path} is truncated\n  it ends before its image does")]
    Truncated { path: PathBuf },
    #[error("cannot decode {path}\n  {cause}")]
    Decode { path: PathBuf, cause: String },
    #[error("{path} is {}x{}, and the limits are {} megapixels and {MAX_SIDE} a side", size.0, size.1, MAX_PIXELS / 1_000_000)]
    TooManyPixels { path: PathBuf, size: (usize, usize) },

    #[error("no input files")]
    NoInputs,
    #[error("{path} is a folder or a list, but is not the only input")]
    MixedInputs { path: PathBuf },
    #[error("{path} holds no PNG, JPEG, TIFF, DNG or other raw file")]
    EmptyFolder { path: PathBuf },
    #[error("{path} lists no file with a time")]
    EmptyList { path: PathBuf },
    #[error("cannot use line {line} of {path}\n  {cause}")]
    ListLine { path: PathBuf, line: usize, cause: LineError },
    #[error(
        "the bracket that starts with {first} has {count} exposures, and the limit is {MAX_EXPOSURES}"
    )]
    TooManyExposures { first: PathBuf, count: usize },
    #[error(
        "the bracket that starts with {first} has {samples} samples, and the limit is {MAX_BRACKET_SAMPLES}"
    )]
    TooManySamples { first: PathBuf, samples: u64 },
    #[error("no exposure time for {path}\n  {cause}")]
    NoTime { path: PathBuf, cause: String },
    #[error("the number of times ({times}) is not the number of files ({files})")]
    TimeCount { times: usize, files: usize },
    #[error("no size for {path}\n  a headerless raw does not record it")]
    RawWithoutSize { path: PathBuf },
    #[error(
        "{path} is {length} bytes long\n  a {}x{} raw takes {} bytes, or {samples} at one byte a sample",
        size.0, size.1, samples * 2
    )]
    RawLength { path: PathBuf, length: u64, size: (usize, usize), samples: u64 },
    #[error("{path} is a colour image, not a mosaic")]
    NotAMosaic { path: PathBuf },
    #[error("{path} has {stored} bits a sample, so {bits} cannot be in use")]
    Bits { path: PathBuf, bits: u32, stored: u32 },
    #[error("cannot read {path}\n  it needs ffmpeg, which is not installed")]
    NoDecoder { path: PathBuf },
    #[error("cannot read frame {frame} of {path}\n  {cause}")]
    VideoFrame { path: PathBuf, frame: usize, cause: String },
    #[error("no exposure times for {path}\n  a video does not record them")]
    NoCycle { path: PathBuf },
    #[error("{path} is not a sound response file\n  {cause}")]
    ResponseFile { path: PathBuf, cause: String },
    #[error(transparent)]
    Bracket(#[from] BracketError),

    #[error(
        "the extension of {path} is none of .exr, .hdr, .pfm, .dng, .png, .jpg, .jpeg, .tif and .tiff"
    )]
    UnknownExtension { path: PathBuf },
    #[error("{path} cannot hold {content}")]
    WrongExtension { path: PathBuf, content: &'static str, extensions: &'static str },
    #[error("cannot write {path}\n  there is no folder {folder}")]
    NoOutputFolder { path: PathBuf, folder: PathBuf },
    #[error("cannot write {path}\n  it is {actual}")]
    OutputNotAFile { path: PathBuf, actual: &'static str },
    #[error("writing {path} would replace the input {input}")]
    OutputIsInput { path: PathBuf, input: PathBuf },
    #[error("{path} is named twice as an output")]
    OutputTwice { path: PathBuf },
    #[error("cannot write {path}\n  {cause}")]
    Write { path: PathBuf, cause: io::Error },
    #[error("{path} is no name for numbered frames\n  {cause}")]
    FramePattern { path: PathBuf, cause: &'static str },
    #[error("cannot write {path}\n  it needs ffmpeg, which is not installed")]
    NoFfmpeg { path: PathBuf },
    #[error("ffmpeg cannot write {path}\n  {cause}")]
    Ffmpeg { path: PathBuf, cause: String },
    #[error("{path} is no kind of video that ffmpeg writes as one file\n  {cause}")]
    NotAVideo { path: PathBuf, cause: String },
    #[error("the frames of {path} changed size, from {}x{} to {}x{}", from.0, from.1, to.0, to.1)]
    FrameSize { path: PathBuf, from: (usize, usize), to: (usize, usize) },
}

impl FileError {
    /// What the user can do about it, where that is known.
    pub fn hint(&self) -> Option<String> {
        let hint = match self {
            Self::NotAFile { .. } => "name a regular file; save a stream to one first",
            Self::EmptyFile { .. } | Self::Truncated { .. } => "copy or export the file again",
            Self::NotAnImage { .. } => {
                "convert it to one of these, or give --size WxH if it is a headerless raw"
            }
            Self::NotRadiance { .. } => "make one from a bracket: hdrcam merge BRACKET -o OUT.exr",
            Self::NotAnExposure { .. } => "to make a picture of it, use hdrcam tonemap",
            Self::CameraRaw { .. } => "convert it to DNG, or develop it to a 16-bit TIFF",
            Self::TooManyPixels { .. } => "crop it or scale it down",
            Self::NoInputs | Self::MixedInputs { .. } | Self::EmptyFolder { .. } => {
                "name image files, or one folder of them, or one list such as times.txt"
            }
            Self::EmptyList { .. } => LineError::LAYOUT_HINT,
            Self::ListLine { cause, .. } => cause.hint(),
            Self::TooManyExposures { .. } => "name only the files of one bracket",
            Self::TooManySamples { .. } => "use fewer or smaller exposures",
            Self::NoTime { .. } | Self::TimeCount { .. } => {
                "give one for each file: --times 1/500,1/60,1/8"
            }
            Self::RawWithoutSize { .. } => "give its width and height: --size 1920x1080",
            Self::RawLength { .. } => {
                "check --size; give --packing csi2 for packed samples, and --stride for padded rows"
            }
            Self::NotAMosaic { .. } => "leave out --bayer",
            Self::Bits { stored, .. } => {
                return Some(format!("give --bits from 1 to {stored}, or leave it out"));
            }
            Self::Bracket(BracketError::Size { .. }) => "use exposures of one size",
            Self::Bracket(BracketError::Value { value, .. }) => {
                let needed = u16::BITS - value.leading_zeros();
                return Some(format!("give --bits {needed} or more, or leave it out"));
            }
            Self::UnknownExtension { .. } => {
                "use .exr, .hdr, .pfm or .dng for radiance, and .png, .jpg or .tif for a picture"
            }
            Self::WrongExtension { extensions, .. } => return Some(format!("use {extensions}")),
            Self::NoOutputFolder { .. } => "create the folder first",
            Self::OutputNotAFile { .. } | Self::OutputIsInput { .. } | Self::OutputTwice { .. } => {
                "give the output a file name of its own"
            }
            Self::FramePattern { .. } => "write it as clip/frame_%04d.exr",
            Self::NoFfmpeg { .. } => {
                "install it (apt-get install ffmpeg, or brew install ffmpeg), or record to .y4m"
            }
            Self::NoDecoder { .. } => "install it: apt-get install ffmpeg, or brew install ffmpeg",
            Self::ResponseFile { .. } => "make it again: hdrcam calibrate BRACKET -o FILE",
            Self::NoCycle { .. } => "give those of its first frames: --times 1/500,1/60,1/8",
            Self::Write { cause, .. } if cause.kind() == io::ErrorKind::StorageFull => {
                "the disk is full: make room, or write to another"
            }
            Self::NotAVideo { .. } => "use .mp4, .mkv or .y4m, or .exr or .png for numbered frames",
            Self::Read { .. }
            | Self::Ffmpeg { .. }
            | Self::VideoFrame { .. }
            | Self::FrameSize { .. }
            | Self::TooLong { .. }
            | Self::Decode { .. }
            | Self::Bracket(_)
            | Self::Write { .. } => return None,
        };
        Some(hint.into())
    }

    /// Whether the call was wrong, rather than a file.
    pub fn is_usage(&self) -> bool {
        matches!(
            self,
            Self::NoInputs
                | Self::MixedInputs { .. }
                | Self::TimeCount { .. }
                | Self::NoCycle { .. }
                | Self::RawWithoutSize { .. }
                | Self::NotAMosaic { .. }
                | Self::Bits { .. }
                | Self::UnknownExtension { .. }
                | Self::WrongExtension { .. }
                | Self::OutputNotAFile { .. }
                | Self::OutputIsInput { .. }
                | Self::OutputTwice { .. }
                | Self::FramePattern { .. }
                | Self::NotAVideo { .. }
        )
    }

    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated { path: path.into() },
            _ => Self::Read { path: path.into(), cause },
        }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.into(), cause }
    }

    pub(crate) fn decoding(path: &Path) -> impl Fn(image::ImageError) -> Self {
        move |error| match error {
            image::ImageError::IoError(cause) => Self::reading(path)(cause),
            other => Self::decode(path, other),
        }
    }

    pub(crate) fn decode(path: &Path, cause: impl Display) -> Self {
        let cause = cause.to_string().trim().into();
        Self::Decode { path: path.into(), cause }
    }
}

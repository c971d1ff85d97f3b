//! What can go wrong in an inspection, and what to do about it.

use std::path::PathBuf;

use hdrcam_files::FileError;

use crate::MAX_PASS_SAMPLES;
use crate::parts::{MAX_PARTS, Side};

/// Why an inspection stopped. Any cause follows the message on an indented line.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum InspectError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0}")]
    Usage(String),
    #[error("{path} is not a {kind} that can be used\n  {cause}")]
    Stored { path: PathBuf, kind: &'static str, cause: String },

    #[error("{path} lists no part with a name, an X and a Y")]
    NoParts { path: PathBuf },
    #[error("{path} lists more than {MAX_PARTS} parts")]
    TooManyParts { path: PathBuf },
    #[error("cannot use line {line} of {path}\n  {cause}")]
    PartLine { path: PathBuf, line: usize, cause: String },
    #[error(
        "{path} does not name its unit\n  its parts span {span:.3}, and neighbours are {gap:.3} apart"
    )]
    AmbiguousUnit { path: PathBuf, span: f64, gap: f64 },
    #[error("the centroid file has parts on both sides of the board")]
    TwoSides,
    #[error("the centroid file has no part on the {0} side")]
    EmptySide(Side),
    #[error("too few fiducials: the centroid file has {count} on this side, and two are needed")]
    FewFiducialsListed { count: usize },

    #[error("cannot calibrate from {frame}\n  {cause}")]
    Calibration { frame: String, cause: String },
    #[error("{frame} is {}x{}, but its camera's frames are {}x{}", size.0, size.1, expected.0, expected.1)]
    FrameSize { frame: String, size: (usize, usize), expected: (usize, usize) },
    #[error("the recording of camera {camera} ends after {frames} frames, before the others")]
    ShortRecording { camera: usize, frames: usize },
    #[error("no frame shows a board")]
    NoBoard,
    #[error("the pass that starts with {frame} has more than {MAX_PASS_SAMPLES} samples")]
    LongPass { frame: String },
    #[error("too little overlap between {frame} and {other}\n  {cause}")]
    Overlap { frame: String, other: String, cause: String },
    #[error("too few fiducials are shared by {frame} and {other}\n  {cause}")]
    FewMarks { frame: String, other: String, cause: String },
    #[error("{frame} matches no frame of the good board\n  {cause}")]
    UnlikeReference { frame: String, cause: String },
    #[error("too few fiducials are found in {frame}\n  {cause}")]
    FewFiducials { frame: String, cause: String },
    #[error("the board in {frame} does not match its CAD data\n  {cause}")]
    Mismatch { frame: String, cause: String },
    #[error("the board in {frame} matches its CAD data in two ways\n  {cause}")]
    AmbiguousBoard { frame: String, cause: String },
}

impl InspectError {
    /// What the user can do about it.
    pub fn hint(&self) -> Option<String> {
        let hint = match self {
            Self::File(error) => return error.hint(),
            Self::NoParts { .. } => {
                "give a pick-and-place file, or a table with the columns Designator, X, Y and Rotation"
            }
            Self::AmbiguousUnit { .. } => "give --units mm, --units inch or --units mil",
            Self::TwoSides => "say which the cameras see: --side top or --side bottom",
            Self::FewFiducialsListed { .. } => {
                "give the CAD position of each in millimetres, as in --fiducial 3,-3 --fiducial 62,-47"
            }
            Self::Calibration { .. } => {
                "lay the printed board flat, with at least 6 by 6 dots in view; --pitch prints a finer one"
            }
            Self::NoBoard => "check the light, the focus and --bits",
            Self::LongPass { .. } => "say how many frames each board takes: --frames N",
            Self::Overlap { .. } => {
                "raise the frame rate until frames overlap by a third, or use --method reference"
            }
            Self::FewMarks { .. } => {
                "check --mark; every two frames must share two of the fixture's marks"
            }
            Self::UnlikeReference { .. } => {
                "feed both boards the same way round, in the same light"
            }
            Self::FewFiducials { .. } | Self::Mismatch { .. } => {
                "check the centroid file's revision, --side and --units, and that the fiducials are in view"
            }
            Self::AmbiguousBoard { .. } => {
                "add a round mark that tells them apart with --fiducial X,Y, and scan one board at a time"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    /// Whether the call was wrong, rather than the data.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::File(error) => error.is_usage(),
            Self::Usage(_) | Self::AmbiguousUnit { .. } | Self::TwoSides => true,
            _ => false,
        }
    }
}

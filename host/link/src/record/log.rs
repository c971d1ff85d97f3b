//! A row of CSV for each frame.

use std::path::Path;

use hdrcam_files::{FileError, GrowingFile};
use hdrcam_model::Shutter;
use hdrcam_protocol::camera::chunk::Exposure;
use hdrcam_protocol::camera::sensor::SETS;

use super::Progress;
use crate::{Findings, Frame, Round};

const FRAME_COLUMNS: [&str; 5] = ["frame", "seconds", "lost_before", "reference", "tone_average"];
type Cell = fn(&Exposure) -> i64;
const EXPOSURE_COLUMNS: [(&str, Cell); 4] = [
    ("dx", |used| used.shift.0.into()),
    ("dy", |used| used.shift.1.into()),
    ("top", |used| used.top.into()),
    ("rows", |used| used.rows.into()),
];

/// What a camera's frames were made of. What is not known is left blank.
pub struct Log {
    file: GrowingFile,
    rows: u64,
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

impl Log {
    /// Starts one, which appears at [`finish`](Self::finish).
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let numbered = |name: &'static str| (0..SETS).map(move |k| format!("{name}_{k}"));
        let mut names: Vec<String> =
            ["index"].into_iter().chain(FRAME_COLUMNS).map(Into::into).collect();
        names.extend(numbered("shutter"));
        names.extend(["coverage", "confidence", "held", "flicker_scale"].map(Into::into));
        names.extend(EXPOSURE_COLUMNS.iter().flat_map(|column| numbered(column.0)));
        let mut file = GrowingFile::create(path)?;
        file.append((names.join(",") + "\n").as_bytes())?;
        Ok(Self { file, rows: 0 })
    }

    /// Adds a frame of which only the histogram was seen.
    pub fn round(&mut self, round: &Round) -> Result<(), FileError> {
        let findings =
            Findings { coverage: round.coverage, held: round.held, ..Findings::default() };
        self.row(Default::default(), &round.shutters, (findings, None), &[])
    }

    /// Adds the frame that follows those of `before`, with the scale that removed its flicker.
    pub(super) fn frame(
        &mut self,
        frame: &Frame,
        before: &Progress,
        found: (Findings, Option<f64>),
    ) -> Result<(), FileError> {
        let made = frame.exposures();
        let own = [
            cell(made.map(|made| made.frame)),
            frame.seconds().to_string(),
            before.lost_since_latest().to_string(),
            cell(made.map(|made| made.reference)),
            cell(made.map(|made| made.tone_average)),
        ];
        self.row(own, &frame.shutters(), found, made.map_or(&[], |made| &made.exposures))
    }

    fn row(
        &mut self,
        own: [String; FRAME_COLUMNS.len()],
        shutters: &[Shutter],
        (findings, scale): (Findings, Option<f64>),
        exposures: &[Exposure],
    ) -> Result<(), FileError> {
        let rounded = |value: Option<f64>| cell(value.map(|value| format!("{value:.4}")));
        let mut cells = vec![self.rows.to_string()];
        cells.extend(own);
        cells.extend((0..SETS).map(|k| cell(shutters.get(k).map(|time| time.seconds()))));
        cells.extend([findings.coverage, findings.confidence].map(rounded));
        cells.extend([cell(findings.held.map(|held| format!("{held:?}"))), rounded(scale)]);
        for (_, value) in EXPOSURE_COLUMNS {
            cells.extend((0..SETS).map(|k| cell(exposures.get(k).map(value))));
        }
        self.rows += 1;
        self.file.append((cells.join(",") + "\n").as_bytes())
    }

    /// Puts the file in place.
    pub fn finish(self) -> Result<(), FileError> {
        self.file.commit()
    }

    /// The same after a failure, when it must replace no file.
    pub(super) fn finish_partial(self) -> Result<(), FileError> {
        self.file.commit_partial().map(drop)
    }
}

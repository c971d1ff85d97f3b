//! A row of CSV for each recorded frame.

use std::path::Path;

use hdrcam_files::{FileError, GrowingFile};
use hdrcam_protocol::camera::sensor::SETS;

use super::Progress;
use crate::Frame;

const HEADER: &str = "index,frame,seconds,lost_before,reference,tone_average,\
    shutter_0,shutter_1,shutter_2,shutter_3\n";

pub(super) struct Log(GrowingFile);

impl Log {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let mut file = GrowingFile::create(path)?;
        file.append(HEADER.as_bytes())?;
        Ok(Self(file))
    }

    /// Adds the frame that follows those of `before`.
    pub fn write(&mut self, frame: &Frame, before: &Progress) -> Result<(), FileError> {
        let made = frame.exposures().map(|made| [made.frame, made.reference, made.tone_average]);
        let [number, reference, average] =
            made.map(|m| m.map(|n| n.to_string())).unwrap_or_default();
        let mut shutters: Vec<_> =
            frame.shutters().iter().map(|s| s.seconds().to_string()).collect();
        shutters.resize(SETS, String::new());
        let (index, lost, shutters) =
            (before.frames, before.lost_since_latest(), shutters.join(","));
        let seconds = frame.seconds();
        let row = format!("{index},{number},{seconds},{lost},{reference},{average},{shutters}\n");
        self.0.append(row.as_bytes())
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.0.commit()
    }
}

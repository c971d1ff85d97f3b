//! A board's folder: crops, mosaic, tables and report.

mod folders;
mod html;
mod pictures;
mod records;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, Outputs, check_outputs};
use rayon::prelude::*;
use serde::Deserialize;

use crate::compare::{Difference, compare};
use crate::parts::Layout;
use crate::{Board, InspectError, stored};
pub(crate) use folders::NewFolders;
use pictures::Painter;
pub use records::{BoardRecord, PartRecord};
pub(crate) use records::{as_text, csv_text};

/// The page, within a board's folder.
pub const REPORT: &str = "report.html";
const TABLE: &str = "parts.json";
const FOLDER_PREFIX: &str = "board-";

/// The folder of a board, counted from 1.
pub fn board_folder(out: &Path, number: usize) -> PathBuf {
    out.join(format!("{FOLDER_PREFIX}{number}"))
}

/// Checks before the work that `out` can be written, and that no input lies in a board's folder.
pub fn check_folder(out: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    let mut folders = NewFolders::default();
    folders.create(out)?;
    check_outputs(&[out.join(REPORT)], &[])?;
    let real = out.canonicalize().map_err(|cause| FileError::Write { path: out.into(), cause })?;
    for input in inputs {
        let within = input
            .canonicalize()
            .ok()
            .and_then(|own| Some(own.strip_prefix(&real).ok()?.iter().next()?.to_owned()));
        let is_board = |name: &str| {
            name.strip_prefix(FOLDER_PREFIX).is_some_and(|number| number.parse::<usize>().is_ok())
        };
        if let Some(name) = within.filter(|name| name.to_str().is_some_and(is_board)) {
            return Err(FileError::OutputIsInput { path: out.join(name), input: input.clone() });
        }
    }
    Ok(())
}

/// A scanned board, and how it compares.
pub struct Inspection<'a> {
    layout: &'a Layout,
    board: &'a Board,
    good: Option<&'a Board>,
    ranking: Vec<Difference>,
}

impl<'a> Inspection<'a> {
    /// Both boards were scanned with `layout`.
    pub fn new(layout: &'a Layout, board: &'a Board, good: Option<&'a Board>) -> Self {
        let ranking = good.map(|good| compare(layout, board, good)).unwrap_or_default();
        Self { layout, board, good, ranking }
    }

    /// What `parts.json` holds.
    pub fn record(&self) -> BoardRecord<'a> {
        BoardRecord::new(self)
    }

    /// Writes all the files, or none. Crops of an earlier scan into `folder` are removed.
    pub fn write(&self, folder: &Path, title: &str) -> Result<(), InspectError> {
        let (record, painter) = (self.record(), Painter::new(self.board));
        let mosaic = painter.paint(&self.board.mosaic);
        let crops: Vec<_> = self
            .board
            .sightings
            .par_iter()
            .map(|seen| Some(painter.paint(&seen.as_ref()?.crop)))
            .collect();
        let page = self.html(title, &record, &mosaic, &crops);
        let page = page.map_err(|cause| FileError::Write { path: folder.join(REPORT), cause })?;

        // Files are dropped before the folders that hold them.
        let mut folders = NewFolders::default();
        let mut files = Outputs::for_speed();
        folders.create(&folder.join("crops"))?;
        let mut stale = earlier_crops(folder);
        for own in &record.parts {
            if let (Some(name), Some(crop), Some(seen)) =
                (&own.crop, &crops[own.component], &self.board.sightings[own.component])
            {
                files.picture(&folder.join(name), crop)?;
                files.radiance(&folder.join(name).with_extension("exr"), &seen.crop)?;
                stale.remove(name);
            }
        }
        files.picture(&folder.join("mosaic.png"), &self.marked(&mosaic, &record))?;
        files.radiance(&folder.join("mosaic.exr"), &self.board.mosaic)?;
        files.bytes(&folder.join(TABLE), stored::to_json(&record).as_bytes())?;
        files.bytes(&folder.join("parts.csv"), record.csv().as_bytes())?;
        files.bytes(&folder.join(REPORT), page.as_bytes())?;
        files.commit()?;
        for path in stale.iter().map(|name| folder.join(name)) {
            fs::remove_file(path.with_extension("exr")).and(fs::remove_file(path)).ok();
        }
        Ok(())
    }
}

/// Those that the folder's table lists, and that lie directly in its `crops`.
fn earlier_crops(folder: &Path) -> HashSet<String> {
    #[derive(Deserialize)]
    struct Table {
        parts: Vec<Entry>,
    }
    #[derive(Deserialize)]
    struct Entry {
        crop: Option<String>,
    }
    let is_own = |name: &String| {
        Path::new(name).parent() == Some(Path::new("crops")) && name.ends_with(".png")
    };
    let table = stored::read::<Table>(&folder.join(TABLE), "table");
    table
        .into_iter()
        .flat_map(|table| table.parts)
        .filter_map(|entry| entry.crop)
        .filter(is_own)
        .collect()
}

//! Centroid (pick-and-place) files, as layout tools save them.

mod cells;
mod columns;
mod headless;
mod layout;
mod package;
mod remarks;
mod row;
mod table;
mod units;

use std::fmt;
use std::path::Path;

use serde::Serialize;

use crate::{InspectError, Point};
pub use layout::{Component, Layout, LayoutOptions};
pub use units::Unit;

/// The most parts in a file.
pub const MAX_PARTS: usize = 100_000;

/// The longest centroid file.
pub const MAX_CENTROID_BYTES: u64 = 32 << 20;

/// A face of the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The component side.
    Top,
    /// The solder side.
    Bottom,
    /// A drawing layer, where Altium lists what is not soldered.
    Other,
}

impl fmt::Display for Side {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(["top", "bottom", "other"][*self as usize])
    }
}

/// One line of a centroid file.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Part {
    /// Its designator. A panel has each several times.
    pub name: String,
    /// To the right.
    pub x_mm: f64,
    /// Upwards.
    pub y_mm: f64,
    /// Anticlockwise, as the file gives it.
    pub degrees: f64,
    /// Where it is mounted.
    pub side: Side,
    /// Its value or comment, if any.
    pub value: String,
    /// Its footprint, if any.
    pub package: String,
}

impl Part {
    /// Its CAD position.
    pub fn position(&self) -> Point {
        Point::new(self.x_mm, self.y_mm)
    }

    /// Whether it is a thing on the board, and not a fiducial or a logo.
    pub fn is_mounted(&self) -> bool {
        let is_logo = |text: &&String| text.to_uppercase().contains("LOGO");
        !self.is_fiducial()
            && !self.name.starts_with("G**")
            && ![&self.name, &self.package].iter().any(is_logo)
    }

    /// Whether its name, value or package calls it a fiducial.
    pub fn is_fiducial(&self) -> bool {
        let name = self.name.to_uppercase();
        let prefix = name.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let says_so = |text: &&String| text.to_uppercase().contains("FIDUC");
        ["FID", "FD", "FIDU"].contains(&prefix)
            || [&self.name, &self.value, &self.package].iter().any(says_so)
    }
}

/// A centroid file's content.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Centroids {
    /// What its positions were in.
    pub unit: Unit,
    /// In the file's order; at least one.
    pub parts: Vec<Part>,
}

impl Centroids {
    /// Reads a file. `unit` is for one that names none.
    pub fn read(path: &Path, unit: Option<Unit>) -> Result<Self, InspectError> {
        Self::parse(&hdrcam_files::read_table(path, MAX_CENTROID_BYTES)?, path, unit)
    }

    /// The same for its text. The `path` may tell the side.
    pub fn parse(text: &str, path: &Path, unit: Option<Unit>) -> Result<Self, InspectError> {
        units::in_millimetres(table::parse(text, path)?, path, unit)
    }
}

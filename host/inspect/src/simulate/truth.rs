//! What really happened in a simulation, and how far a scan is from it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Defect;
use crate::geometry::Bounds;
use crate::parts::Layout;
use crate::{Board, InspectError, Map, stored};

/// The content of `truth.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Truth {
    /// In the order in which they pass, without the good one.
    pub boards: Vec<BoardTruth>,
}

/// One board's pass.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoardTruth {
    /// What was planted.
    pub defects: Vec<Defect>,
    /// By row, then camera.
    pub frames: Vec<FrameTruth>,
}

/// Where the board was in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrameTruth {
    /// Its camera.
    pub camera: usize,
    /// Its row in the recording.
    pub index: usize,
    /// Its width and height.
    pub size: (usize, usize),
    /// From CAD millimetres.
    pub cad_to_pixels: Map,
}

/// The distance from where a scan puts a part in a frame to where it is, as in section 9.3.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct ComponentError {
    /// Over every part in every frame that shows it.
    pub mean_mm: f64,
    /// The largest of those.
    pub worst_mm: f64,
}

impl Truth {
    /// Reads `truth.json`.
    pub fn read(path: &Path) -> Result<Self, InspectError> {
        stored::read(path, "simulation's truth")
    }

    /// The pass that `board` was scanned from.
    pub fn of(&self, board: &Board) -> Option<&BoardTruth> {
        let index = board.frames.first()?.index;
        self.boards.iter().find(|own| own.frames.iter().any(|frame| frame.index == index))
    }
}

impl BoardTruth {
    /// None if `board` has no frame of this pass that shows a part.
    pub fn error_of(&self, layout: &Layout, board: &Board) -> Option<ComponentError> {
        let mut errors = Vec::new();
        for fit in &board.frames {
            let truth = self
                .frames
                .iter()
                .find(|own| (own.camera, own.index) == (fit.camera, fit.index))?;
            let is_shown =
                |at: &_| Bounds::of_image(truth.size).depth(truth.cad_to_pixels.apply(*at)) >= 0.0;
            let there_and_back = truth.cad_to_pixels.inverse() * fit.cad_to_pixels;
            let shown = layout.components.iter().map(|own| own.part.position()).filter(is_shown);
            errors.extend(shown.map(|at| there_and_back.miss(&(at, at))));
        }
        let worst_mm = errors.iter().copied().reduce(f64::max)?;
        Some(ComponentError { mean_mm: errors.iter().sum::<f64>() / errors.len() as f64, worst_mm })
    }
}

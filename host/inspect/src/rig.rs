//! A calibrated array of cameras, and its file.

use std::path::Path;

use hdrcam_files::MAX_SIDE;
use serde::{Deserialize, Serialize};

use crate::geometry::Bounds;
use crate::{InspectError, Map, stored};

/// Cameras that look at one plane.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rig {
    /// In the order of their recordings.
    pub cameras: Vec<RigCamera>,
}

/// One camera of a [`Rig`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RigCamera {
    /// The width and height of its frames.
    pub size: (usize, usize),
    /// From the tester's millimetres to its pixels: the thesis's N.
    pub homography: Map,
    /// The dots that it was fitted to.
    #[serde(default)]
    pub dots: usize,
    /// The root mean square of the fit's misses.
    #[serde(default)]
    pub residual_px: f64,
}

impl RigCamera {
    /// At the middle of its frames.
    pub fn pixels_per_mm(&self) -> f64 {
        1.0 / self.homography.inverse().scale_at(Bounds::of_image(self.size).centre())
    }

    /// Whether it looks down on the plane, with the horizon far from its frames.
    pub(crate) fn is_plausible(&self) -> bool {
        let (back, scale) = (self.homography.inverse(), self.pixels_per_mm());
        let is_even = |corner| {
            !back.mirrors_at(corner) && (0.5..2.0).contains(&(back.scale_at(corner) * scale))
        };
        [self.size.0, self.size.1].iter().all(|side| (2..=MAX_SIDE).contains(side))
            && (0.1..=10_000.0).contains(&scale)
            && Bounds::of_image(self.size).corners().into_iter().all(is_even)
    }
}

impl Rig {
    /// Reads and checks a rig file.
    pub fn read(path: &Path) -> Result<Self, InspectError> {
        let kind = "rig file";
        let rig: Self = stored::read(path, kind)?;
        let cause = match rig.cameras.iter().position(|camera| !camera.is_plausible()) {
            Some(camera) => format!("camera {camera} does not look down on the conveyor"),
            None if rig.cameras.is_empty() => "it has no camera".into(),
            None => return Ok(rig),
        };
        Err(InspectError::Stored { path: path.into(), kind, cause })
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        stored::to_json(self)
    }
}

//! From one board's frames to a picture of each of its components.

use hdrcam_model::Radiance;
use rayon::prelude::*;

use crate::locate::{Location, locate};
use crate::parts::{Component, Layout};
use crate::pass::Pass;
use crate::registration::{Poses, Reference, Settings, chain};
use crate::{FoundFiducial, FrameFit, InspectError, Map, Method, Point, Rig, Row};

/// The board that a crop shows around its part: this, and a twentieth of the part.
const CROP_MARGIN_MM: f64 = 0.8;
const MOSAIC_MARGIN_MM: f64 = 4.0;
const CROP_PIXELS: f64 = 4e6;
const MOSAIC_PIXELS: f64 = 16e6;

/// How boards are scanned.
#[derive(Clone, Debug, PartialEq)]
pub struct ScanOptions {
    /// One camera can do without.
    pub rig: Option<Rig>,
    /// How frames are tied together.
    pub method: Method,
    /// The diameter of a fixture's marks.
    pub mark_mm: f64,
    /// The cameras share no trigger, so each frame has a pose of its own.
    pub is_free_running: bool,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self { rig: None, method: Method::Features, mark_mm: 2.0, is_free_running: false }
    }
}

/// What the frames show of one component.
#[derive(Clone, Debug)]
pub struct Sighting {
    /// Its views merged, upright. What no frame saw is 0.
    pub crop: Radiance,
    /// From the part's own millimetres to the crop's pixels.
    pub to_crop: Map,
    /// The frames that show its centre.
    pub views: usize,
    /// Every corner of its box was seen.
    pub is_whole: bool,
    /// The frame that shows it best.
    pub frame: String,
    /// Its centre there.
    pub pixel: Point,
}

/// A scanned board.
#[derive(Clone, Debug)]
pub struct Board {
    /// How its frames were tied together.
    pub method: Method,
    /// Those that were placed.
    pub frames: Vec<FrameFit>,
    /// The names of those that showed too little to be placed.
    pub skipped: Vec<String>,
    /// Those that were found.
    pub fiducials: Vec<FoundFiducial>,
    /// How often a part's place looks more like a part than a place beside it: a half by chance.
    pub agreement: f64,
    /// The frames' resolution.
    pub pixels_per_mm: f64,
    /// One for each component of the layout; none if no frame saw its centre.
    pub sightings: Vec<Option<Sighting>>,
    /// The whole board, with CAD's Y upwards.
    pub mosaic: Radiance,
    /// From CAD millimetres to its pixels.
    pub to_mosaic: Map,
    /// The file's angles run clockwise in its own coordinates.
    pub is_clockwise: bool,
    /// The one exposure time, if the frames have no other and so need no tone mapping.
    pub only_shutter: Option<f32>,
    /// What the user should know, one sentence each.
    pub warnings: Vec<String>,
}

/// Scans boards of one layout. It keeps nothing of a board but the good one's small grey frames.
pub struct Scanner {
    layout: Layout,
    options: ScanOptions,
    cameras: Vec<Map>,
    reference: Option<Reference>,
}

impl Scanner {
    /// Refuses a layout of fiducials alone, and options that need a rig if there is none.
    pub fn new(layout: Layout, options: ScanOptions) -> Result<Self, InspectError> {
        if !layout.components.iter().any(|own| own.part.is_mounted()) {
            return Err(InspectError::EmptySide(layout.side));
        }
        let cameras = match &options.rig {
            Some(rig) => rig.cameras.iter().map(|camera| camera.homography).collect(),
            None if options.method == Method::Fiducials => {
                return Err(InspectError::Usage(
                    "--method fiducials needs --rig, for the scale".into(),
                ));
            }
            None => vec![Map::IDENTITY],
        };
        Ok(Self { layout, options, cameras, reference: None })
    }

    /// What it looks for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Refuses a number of cameras that is not the rig's.
    pub fn check_cameras(&self, count: usize) -> Result<(), InspectError> {
        let problem = match (&self.options.rig, self.cameras.len()) {
            (_, known) if known == count => return Ok(()),
            (None, _) => format!(
                "{count} cameras need --rig\n  each input is one camera; for one camera's frames, name their folder"
            ),
            (_, known) => format!("the rig's cameras number {known}, but frames come from {count}"),
        };
        Err(InspectError::Usage(problem))
    }

    /// Scans a good board, and keeps it as the reference.
    pub fn scan_good(&mut self, rows: &[Row]) -> Result<Board, InspectError> {
        self.check(rows)?;
        let settings = self.settings();
        let first = if self.options.method == Method::Fiducials {
            Method::Fiducials
        } else {
            Method::Features
        };
        let (method, poses) = match chain(rows, &settings, first == Method::Fiducials) {
            Err(error)
                if self.options.method == Method::Reference && self.options.rig.is_some() =>
            {
                (Method::Fiducials, chain(rows, &settings, true).map_err(|_| error)?)
            }
            other => (first, other?),
        };
        let board = self.picture(rows, &poses, method)?;
        self.reference = (self.options.method == Method::Reference)
            .then(|| Reference::new(rows, &poses, &settings));
        Ok(board)
    }

    /// Scans the frames of one board.
    pub fn scan(&self, rows: &[Row]) -> Result<Board, InspectError> {
        self.picture(rows, &self.poses(rows)?, self.options.method)
    }

    /// Only registers them, and gives how many could be placed.
    pub fn register(&self, rows: &[Row]) -> Result<usize, InspectError> {
        Ok(self.poses(rows)?.iter().flatten().flatten().count())
    }

    fn poses(&self, rows: &[Row]) -> Result<Poses, InspectError> {
        self.check(rows)?;
        match (self.options.method, &self.reference) {
            (Method::Reference, Some(reference)) => reference.place(rows, &self.settings()),
            (Method::Reference, None) => {
                Err(InspectError::Usage("--method reference needs --good".into()))
            }
            (method, _) => chain(rows, &self.settings(), method == Method::Fiducials),
        }
    }

    fn settings(&self) -> Settings<'_> {
        let ScanOptions { mark_mm, is_free_running, .. } = self.options;
        let unit = if self.options.rig.is_some() { "mm" } else { "px" };
        Settings { cameras: &self.cameras, unit, mark_mm, is_free_running }
    }

    fn check(&self, rows: &[Row]) -> Result<(), InspectError> {
        let first = rows.first().ok_or(InspectError::NoBoard)?;
        for row in rows {
            self.check_cameras(row.shots.len())?;
            for (k, shot) in row.shots.iter().enumerate() {
                let expected = self
                    .options
                    .rig
                    .as_ref()
                    .map_or(first.shots[k].size(), |rig| rig.cameras[k].size);
                if shot.size() != expected {
                    return Err(InspectError::FrameSize {
                        frame: shot.name.clone(),
                        size: shot.size(),
                        expected,
                    });
                }
            }
        }
        Ok(())
    }

    fn picture(&self, rows: &[Row], poses: &Poses, method: Method) -> Result<Board, InspectError> {
        let pass = Pass::new(rows, poses, &self.cameras);
        let location = locate(&pass, &self.layout, self.options.rig.is_some())?;
        // A file may list parts far off the board.
        let (listed, seen) = (self.layout.bounds(), pass.bounds().through(&location.map.inverse()));
        let bounds = listed.grown(MOSAIC_MARGIN_MM).shared_with(&seen).unwrap_or(listed);
        let units_per_mm = location.map.scale_at(bounds.centre());
        let pixels_per_mm = pass.scale() * units_per_mm;
        // A picture's Y runs down. If CAD's does too in the frames, its X is the one to flip.
        let upright =
            Map::stretch(if location.map.mirrors_at(bounds.centre()) { 1.0 } else { -1.0 }, -1.0);
        let sight = |component| sight(&pass, component, &location, upright, pixels_per_mm);
        let sightings = self.layout.components.par_iter().map(sight).collect();
        let (size, to_upright) =
            bounds.through(&upright).raster(bounds.scale_within(pixels_per_mm, MOSAIC_PIXELS));
        let to_cad = upright * to_upright;

        let frames = pass.frames.iter().map(|frame| FrameFit {
            name: frame.shot.name.clone(),
            camera: frame.camera,
            index: frame.index,
            cad_to_pixels: frame.to_pixels * location.map,
            matches: frame.pose.matches,
            residual_mm: frame.pose.residual / units_per_mm,
        });
        let shots = rows.iter().flat_map(|row| &row.shots).zip(poses.iter().flatten());
        let shutter = pass.frames[0].shot.seconds;
        let is_plain =
            pass.frames.iter().all(|frame| frame.shot.clips() && frame.shot.seconds == shutter);
        Ok(Board {
            method,
            frames: frames.collect(),
            skipped: shots
                .filter(|both| both.1.is_none())
                .map(|both| both.0.name.clone())
                .collect(),
            agreement: location.agreement,
            pixels_per_mm,
            sightings,
            mosaic: pass.render(size, &(location.map * to_cad)),
            to_mosaic: to_cad.inverse(),
            is_clockwise: location.is_clockwise,
            only_shutter: is_plain.then_some(shutter),
            fiducials: location.fiducials,
            warnings: location.warnings.into_iter().chain(pass.unsteady(units_per_mm)).collect(),
        })
    }
}

fn sight(
    pass: &Pass,
    component: &Component,
    location: &Location,
    upright: Map,
    pixels_per_mm: f64,
) -> Option<Sighting> {
    let to_standing = location.map * component.to_cad(location.is_clockwise);
    let centre = to_standing.apply(Point::zeros());
    let views = Some(pass.views_of(centre)).filter(|&views| views > 0)?;
    let shown = component.body().grown(CROP_MARGIN_MM + component.size.max() / 20.0);
    let (size, to_upright) = shown.raster(shown.scale_within(pixels_per_mm, CROP_PIXELS));
    let (to_own, best) = (upright * to_upright, pass.best_for(centre));
    Some(Sighting {
        crop: pass.render(size, &(to_standing * to_own)),
        to_crop: to_own.inverse(),
        views,
        is_whole: component
            .body()
            .corners()
            .iter()
            .all(|&corner| pass.shows(to_standing.apply(corner))),
        frame: best.shot.name.clone(),
        pixel: best.to_pixels.apply(centre),
    })
}

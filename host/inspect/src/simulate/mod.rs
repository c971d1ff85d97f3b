//! Passes a board under an array of cameras, and records the truth.
//!
//! The board is flat and the lenses do not distort. Each camera is mounted a little askew.

mod canvas;
mod defects;
mod files;
mod passing;
mod sensor;
mod specimen;
mod truth;
mod uncharted;

use hdrcam_model::{Exposure, Frame, InputKind, Recipe, Shutter, Srgb8};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::calibration::{MAX_DOTS, Pattern, calibrate};
use crate::geometry::Bounds;
use crate::vision::{Grey, luminance};
use crate::{InspectError, Map, Point, Rig, RigCamera, Shot};
use canvas::{Canvas, colour_at};
pub use defects::{Defect, Fault};
pub use files::Written;
pub use passing::Passing;
pub use specimen::Specimen;
pub use truth::{BoardTruth, ComponentError, FrameTruth, Truth};

/// The calibration board's.
pub const PITCH_MM: f64 = 4.0;
/// The width of each of the fixture's rails.
const RAIL_MM: f64 = 6.0;
/// The thesis's camera.
const SENSOR: (usize, usize) = (1032, 776);
/// The share of a camera's view that its neighbour has too.
const SHARED: f64 = 0.3;
const MOST_SCENE_PIXELS: f64 = 100e6;

/// The rig and the boards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SimulationOptions {
    /// Side by side across the belt; at least one.
    pub cameras: usize,
    /// On the board.
    pub pixels_per_mm: f64,
    /// By default 776 rows, and as wide as spans the board; one camera has at least 1032 columns.
    pub sensor: Option<(usize, usize)>,
    /// How many of a camera's frames show each point.
    pub overlap: f64,
    /// On each board but the good one.
    pub defects: usize,
    /// The boards ride between rails with round marks.
    pub has_fixture: bool,
    /// The cameras share no trigger.
    pub is_free_running: bool,
    /// The same seed gives the same frames.
    pub seed: u64,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            cameras: 1,
            pixels_per_mm: 12.0,
            sensor: None,
            overlap: 2.1,
            defects: 0,
            has_fixture: false,
            is_free_running: false,
            seed: 1,
        }
    }
}

/// A rig, and a type of board to pass under it.
pub struct Simulation {
    /// What it was made with.
    pub options: SimulationOptions,
    specimen: Specimen,
    cameras: Vec<RigCamera>,
    /// From CAD to the scene, whose Y is along the belt.
    to_scene: Map,
    /// The board's, in the scene.
    bounds: Bounds,
    scene: Canvas,
    /// 1 on the scene's parts, whose metal can glint.
    shine: Grey,
}

impl Simulation {
    /// The board rides with its longer side along the belt.
    pub fn new(specimen: Specimen, options: SimulationOptions) -> Result<Self, InspectError> {
        let movable = defects::movable(&specimen.layout).len();
        if options.defects > movable {
            return Err(InspectError::Usage(format!(
                "only {movable} parts have a known size, and can be given a defect"
            )));
        }
        let Specimen { picture, to_picture, layout, is_clockwise } = &specimen;
        let in_cad = Bounds::of_image(picture.size()).through(&to_picture.inverse());
        let flip =
            Map::stretch(if to_picture.mirrors_at(in_cad.centre()) { 1.0 } else { -1.0 }, -1.0);
        let turn = Map::turn(if in_cad.size().x > in_cad.size().y { 90.0 } else { 0.0 });
        let to_scene = turn * flip * Map::shift(-in_cad.centre());
        let bounds = in_cad.through(&to_scene);
        let (whole, scale) = (bounds.grown(RAIL_MM), 2.0 * options.pixels_per_mm);
        if whole.size().product() * scale * scale > MOST_SCENE_PIXELS {
            return Err(InspectError::Usage(format!(
                "at this resolution the board has over {} megapixels",
                MOST_SCENE_PIXELS / 4e6
            )));
        }

        // Four samples make the blur of a pixel's area and the lens.
        let (from_scene, inside) =
            (*to_picture * to_scene.inverse(), Bounds::of_image(picture.size()));
        let aperture = Bounds::around_origin(Point::repeat(1.2 / scale)).corners();
        let reflectance = |at: Point| {
            let pixel = from_scene.apply(at);
            let colour = (inside.depth(pixel) >= 0.0).then(|| colour_at(picture, pixel));
            colour.filter(|&colour| luminance(colour) > 0.0).unwrap_or_else(|| passing::belt(at))
        };
        let scene = Canvas::new(whole, scale, |at| {
            let samples = aperture.map(|step| reflectance(at + step));
            [0, 1, 2].map(|c| samples.iter().map(|colour| colour[c]).sum::<f32>() / 4.0)
        });
        let mut shine = Canvas::new(whole, scale, |_| [0.0; 3]);
        for own in &layout.components {
            shine.rectangle(
                to_scene * own.to_cad(*is_clockwise),
                Point::zeros(),
                own.size.map(|side| if own.is_size_guessed { side.min(6.0) } else { side + 0.8 }),
                [1.0; 3],
            );
        }
        let (cameras, shine) =
            (mount_cameras(whole.size().x + 6.0, &options), shine.picture.map(|pixel| pixel[0]));
        Ok(Self { options, specimen, cameras, to_scene, bounds, scene, shine })
    }

    /// The board.
    pub fn specimen(&self) -> &Specimen {
        &self.specimen
    }

    /// The pass of a board with no defect.
    pub fn good(&self) -> Passing<'_> {
        Passing::new(self, 0, 0)
    }

    /// The passes of the boards to inspect, one after another without end.
    pub fn boards(&self) -> impl Iterator<Item = Passing<'_>> {
        (1..).scan(0, |first, number| {
            let passing = Passing::new(self, number, *first);
            *first += passing.truth.frames.len() / self.cameras.len();
            Some(passing)
        })
    }

    /// Each camera's frame of the calibration board.
    pub fn calibration_frames(&self) -> Vec<Srgb8> {
        let pattern = Pattern { pitch_mm: PITCH_MM, dots: [MAX_DOTS; 2] };
        let to_board = Map::shift(Point::repeat(PITCH_MM * MAX_DOTS as f64 / 2.0)) * Map::turn(0.7);
        let frame = |(k, camera): (usize, &RigCamera)| {
            sensor::expose(camera, self.options.seed ^ ((k as u64) << 40), |tester, _| {
                let pixels = pattern.distance(to_board.apply(tester)) * self.options.pixels_per_mm;
                [0.04 + 0.7 * (0.5 + pixels / 1.5).clamp(0.0, 1.0) as f32; 3]
            })
        };
        self.cameras.iter().enumerate().map(frame).collect()
    }

    /// The rig as it is measured from those frames.
    pub fn calibrated_rig(&self) -> Result<Rig, InspectError> {
        let camera = |(k, picture): (usize, Srgb8)| {
            let (name, frame) =
                (format!("camera {k}"), Frame::Rgb(picture.map(|pixel| pixel.map(u16::from))));
            let exposure = Exposure {
                name,
                frame,
                shutter: Shutter::from_seconds(1.0).expect("it is in range"),
            };
            calibrate(&Shot::of_exposure(exposure, &Recipe::new(InputKind::Rgb, 8, 1)), PITCH_MM)
        };
        Ok(Rig {
            cameras: self
                .calibration_frames()
                .into_iter()
                .enumerate()
                .map(camera)
                .collect::<Result<_, _>>()?,
        })
    }
}

fn mount_cameras(span_mm: f64, options: &SimulationOptions) -> Vec<RigCamera> {
    let (gaps, scale) = ((options.cameras - 1) as f64, options.pixels_per_mm);
    let needed =
        (span_mm * scale / (1.0 + gaps * (1.0 - SHARED))).max(8.0 * PITCH_MM * scale) as usize;
    let size = options.sensor.unwrap_or((
        needed.max(if gaps == 0.0 { SENSOR.0 } else { 0 }).next_multiple_of(2),
        SENSOR.1,
    ));
    let view = size.0 as f64 / scale;
    let spacing = (view * (1.0 - SHARED)).min(span_mm / (gaps + 0.5));
    let mut random = SmallRng::seed_from_u64(options.seed);
    let mut between = |reach: f64| random.random_range(-reach..reach);
    let mount = |k: usize| {
        let aim = Point::new((k as f64 - gaps / 2.0) * spacing + between(0.3), between(1.0));
        let slant = Map::tilt(Point::new(between(1e-4), between(1e-4))) * Map::turn(between(0.6));
        let lens =
            Map::shift(Bounds::of_image(size).centre()) * Map::zoom(scale * (1.0 + between(0.005)));
        RigCamera { size, homography: lens * slant * Map::shift(-aim), dots: 0, residual_px: 0.0 }
    };
    (0..options.cameras).map(mount).collect()
}

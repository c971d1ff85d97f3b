//! One board on its way under the cameras.

use hdrcam_model::{Exposure, Frame, InputKind, Recipe, Shutter, Srgb8};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::canvas::{Canvas, Colour, colour_at};
use super::defects::assemble;
use super::sensor::expose;
use super::{BoardTruth, FrameTruth, RAIL_MM, Simulation};
use crate::geometry::Bounds;
use crate::vision::{Development, luminance, sample};
use crate::{Map, Point, Row, Shot};

/// The exposures that alternate. In the longer, a reflectance of a half is white.
const SECONDS: [f64; 2] = [1.0 / 32_000.0, 1.0 / 4000.0];
/// The radiance of white.
const LIGHT: f32 = 8000.0;
/// How many times brighter metal is in a glint.
const GLINT: f32 = 3.0;
const SKEW_DEGREES: f64 = 1.5;
const SPEED_JITTER: f64 = 0.05;
const MARK_MM: f64 = 2.0;
/// The good board is recorded with at least this multiplicity, so that it can be registered.
const GOOD_OVERLAP: f64 = 2.1;

/// A simulated pass, whose frames are made on demand.
pub struct Passing<'a> {
    /// Where the board is in each, and what is wrong with it.
    pub truth: BoardTruth,
    simulation: &'a Simulation,
    canvas: Canvas,
    light: f32,
    seed: u64,
}

impl<'a> Passing<'a> {
    /// Board 0 is the good one. Its first row, of the empty belt, has the number `first`.
    pub(super) fn new(simulation: &'a Simulation, number: usize, first: usize) -> Self {
        let Simulation { options, specimen, cameras, to_scene, bounds, .. } = simulation;
        let is_good = number == 0;
        let mut random = SmallRng::seed_from_u64(
            options.seed.wrapping_mul(1 << 20).wrapping_add(number as u64 + 1),
        );
        let place = |own: &crate::parts::Component| *to_scene * own.to_cad(specimen.is_clockwise);
        let count = if is_good { 0 } else { options.defects };
        let (mut canvas, defects) =
            assemble(&simulation.scene, &specimen.layout, place, count, &mut random);
        if options.has_fixture {
            draw_fixture(&mut canvas, *bounds);
        }

        let view = cameras[0].size.1 as f64 / options.pixels_per_mm;
        let step = view / if is_good { options.overlap.max(GOOD_OVERLAP) } else { options.overlap };
        let mut between = |reach: f64| random.random_range(-reach..reach);
        let lags: Vec<_> = cameras
            .iter()
            .map(|_| if options.is_free_running { between(step / 2.0) } else { 0.0 })
            .collect();
        let out_of_view = (view + bounds.size().y) / 2.0
            + 0.04 * bounds.size().x
            + 4.0
            + lags.iter().fold(0.0, |a, b| b.abs().max(a));
        let (mut skew, mut at) = (
            between(SKEW_DEGREES),
            Point::new(between(0.5), out_of_view + step / 2.0 + between(step / 2.0)),
        );
        let mut frames = Vec::new();
        for index in first.. {
            for (camera, (own, lag)) in cameras.iter().zip(&lags).enumerate() {
                let pose = Map::shift(at + Point::y() * *lag) * Map::turn(skew);
                frames.push(FrameTruth {
                    camera,
                    index,
                    size: own.size,
                    cad_to_pixels: own.homography * pose * *to_scene,
                });
            }
            (skew, at) = (
                skew + between(0.05),
                at + Point::new(between(0.05), -step * (1.0 + between(SPEED_JITTER))),
            );
            if at.y < -out_of_view {
                break;
            }
        }
        let light = LIGHT * (1.0 + between(0.08) as f32);
        Self {
            truth: BoardTruth { defects, frames },
            simulation,
            canvas,
            light,
            seed: random.random(),
        }
    }

    /// One of the truth's frames, and its exposure time.
    pub fn frame(&self, frame: &FrameTruth) -> (Srgb8, Shutter) {
        let Simulation { cameras, to_scene, shine, .. } = self.simulation;
        let (camera, seconds) = (&cameras[frame.camera], SECONDS[(frame.index + frame.camera) % 2]);
        let tester_to_scene = *to_scene * frame.cad_to_pixels.inverse() * camera.homography;
        let (inside, gain) =
            (Bounds::of_image(self.canvas.picture.size()), self.light * seconds as f32);
        let seed = self.seed ^ (((frame.index * cameras.len() + frame.camera) as u64) << 20);
        let picture = expose(camera, seed, |tester, aside| {
            let at = tester_to_scene.apply(tester);
            let pixel = self.canvas.to_pixels.apply(at);
            if inside.depth(pixel) < 0.0 {
                return belt(at).map(|c| c * gain);
            }
            let (colour, shine) = (colour_at(&self.canvas.picture, pixel), sample(shine, pixel));
            let metal = shine * (4.0 * luminance(colour) - 1.0).clamp(0.0, 1.0);
            let glint = if metal > 0.0 { GLINT * metal * facing(at, aside) } else { 0.0 };
            colour.map(|c| c * gain * (1.0 + glint))
        });
        (picture, Shutter::from_seconds(seconds).expect("it is in range"))
    }

    /// Its rows, as a scan would read them from its files.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let recipe = Recipe::new(InputKind::Rgb, 8, 1);
        let development = Development::new(&recipe);
        self.truth.frames.chunks(self.simulation.cameras.len()).map(move |frames| {
            let shot = |frame: &FrameTruth| {
                let ((picture, shutter), name) = (
                    self.frame(frame),
                    format!("frame {} of camera {}", frame.index, frame.camera),
                );
                let frame = Frame::Rgb(picture.map(|pixel| pixel.map(u16::from)));
                Shot::developed(Exposure { name, frame, shutter }, &recipe, &development)
            };
            Row { index: frames[0].index, shots: frames.iter().map(shot).collect() }
        })
    }
}

/// Dark rubber with faint ribs.
pub(super) fn belt(at: Point) -> Colour {
    let rib = ((at.y / 3.0).rem_euclid(1.0) - 0.5).abs() as f32;
    [0.02 + 0.004 * rib; 3]
}

/// How nearly the wavy surface at `at` mirrors the lamp into a camera that sees it from `aside`.
fn facing(at: Point, aside: Point) -> f32 {
    let slope = Point::new((2.3 * at.x + 1.1 * at.y).sin(), (2.9 * at.y - 1.7 * at.x).sin());
    (-3.0 * (0.8 * slope - aside).norm_squared()).exp() as f32
}

/// Two rails. Their marks are unevenly spaced, so that no two stretches look alike.
fn draw_fixture(canvas: &mut Canvas, board: Bounds) {
    let mut random = SmallRng::seed_from_u64(3);
    for x in [board.low.x - RAIL_MM / 2.0, board.high.x + RAIL_MM / 2.0] {
        canvas.rectangle(
            Map::IDENTITY,
            Point::x() * x,
            Point::new(RAIL_MM, board.size().y),
            [0.06; 3],
        );
        let mut y = board.low.y + 2.5;
        while y < board.high.y - 2.5 {
            canvas.disc(Point::new(x + random.random_range(-0.6..0.6), y), MARK_MM, [0.7; 3]);
            y += random.random_range(4.5..9.0);
        }
    }
}

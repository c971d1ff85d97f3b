//! A board's registered frames, from which any part of it can be pictured (9.2.4 and 9.2.5).

use hdrcam_model::{Image, Radiance};

use crate::geometry::Bounds;
use crate::registration::{Pose, Poses};
use crate::{Map, Point, Row, Shot};

/// A frame's weight rises over this many pixels from its edge, which hides the seams.
const FEATHER: f64 = 48.0;
/// What no frame saw is 0, so what was seen is at least this.
const FAINTEST: f32 = 1e-20;

/// A frame and where it lies.
pub(crate) struct Placed<'a> {
    pub shot: &'a Shot,
    pub camera: usize,
    pub index: usize,
    pub pose: Pose,
    /// From standing coordinates: the thesis's M.
    pub to_pixels: Map,
    /// In standing coordinates.
    bounds: Bounds,
}

impl Placed<'_> {
    /// How many pixels inside the frame a standing `point` is.
    fn depth(&self, point: Point) -> f64 {
        Bounds::of_image(self.shot.size()).depth(self.to_pixels.apply(point))
    }
}

pub(crate) struct Pass<'a> {
    /// At least one.
    pub frames: Vec<Placed<'a>>,
}

impl<'a> Pass<'a> {
    pub fn new(rows: &'a [Row], poses: &Poses, cameras: &[Map]) -> Self {
        let mut frames = Vec::new();
        for (row, poses) in rows.iter().zip(poses) {
            for (camera, (shot, pose)) in row.shots.iter().zip(poses).enumerate() {
                let Some(pose) = *pose else { continue };
                let to_pixels = cameras[camera] * pose.map.inverse();
                let bounds = Bounds::of_image(shot.size()).through(&to_pixels.inverse());
                frames.push(Placed { shot, camera, index: row.index, pose, to_pixels, bounds });
            }
        }
        Self { frames }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.frames.iter().flat_map(|frame| frame.bounds.corners()))
    }

    /// The frames' pixels to a standing unit.
    pub fn scale(&self) -> f64 {
        let each = self.frames.iter().map(|frame| frame.to_pixels.scale_at(frame.bounds.centre()));
        each.sum::<f64>() / self.frames.len() as f64
    }

    /// How many frames show `point`.
    pub fn views_of(&self, point: Point) -> usize {
        self.frames.iter().filter(|frame| frame.depth(point) >= 0.0).count()
    }

    pub fn shows(&self, point: Point) -> bool {
        self.frames.iter().any(|frame| frame.depth(point) >= 0.0)
    }

    /// The frame that has `point` furthest from its edges, or else is nearest to it.
    pub fn best_for(&self, point: Point) -> &Placed<'a> {
        self.frames
            .iter()
            .max_by(|a, b| a.depth(point).total_cmp(&b.depth(point)))
            .expect("there is one")
    }

    /// A warning if a frame breaks the conveyor's pace, as the one after a lost frame does.
    pub fn unsteady(&self, units_per_mm: f64) -> Option<String> {
        let step = |frame: &Placed| {
            let is_before =
                |other: &&Placed| other.camera == frame.camera && other.index + 1 == frame.index;
            let before = self.frames.iter().find(is_before)?;
            Some((
                (frame.bounds.centre() - before.bounds.centre()).norm() / units_per_mm,
                frame.shot.name.clone(),
            ))
        };
        let mut steps: Vec<_> = self.frames.iter().filter_map(step).collect();
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let usual = steps.get(steps.len() / 2)?.0;
        let (odd, name) =
            steps.into_iter().find(|step| (step.0 - usual).abs() > 1.0 + usual / 4.0)?;
        Some(format!("the board moves {odd:.1} mm before {name}, and usually {usual:.1} mm"))
    }

    /// Merges every view into a picture whose pixels `to_standing` places.
    ///
    /// A view counts by its exposure time, as its photons do, and fades as it nears white. Where
    /// all are clipped, the shortest is left.
    pub fn render(&self, (width, height): (usize, usize), to_standing: &Map) -> Radiance {
        let shortest = self.frames.iter().map(|frame| frame.shot.seconds).fold(f32::MAX, f32::min);
        Image::from_rows(width, height, |y| {
            let line = Bounds::of(
                [0, width - 1].map(|x| to_standing.apply(Point::new(x as f64, y as f64))),
            );
            let mut sums = vec![([0.0; 3], 0.0); width];
            for frame in
                self.frames.iter().filter(|frame| frame.bounds.shared_with(&line).is_some())
            {
                let (map, inside) =
                    (frame.to_pixels * *to_standing, Bounds::of_image(frame.shot.size()));
                let time = frame.shot.seconds / shortest;
                let if_clipped = 1e-3 / (time * time * time);
                for (x, (sum, total)) in sums.iter_mut().enumerate() {
                    let place = map.apply(Point::new(x as f64, y as f64));
                    let depth = inside.depth(place) + 0.5;
                    if depth > 0.0 {
                        let (light, trust) = frame.shot.radiance_at(place);
                        let weight = depth.min(FEATHER) as f32 * (trust * time + if_clipped);
                        sum.iter_mut().zip(light).for_each(|(sum, light)| *sum += weight * light);
                        *total += weight;
                    }
                }
            }
            let mean = |(sum, total): ([f32; 3], f32)| {
                sum.map(|c| if total > 0.0 { c / total + FAINTEST } else { 0.0 })
            };
            sums.into_iter().map(mean).collect()
        })
    }
}

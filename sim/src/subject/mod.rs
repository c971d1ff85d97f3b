//! What the camera's sensor looks at: a scene, and the conditions that it is filmed in.
//!
//! A still backdrop is made once for each size, and a cut-out of the moving object is slid over
//! it. Each frame shows one instant, so there is no motion blur.

mod conditions;
pub(crate) mod cutout;
mod map;
mod readout;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use hdrcam_model::camera::Shift;
use hdrcam_model::{Image, Radiance, Shutter};

use crate::scene::layers;
pub use conditions::Conditions;
use cutout::Cutout;
use readout::Readout;

/// The frames whose positions are remembered.
const REMEMBERED: usize = 4096;

/// What is before the lens.
#[derive(Clone, Debug, PartialEq)]
pub enum Scene {
    /// The built-in room, with its train.
    Room,
    /// A radiance map, scaled until it covers the picture. A value of 1 is white after a second.
    Map(Radiance),
}

impl Scene {
    /// A map in any unit, scaled so that [`crate::scene::SHUTTERS`], which the camera starts
    /// with, bracket it.
    pub fn metered(radiance: &Radiance) -> Self {
        Self::Map(map::scaled(radiance, map::metering(radiance)))
    }
}

/// A scene at one size, with a margin for the shake.
struct Stage {
    backdrop: Radiance,
    object: Option<Cutout>,
}

/// A scene in its conditions. Clones share what has been rendered.
///
/// Sizes are a width and a height. A method that is given a side of 0 panics.
#[derive(Clone)]
pub struct Subject {
    scene: Arc<Scene>,
    conditions: Conditions,
    latest: Arc<Mutex<Option<Arc<Stage>>>>,
    positions: Arc<Mutex<VecDeque<(u64, Shift)>>>,
}

impl Subject {
    /// Nothing is rendered until it is asked for.
    pub fn new(scene: Scene, conditions: Conditions) -> Self {
        let scene = match scene {
            Scene::Room => Scene::Room,
            Scene::Map(radiance) => Scene::Map(map::scaled(&radiance, 1.0)),
        };
        Self {
            scene: Arc::new(scene),
            conditions,
            latest: Arc::default(),
            positions: Arc::default(),
        }
    }

    /// The sensor's 10-bit BGGR mosaic of the scene at `seconds`. `frame` decides the noise.
    /// The first call at a new size renders the backdrop, and is slow.
    pub fn expose(
        &self,
        size: (usize, usize),
        seconds: f64,
        shutter: Shutter,
        frame: u64,
    ) -> Image<u16> {
        let Shift { dx, dy } = self.shake(seconds);
        let position = Shift { dx: dx - self.conditions.panned(size, seconds) as i32, dy };
        let mut positions = self.positions.lock().unwrap_or_else(PoisonError::into_inner);
        positions.truncate(REMEMBERED - 1);
        positions.push_front((frame, position));
        drop(positions);

        let mut readout = Readout::new(shutter, self.conditions.noise, self.conditions.seed, frame);
        let mut codes = Vec::with_capacity(size.0 * size.1);
        self.for_each_row(size, seconds, |y, row| readout.read(y, row, &mut codes));
        Image::new(size.0, size.1, codes)
    }

    /// The radiance that [`Self::expose`] samples, with the shake and the light of that moment.
    pub fn truth(&self, size: (usize, usize), seconds: f64) -> Radiance {
        let mut pixels = Vec::with_capacity(size.0 * size.1);
        self.for_each_row(size, seconds, |_, row| pixels.extend_from_slice(row));
        Image::new(size.0, size.1, pixels)
    }

    /// The whole pixels by which the shake has moved the picture's content right and down.
    pub fn shake(&self, seconds: f64) -> Shift {
        self.conditions.shift(seconds)
    }

    /// Where the shake and the pan had put the content in `frame`, if that was exposed lately.
    pub fn position_in(&self, frame: u64) -> Option<Shift> {
        let positions = self.positions.lock().unwrap_or_else(PoisonError::into_inner);
        positions.iter().find(|known| known.0 == frame).map(|known| known.1)
    }

    fn for_each_row(
        &self,
        (width, height): (usize, usize),
        seconds: f64,
        mut take: impl FnMut(usize, &[[f32; 3]]),
    ) {
        let margin = usize::from(self.conditions.shake);
        let [wider, taller] = self.conditions.unseen((width, height));
        let stage = self.stage((width + wider + 2 * margin, height + taller + 2 * margin));
        let shift = self.shake(seconds);
        let [left, top] =
            [shift.dx, shift.dy].map(|moved| (margin as isize - moved as isize) as usize);
        let (left, top) =
            (left + self.conditions.panned((width, height), seconds), top + taller / 2);
        let (columns, swing) = (left..left + width, self.conditions.swing(seconds));
        let object = stage.object.as_ref().map(|object| object.at(swing, columns.clone()));
        let brightness = self.conditions.brightness(seconds);
        let mut row = vec![[0.0; 3]; width];
        for y in 0..height {
            row.copy_from_slice(&stage.backdrop.row(top + y)[columns.clone()]);
            if let Some(object) = &object {
                object.cover(top + y, &mut row);
            }
            row.as_flattened_mut().iter_mut().for_each(|value| *value *= brightness);
            take(y, &row);
        }
    }

    fn stage(&self, size: (usize, usize)) -> Arc<Stage> {
        // Not held while rendering: a thread that waits for rayon's work may take up other calls.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().clone().filter(|stage| stage.backdrop.size() == size);
        known.unwrap_or_else(|| {
            let stage = Arc::new(self.render(size));
            latest().insert(stage).clone()
        })
    }

    fn render(&self, size: (usize, usize)) -> Stage {
        match &*self.scene {
            Scene::Room => {
                let (backdrop, train) = layers::room(size);
                Stage { backdrop, object: Some(train) }
            }
            Scene::Map(radiance) => {
                let backdrop = map::fill(radiance, size);
                let object = (self.conditions.motion != 0.0).then(|| map::ball(&backdrop));
                Stage { backdrop, object }
            }
        }
    }
}

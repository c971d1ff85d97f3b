//! From a bracket's code values to log radiance, a row at a time.

use super::{Debayered, pixel_at};
use crate::curves::Curves;
use crate::{Bracket, Exposure, InputKind, Recipe};

/// One pixel of one exposure.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    /// log2 of signal over seconds.
    pub log_radiance: [f64; 3],
    pub channels: [&'a Curves; 3],
    /// The curves at the largest of the three codes.
    pub brightest: &'a Curves,
    /// A clipped sample went into the debayer.
    pub touched: bool,
}

impl Reading<'_> {
    pub fn clipped(&self) -> bool {
        self.touched || self.brightest.headroom == 0.0
    }
}

pub(super) struct Reader<'a> {
    bracket: &'a Bracket,
    recipe: &'a Recipe,
    /// The curves at every value that a channel can take.
    curves: Vec<Curves>,
    steps_per_code: f64,
}

impl<'a> Reader<'a> {
    pub fn new(bracket: &'a Bracket, recipe: &'a Recipe) -> Self {
        // The debayer's results are exact sixteenths.
        let is_mosaic = bracket.kind() == InputKind::Bayer;
        let steps_per_code = if is_mosaic { 16.0 } else { 1.0 };
        let steps = (f64::from(recipe.levels.range()) * steps_per_code) as u32;
        let curves = (0..=steps).map(|step| Curves::at(f64::from(step) / steps_per_code, recipe));
        Self { bracket, recipe, curves: curves.collect(), steps_per_code }
    }

    /// Row `y`, with each pixel's exposures together.
    pub fn row(&self, y: usize) -> Vec<Reading<'_>> {
        let exposures = self.bracket.exposures().iter();
        let timed: Vec<_> = exposures.map(|e| (e, e.shutter.seconds().log2())).collect();
        let mut row = Vec::with_capacity(self.bracket.size().0 * timed.len());
        for x in 0..self.bracket.size().0 {
            row.extend(timed.iter().map(|&(e, time)| self.read(e, time, x, y)));
        }
        row
    }

    fn read(&self, exposure: &Exposure, log_time: f64, x: usize, y: usize) -> Reading<'_> {
        let Debayered { codes, touched } = pixel_at(&exposure.frame, self.recipe.levels, x, y);
        let last = self.curves.len() - 1;
        let steps = codes.map(|code| ((code * self.steps_per_code) as usize).min(last));
        let channels = steps.map(|step| &self.curves[step]);
        Reading {
            log_radiance: channels.map(|curves| curves.log_signal - log_time),
            channels,
            brightest: &self.curves[steps[0].max(steps[1]).max(steps[2])],
            touched,
        }
    }
}

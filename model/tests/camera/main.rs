//! The camera's pixel path against expectations worked out apart from it.

mod format;
mod lanes;
mod windows;

use std::sync::Arc;

use hdrcam_model::camera::{Reference, SensorFrame, Setup, Shift};
use hdrcam_model::fixed::{Settings, Tables};
use hdrcam_model::*;

const WIDTH: usize = 40;
const HEIGHT: usize = 24;
const UNIT_TICKS: u32 = 1 << 16;

fn camera(capacity: usize, deghost: Deghost) -> (Setup, Tables) {
    let recipe = Recipe { deghost, ..Recipe::new(InputKind::Bayer, 10, 1) };
    let shutters = [Shutter::from_seconds(1.0).unwrap()];
    let setup = Setup {
        capacity,
        unit_ticks: UNIT_TICKS,
        reference: Reference::Middle,
        shifts: Default::default(),
        positions: None,
        core: Settings::new(&recipe, (1, 1), &shutters, BayerPattern::Rggb),
    };
    (setup, Tables::new(&recipe, 10))
}

/// Frame `set` of a coloured scene that has moved by `shift`. Part of it clips
/// from 1,000 ticks on.
fn photograph(set: usize, ticks: u32, shift: Shift) -> SensorFrame {
    let sample = |x: usize, y: usize| {
        let (u, v) = (x as f64 - f64::from(shift.dx), y as f64 - f64::from(shift.dy));
        // Each channel is a plane, which the debayer restores exactly in any phase.
        let light = 0.3 + (u + 8.0) / 64.0 + (v + 8.0) / 128.0;
        let tint = [1.0, 0.75, 0.5][BayerPattern::Bggr.channel_at(x, y)];
        (light * tint * f64::from(ticks)).round().min(1023.0) as u16
    };
    let mosaic = Arc::new(Image::from_fn(WIDTH, HEIGHT, sample));
    SensorFrame { number: set as u32, set, ticks, first_line: 0, mosaic }
}

fn still(ticks: &[u32]) -> Vec<SensorFrame> {
    let frame = |(set, &ticks)| photograph(set, ticks, Shift::default());
    ticks.iter().enumerate().map(frame).collect()
}

fn positions() -> impl Iterator<Item = (usize, usize)> {
    (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)))
}

//! What a board films while it has no sensor: coloured ramps of light, and a moving diamond.

use std::sync::Arc;

use super::{SENSOR_BITS, SensorFrame};
use crate::Image;

/// The ramps rise by a stop in this many pixels, and the rows of colour are as tall.
const TILE: usize = 64;
/// They rise for this many pixels, and fall again. The diamond repeats as often.
const PERIOD: usize = 512;
const DIAMOND_RADIUS: usize = 40;
/// Pixels a frame, across and down.
const DIAMOND_SPEED: [usize; 2] = [4, 2];
/// It is as bright as this place on a ramp.
const DIAMOND_RAMP: usize = 352;

/// The distance from the middle of pixel `place` to the nearest of a row of edges, rounded down.
fn distance(place: usize, edge: usize) -> usize {
    let past = (place + PERIOD - edge % PERIOD) % PERIOD;
    past.min(PERIOD - 1 - past)
}

fn sample(x: usize, y: usize, number: usize, ticks: u32) -> u16 {
    let [across, down] = DIAMOND_SPEED.map(|speed| speed * number);
    let (ramp, dimmed_stops) = if distance(x, across) + distance(y, down) < DIAMOND_RADIUS {
        (DIAMOND_RAMP, 0)
    } else {
        let place = x % (2 * PERIOD);
        let is_on_grid = x % TILE < 2 || y % TILE < 2;
        // Blue is 0, green 1 and red 2. Each bit of the row's number dims one.
        let is_dimmed = (y / TILE) >> (x % 2 + y % 2) & 1 == 1;
        (place.min(2 * PERIOD - 1 - place), if is_on_grid { 3 } else { 2 * usize::from(is_dimmed) })
    };
    let light = ((TILE + ramp % TILE) as u64) << (ramp / TILE);
    ((light * u64::from(ticks)) >> (15 + dimmed_stops)).min((1 << SENSOR_BITS) - 1) as u16
}

/// Frame `number`, exposed for `ticks`. It has no noise, and spans 11 stops.
pub fn frame(number: u32, set: usize, ticks: u32, (width, height): (usize, usize)) -> SensorFrame {
    let at = |i: usize| sample(i % width, i / width, number as usize, ticks);
    let mosaic = Image::new(width, height, (0..width * height).map(at).collect());
    SensorFrame { number, set, ticks, first_line: 0, mosaic: Arc::new(mosaic) }
}

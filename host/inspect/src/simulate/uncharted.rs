//! A picture of a board that has no CAD data, made fit for a simulation.

use std::iter::once;

use super::Specimen;
use super::canvas::Canvas;
use super::specimen::{draw_fiducial, fiducial, part};
use crate::geometry::Bounds;
use crate::locate::detail;
use crate::parts::{Layout, LayoutOptions};
use crate::vision::{blurred, log_luminance};
use crate::{Map, Point, Shot};

/// The width of the strips that carry the fiducials.
const STRIP_MM: f64 = 5.0;
const STRIP: [f32; 3] = [0.02, 0.09, 0.04];
const MOST_PIXELS: f64 = 25e6;
/// The picture is cut into this many cells along each side, with a stand-in part in each.
const CELLS: usize = 11;
const STAND_IN: (&str, Point) = ("1206", Point::new(3.2, 1.6));

impl Specimen {
    /// `shot` at `width_mm`, between strips with three fiducials, as a panel has them. Its busiest
    /// spots stand in for its parts.
    pub fn of_picture(shot: &Shot, width_mm: f64) -> Self {
        let scale = shot.size().0 as f64 / width_mm;
        let to_shot = Map::stretch(scale, -scale);
        let board = Bounds::of_image(shot.size()).through(&to_shot.inverse());
        let range = Shot::common_range(once(shot));
        let gain = if shot.clips() { shot.seconds } else { 0.015 / range.floor };
        let margin = Point::y() * STRIP_MM;
        let panel = Bounds { low: board.low - margin, high: board.high + margin };
        let mut canvas =
            Canvas::new(panel, panel.scale_within(scale, MOST_PIXELS), |at| {
                match board.depth(at) >= 0.0 {
                    true => shot.radiance_at(to_shot.apply(at)).0.map(|light| light * gain + 1e-6),
                    false => STRIP,
                }
            });
        let [first, second, _, third] = panel.grown(-STRIP_MM / 2.0).corners();
        let marks = [first, second, third + Point::x() * width_mm / 10.0];
        marks.iter().for_each(|&mark| draw_fiducial(&mut canvas, mark));

        let grey = blurred(&log_luminance(&canvas.picture, range.floor * gain));
        let (room, body) = (board.grown(-STAND_IN.1.x), Bounds::around_origin(STAND_IN.1));
        let stand_in = |cell: usize| {
            let corner = Point::new((cell % CELLS) as f64, (cell / CELLS) as f64);
            let spots =
                (0..144).map(|k| corner + Point::new(f64::from(k % 12), f64::from(k / 12)) / 20.0);
            let spots =
                spots.map(|spot| room.low + spot.component_mul(&room.size()) / CELLS as f64);
            let busy = |at: Point| detail(&grey, &canvas.to_pixels, at, body);
            let best = spots.max_by(|&a, &b| busy(a).total_cmp(&busy(b))).expect("there are spots");
            part(
                format!("P{}", cell + 1),
                STAND_IN.0,
                best.map(|k| (k * 100.0).round() / 100.0),
                0.0,
            )
        };
        let parts: Vec<_> =
            (1..).zip(&marks).map(fiducial).chain((0..CELLS * CELLS).map(stand_in)).collect();
        Self::drawn(
            Layout::new(&parts, &LayoutOptions::default()).expect("it has fiducials"),
            &canvas,
        )
    }
}

//! The room as a backdrop and a cut-out of the train, so that video need not be ray traced.

use hdrcam_model::{Image, Radiance};

use super::camera::{View, coverage};
use super::world::World;
use super::{render, train};
use crate::subject::cutout::{Column, Cutout, Film};

/// The room without the train, and the train with its shadow.
pub fn room((width, height): (usize, usize)) -> (Radiance, Cutout) {
    let view = View::new(width, height);
    let backdrop = render(Vec::new(), view, 0);
    // The train is below the eye, so it and its shadow are below the horizon.
    let top = view.horizon() as usize;
    let with_train = render(train::left_of_midpoint(0.0), view, top);
    let alone = World::new(train::left_of_midpoint(0.0));
    let film = |x: usize, y: usize| {
        // The first row has no neighbour above, so its edges differ from the backdrop's.
        if y == 0 {
            return Film::CLEAR;
        }
        let (seen, cover) = (with_train.at(x, y), coverage(&alone, view, x, top + y));
        let shadow = (seen[1] / backdrop.at(x, top + y)[1]).min(1.0);
        Film { light: seen.map(|channel| channel * cover), passes: shadow * (1.0 - cover) }
    };
    let films = Image::from_rows(width, height - top, |y| (0..width).map(|x| film(x, y)).collect());
    let place = move |x: f32, swing: f32| {
        // Back to the midpoint, where it was rendered.
        let (source, scale) = view.slide(x, train::MIDPOINT[2], swing * train::TRAVEL as f32);
        Column { source, scale, top: view.horizon() * (1.0 - scale) - top as f32 }
    };
    (backdrop, Cutout::new(films, place))
}

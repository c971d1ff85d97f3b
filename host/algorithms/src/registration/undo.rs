//! Moving exposures back onto their reference.

use hdrcam_model::camera::Shift;
use hdrcam_model::{Exposure, Frame, Image, Recipe};

use super::Offset;

/// Moves each of `exposures`, shortest first, back by its offset in whole pixels, as the frame
/// store does. What one then lacks is made from its neighbour on the reference's side, so that it
/// adds nothing of its own to a merge. The reference's offset is not read.
pub fn undo_shifts(exposures: &[&Exposure], offsets: &[Offset], recipe: &Recipe) -> Vec<Exposure> {
    let reference = recipe.reference;
    let outward = |order: &mut dyn Iterator<Item = usize>, centre: &Exposure| {
        let mut done: Vec<Exposure> = Vec::new();
        for k in order {
            let frame = undo_shift(exposures[k], offsets[k], done.last().unwrap_or(centre), recipe);
            done.push(Exposure {
                name: exposures[k].name.clone(),
                frame,
                shutter: exposures[k].shutter,
            });
        }
        done
    };
    let mut all = outward(&mut (0..reference).rev(), exposures[reference]);
    all.reverse();
    all.push(exposures[reference].clone());
    all.extend(outward(&mut (reference + 1..exposures.len()), exposures[reference]));
    all
}

pub(super) fn undo_shift(
    exposure: &Exposure,
    offset: Offset,
    neighbour: &Exposure,
    recipe: &Recipe,
) -> Frame {
    let [dx, dy] = offset.map(|along| along.round() as i32);
    let shift = Shift { dx, dy };
    if shift == Shift::default() {
        return exposure.frame.clone();
    }
    let codes = re_exposed(exposure.shutter.seconds() / neighbour.shutter.seconds(), recipe);
    let code = |raw: u16| codes[usize::from(raw).min(codes.len() - 1)];
    match (&exposure.frame, &neighbour.frame) {
        (Frame::Rgb(own), Frame::Rgb(other)) => {
            Frame::Rgb(shift.undo_with(own, |x, y| other.at(x, y).map(code)))
        }
        (Frame::Mono(own), Frame::Mono(other)) => {
            Frame::Mono(shift.undo_with(own, |x, y| code(other.at(x, y))))
        }
        (Frame::Bayer(own, pattern), Frame::Bayer(other, other_pattern)) => {
            let pattern = shift.pattern(*pattern);
            let flips = pattern as usize ^ *other_pattern as usize;
            Frame::Bayer(
                shift.undo_with(own, |x, y| code(same_colour(other, x, y, flips))),
                pattern,
            )
        }
        _ => unreachable!("exposures are of one kind"),
    }
}

/// The sample beside (x, y), across if bit 0 of `flips` is set, and down if bit 1 is.
fn same_colour(mosaic: &Image<u16>, x: usize, y: usize, flips: usize) -> u16 {
    mosaic.at(x.abs_diff(flips & 1), y.abs_diff(flips >> 1))
}

/// For each code up to white, the code after `ratio` times the exposure.
pub(super) fn re_exposed(ratio: f64, recipe: &Recipe) -> Vec<u16> {
    let (black, range) = (recipe.levels.black, f64::from(recipe.levels.range()));
    let code = |raw: u16| {
        let signal = recipe.response.signal(f64::from(raw.saturating_sub(black)) / range);
        black + (recipe.response.code((signal * ratio).min(1.0)) * range).round() as u16
    };
    (0..=recipe.levels.white).map(code).collect()
}

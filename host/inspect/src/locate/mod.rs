//! The mapping from CAD coordinates, found unaided from the board's fiducials (eq. 9.20, 9.21).

mod constellation;
mod evidence;
mod judge;

use serde::Serialize;

use crate::geometry::Bounds;
use crate::parts::{Component, Layout, Side};
use crate::pass::Pass;
use crate::vision::{Mark, find_marks, fit_mark, log_luminance};
use crate::{InspectError, Map, Point, Shot};
use constellation::{DIAMETERS_MM, Guess, guesses};
use evidence::Witness;
pub(crate) use evidence::detail;
use judge::{Doubt, Judge, Weighed};

/// The most pixels of the picture that is searched.
const SEARCHED_PIXELS: f64 = 24e6;
const MOST_MARKS: usize = 600;
/// The most that a fiducial may miss by under a calibrated rig.
const MOST_RESIDUAL_MM: f64 = 0.2;

/// A fiducial as it was seen.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FoundFiducial {
    /// As in the centroid file.
    pub name: String,
    /// The frame that shows it best.
    pub frame: String,
    /// Its column there.
    pub x_px: f64,
    /// Its row there.
    pub y_px: f64,
    /// How far it is from its place on a board that is only moved, turned and scaled.
    pub residual_mm: f64,
}

pub(crate) struct Location {
    /// From CAD to standing coordinates.
    pub map: Map,
    /// The file's angles run clockwise in its own coordinates.
    pub is_clockwise: bool,
    pub fiducials: Vec<FoundFiducial>,
    pub agreement: f64,
    pub warnings: Vec<String>,
}

/// Standing coordinates are millimetres if `is_metric`.
pub(crate) fn locate(
    pass: &Pass,
    layout: &Layout,
    is_metric: bool,
) -> Result<Location, InspectError> {
    let floor = Shot::common_range(pass.frames.iter().map(|frame| frame.shot)).floor;
    let scale = pass.bounds().scale_within(pass.scale(), SEARCHED_PIXELS);
    let (size, to_standing) = pass.bounds().raster(scale);
    let grey = log_luminance(&pass.render(size, &to_standing), floor);
    let radii = match is_metric {
        true => DIAMETERS_MM.0 / 2.0 * scale..=DIAMETERS_MM.1 / 2.0 * scale,
        false => 2.0..=size.0.max(size.1) as f64 / 30.0,
    };
    let standing = |mark: Mark| Mark {
        centre: to_standing.apply(mark.centre),
        radius: mark.radius / scale,
        ..mark
    };
    let marks: Vec<_> =
        find_marks(&grey, radii).into_iter().take(MOST_MARKS).map(standing).collect();
    let witness = Witness::new(pass, &grey, to_standing.inverse());

    let parts: Vec<_> = layout.components.iter().filter(|own| own.part.is_mounted()).collect();
    let judge = Judge { witness: &witness, layout, parts: &parts, is_metric };
    let frame = pass.best_for(pass.bounds().centre()).shot.name.clone();
    let chosen = judge.choose(guesses(layout, &marks, is_metric)).map_err(|doubt| {
        let listed = layout.fiducials.len();
        match doubt {
            Doubt::NoGuess => {
                let cause = format!("no two of its {} round marks lie as the {listed} fiducials do", marks.len());
                InspectError::FewFiducials { frame, cause }
            }
            Doubt::Unconvincing(best) => {
                let residual = sightings(&best.guess, pass, layout).iter().map(|one| one.residual_mm).fold(0.0, f64::max);
                let cause = format!(
                    "at best {} of {listed} fiducials fit, with a residual of {residual:.2} mm, and the parts then agree by {:.0}%, where chance gives 50%",
                    best.guess.found,
                    100.0 * best.evidence.agreement
                );
                InspectError::Mismatch { frame, cause }
            }
            Doubt::Rival { apart_mm } => {
                InspectError::AmbiguousBoard { frame, cause: format!("they put parts up to {apart_mm:.1} mm apart") }
            }
        }
    })?;
    let Weighed { guess, evidence, map } = &chosen;
    let mut warnings = check_fiducials(guess, map, pass, layout, &marks)?;
    if !chosen.is_sure() {
        warnings.push(format!(
            "{} parts are too few to confirm the fit; look at the mosaic",
            evidence.parts
        ));
    }

    let sharp = guess.marks.iter().map(|mark| mark.map(|mark| sharpened(pass, mark, floor)));
    let guess = Guess { marks: sharp.collect(), ..guess.clone() };
    let fiducials = sightings(&guess, pass, layout);
    let worst = fiducials.iter().max_by(|a, b| a.residual_mm.total_cmp(&b.residual_mm));
    if let Some(FoundFiducial { name, frame, residual_mm, .. }) =
        worst.filter(|one| one.residual_mm > MOST_RESIDUAL_MM)
    {
        let cause = format!("{name} has a residual of {residual_mm:.2} mm");
        if is_metric {
            return Err(InspectError::Mismatch { frame: frame.clone(), cause });
        }
        warnings.push(format!("{cause}, which is taken as the camera's slant; look at the mosaic"));
    }
    let map = guess.map(layout, is_metric).unwrap_or(*map);
    let is_clockwise =
        layout.side == Side::Bottom && runs_clockwise(&witness, &parts, &map, guess.is_mirrored);
    Ok(Location { map, is_clockwise, fiducials, agreement: evidence.agreement, warnings })
}

/// Refuses a guess that lacks too many of the fiducials in view, and warns of any that it lacks.
fn check_fiducials(
    guess: &Guess,
    map: &Map,
    pass: &Pass,
    layout: &Layout,
    marks: &[Mark],
) -> Result<Vec<String>, InspectError> {
    let (mut warnings, mut absent, back) = (Vec::new(), Vec::new(), map.inverse());
    for (fiducial, _) in layout.fiducials.iter().zip(&guess.marks).filter(|both| both.1.is_none()) {
        let (name, at) = (&fiducial.name, fiducial.position);
        let surround = Bounds::of([at]).grown(1.0).corners();
        if surround.iter().all(|&corner| pass.shows(map.apply(corner))) {
            let misses = marks.iter().map(|mark| back.miss(&(mark.centre, at)));
            let residual = misses.fold(f64::MAX, f64::min);
            let cause = format!(
                "{name} is not at its place: the residual to the nearest round mark is {residual:.2} mm"
            );
            absent.push((pass.best_for(map.apply(at)).shot.name.clone(), cause));
        } else {
            warnings.push(format!("no frame saw {name}"));
        }
    }
    // Any two marks fit a similarity, so only a third can excuse one that is not found.
    match absent.first().cloned() {
        Some((frame, cause)) if guess.found < 3.max(absent.len()) => {
            Err(InspectError::FewFiducials { frame, cause })
        }
        _ => Ok(warnings.into_iter().chain(absent.into_iter().map(|one| one.1)).collect()),
    }
}

/// Fits a mark again, on a picture of it alone that is finer than the frames.
fn sharpened(pass: &Pass, mark: Mark, floor: f32) -> Mark {
    let scale = 2.0 * pass.scale();
    let (size, map) = Bounds::of([mark.centre]).grown(3.0 * mark.radius).raster(scale);
    let grey = log_luminance(&pass.render(size, &map), floor);
    let fitted =
        fit_mark(&grey, Bounds::of_image(size).centre(), mark.radius * scale, mark.is_bright);
    Mark { centre: fitted.map_or(mark.centre, |fitted| map.apply(fitted.centre)), ..mark }
}

fn sightings(guess: &Guess, pass: &Pass, layout: &Layout) -> Vec<FoundFiducial> {
    let back = guess.similarity(layout).map(|map| map.inverse());
    let found = layout.fiducials.iter().zip(&guess.marks).filter_map(|(fiducial, mark)| {
        let centre: Point = (*mark)?.centre;
        let frame = pass.best_for(centre);
        let [x_px, y_px] = frame.to_pixels.apply(centre).into();
        let residual_mm = back?.miss(&(centre, fiducial.position));
        Some(FoundFiducial {
            name: fiducial.name.clone(),
            frame: frame.shot.name.clone(),
            x_px,
            y_px,
            residual_mm,
        })
    });
    found.collect()
}

/// Tools differ on how they count the bottom's angles. Parts that lie aslant show it; without
/// any, the angles are taken to be as seen from above, which is KiCad's way.
fn runs_clockwise(witness: &Witness, parts: &[&Component], map: &Map, is_mirrored: bool) -> bool {
    let is_telling = |own: &&Component| {
        (15.0..75.0).contains(&own.part.degrees.rem_euclid(90.0))
            && !own.is_size_guessed
            && own.size.x > 1.5 * own.size.y
    };
    let telling = parts.iter().copied().filter(is_telling);
    let [anticlockwise, clockwise] =
        [false, true].map(|way| witness.end_contrast(telling.clone(), map, way));
    if anticlockwise == clockwise { !is_mirrored } else { clockwise > anticlockwise }
}

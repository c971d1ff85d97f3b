//! What is found out about a bracket before it is merged.

use hdrcam_model::{Bracket, Frame, Noise, Recipe, Response};

use super::{best_reference, error_map};
use crate::calibration::{CalibrationError, Method, calibrate, check_times};
use crate::noise::{cover_shadows, measure_noise};
use crate::registration::{
    Estimate, Offset, Pose, Registered, align, align_rigid, common_area, undo_poses,
};

/// The assumed response stands unless it is off by this many stops, and by this many times the
/// recovered one's error.
const CLEARLY_WRONG: (f64, f64) = (0.06, 1.5);

/// Where the response comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ResponseChoice {
    /// The recipe.
    #[default]
    Given,
    /// The bracket, which must be good enough.
    Recovered,
    /// The bracket, if that shows the recipe's to be clearly wrong.
    Checked,
}

/// How the frames are registered.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Alignment {
    /// They are taken as they are.
    #[default]
    None,
    /// By a shift.
    Shift,
    /// By a shift and a turn.
    Rigid,
    /// By these offsets, one for each exposure.
    ByHand(Vec<Offset>),
}

/// What to find out. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preparation {
    /// The response.
    pub response: ResponseChoice,
    /// The camera's motion.
    pub alignment: Alignment,
    /// Whether to keep only what every exposure saw.
    pub crops: bool,
    /// Whether to raise the recipe's noise if the frames have more.
    pub measures_noise: bool,
    /// Whether Grosch's rule chooses the reference.
    pub chooses_reference: bool,
}

/// What happens meanwhile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A step begins.
    Step(&'static str),
    /// Something was decided for the user.
    Note(String),
    /// The result may be wrong.
    Warning(String),
}

/// A bracket that is ready to merge.
#[derive(Clone, Debug)]
pub struct Prepared {
    /// Registered.
    pub bracket: Bracket,
    /// With what was found.
    pub recipe: Recipe,
    /// Where each exposure lay.
    pub poses: Vec<Registered>,
}

impl Alignment {
    /// Where each exposure lies against the recipe's reference. Those in doubt are warned of.
    pub fn find(
        &self,
        bracket: &Bracket,
        recipe: &Recipe,
        tell: &mut dyn FnMut(Event),
    ) -> Vec<Registered> {
        let sure = |offset| Registered { pose: Pose::shifted(offset), confidence: 1.0 };
        let (found, sound): (Vec<_>, _) = match self {
            Self::None => (vec![sure([0.0; 2]); bracket.exposures().len()], 0.0),
            Self::ByHand(given) => {
                let [x, y] = given[recipe.reference];
                (given.iter().map(|[dx, dy]| sure([dx - x, dy - y])).collect(), 0.0)
            }
            Self::Shift => {
                let registered =
                    |e: Estimate| Registered { confidence: e.confidence, ..sure(e.offset) };
                (align(bracket, recipe).into_iter().map(registered).collect(), Estimate::USABLE)
            }
            Self::Rigid => (align_rigid(bracket, recipe), Registered::SOUND),
        };
        let doubtful =
            bracket.exposures().iter().zip(&found).filter(|own| own.1.confidence < sound);
        for (exposure, Registered { confidence, .. }) in doubtful {
            let name = &exposure.name;
            tell(Event::Warning(format!(
                "{name} cannot be aligned: low confidence ({confidence:.2})"
            )));
        }
        found
    }
}

/// Prepares `bracket`, for which `recipe` has been checked.
pub fn prepare(
    bracket: Bracket,
    mut recipe: Recipe,
    wanted: &Preparation,
    tell: &mut dyn FnMut(Event),
) -> Result<Prepared, CalibrationError> {
    let contradiction = check_times(&bracket, &recipe).err();
    contradiction.iter().for_each(|found| tell(Event::Warning(found.to_string())));

    tell(Event::Step("aligning"));
    let poses = wanted.alignment.find(&bracket, &recipe, tell);
    let plain: Vec<_> = poses.iter().map(|found| found.pose).collect();
    let is_recovered = wanted.response == ResponseChoice::Recovered
        || (wanted.response == ResponseChoice::Checked
            && contradiction.is_none()
            && bracket.exposures().len() > 1);
    let mut bracket = undo_poses(bracket, &plain, &recipe, wanted.alignment != Alignment::Rigid);
    if is_recovered {
        tell(Event::Step("calibrating"));
        choose_response(&bracket, &mut recipe, wanted.response, tell)?;
    }
    if wanted.crops {
        bracket = cropped(bracket, &plain, tell);
    }
    if wanted.measures_noise {
        raise_noise(&bracket, &mut recipe, tell);
    }
    if wanted.chooses_reference {
        tell(Event::Step("choosing the reference"));
        recipe.reference = best_reference(&bracket, &recipe, &error_map(&bracket, &recipe));
    }
    Ok(Prepared { bracket, recipe, poses })
}

fn raise_noise(bracket: &Bracket, recipe: &mut Recipe, tell: &mut dyn FnMut(Event)) {
    let measured = measure_noise(bracket, recipe);
    recipe.noise = measured.unwrap_or(recipe.noise);
    if matches!(recipe.response, Response::Table(_)) {
        recipe.noise = cover_shadows(bracket, recipe);
    }
    if measured.is_some() {
        // What is used is what is printed, so that the flag gives the same picture.
        let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        let (full_well, read) = (short(recipe.noise.full_well), short(recipe.noise.read));
        recipe.noise = Noise { full_well, read };
        tell(Event::Note(format!(
            "the frames are noisier than the default; using --noise {full_well},{read}"
        )));
    }
}

fn choose_response(
    bracket: &Bracket,
    recipe: &mut Recipe,
    choice: ResponseChoice,
    tell: &mut dyn FnMut(Event),
) -> Result<(), CalibrationError> {
    let by = |method| calibrate(bracket, recipe.levels, method);
    // Histograms still tell something where too much has moved for pixels to.
    let found = match by(Method::Debevec).or_else(|_| by(Method::GrossbergNayar)) {
        Ok(found) => found,
        Err(error) if choice == ResponseChoice::Recovered => return Err(error),
        Err(error) => {
            tell(Event::Note(format!(
                "sRGB is assumed, since the bracket is too poor to calibrate: {error}"
            )));
            return Ok(());
        }
    };
    let (assumed, own) = (found.residual(&recipe.response), found.residual(&found.response()));
    if choice == ResponseChoice::Recovered || assumed > CLEARLY_WRONG.0.max(CLEARLY_WRONG.1 * own) {
        tell(Event::Note(format!(
            "recovered the response: the exposures agree within {own:.2} stops, and did within {assumed:.2}"
        )));
        recipe.response = found.response();
    }
    Ok(())
}

fn cropped(bracket: Bracket, poses: &[Pose], tell: &mut dyn FnMut(Event)) -> Bracket {
    let Some([columns, rows]) = common_area(poses, bracket.size()) else {
        tell(Event::Warning("the exposures have no area in common, and are not cropped".into()));
        return bracket;
    };
    bracket.with_frames(0..poses.len(), |k, exposures| {
        let (columns, rows) = (columns.clone(), rows.clone());
        Some(match &exposures[k].frame {
            Frame::Bayer(image, pattern) => Frame::Bayer(image.crop(columns, rows), *pattern),
            Frame::Rgb(image) => Frame::Rgb(image.crop(columns, rows)),
            Frame::Mono(image) => Frame::Mono(image.crop(columns, rows)),
        })
    })
}

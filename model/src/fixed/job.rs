//! A bracket and a recipe, made ready for the core.

use super::format::{LOG_FRACTION, LOG_WHITE, STOPS_BITS};
use super::{Settings, Shape, Tables};
use crate::golden::CoreOutput;
use crate::{BayerPattern, Bracket, Frame, Levels, Merged, Recipe, RecipeError, Shutter};

/// All that the golden model or the RTL needs to merge one still.
#[derive(Clone, Debug)]
pub struct Job {
    /// The default core if it holds the bracket, else the largest of the bracket's kind.
    pub shape: Shape,
    /// The registers.
    pub settings: Settings,
    /// The tables.
    pub tables: Tables,
    /// The exposures, in the core's number of bits.
    pub frames: Vec<Frame>,
    /// The radiance that [`LOG_WHITE`] stands for.
    unit: f64,
}

/// Why no core can merge a bracket.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum JobError {
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error("there are {count} exposures, and the core holds at most {most}")]
    Exposures { count: usize, most: usize },
    #[error("the bracket is {0}x{1}, and the core holds at most {most}x{most}", most = Shape::MAX_SIDE)]
    Size(usize, usize),
    #[error("the exposure times span {0:.1} stops, and the core holds at most {SPAN}")]
    Span(f64),
}

const SPAN: u32 = 1 << (STOPS_BITS - LOG_FRACTION);

impl Job {
    /// Prepares `bracket`. Samples are rounded to the nearest depth that a core can have.
    pub fn new(bracket: &Bracket, recipe: &Recipe) -> Result<Self, JobError> {
        let shutters = bracket.shutters();
        recipe.check(bracket.bits(), shutters.len())?;
        check_shutters(&shutters, Shape::MAX_EXPOSURES)?;
        let shape = shape_for(bracket)?;

        let (from, to) = (u32::from(bracket.top_code()), u32::from(shape.top_code()));
        let rescale = |code: u16| ((u32::from(code) * to + from / 2) / from) as u16;
        let levels =
            Levels { black: rescale(recipe.levels.black), white: rescale(recipe.levels.white) };
        let recipe = Recipe { levels, ..recipe.clone() };
        recipe.check(shape.bits as u32, shutters.len())?;

        let mut settings = Settings::new(&recipe, bracket.size(), &shutters, BayerPattern::Rggb);
        let exposures = bracket.exposures().iter();
        for (exposure, setting) in exposures.clone().zip(&mut settings.patterns) {
            if let Frame::Bayer(_, pattern) = exposure.frame {
                *setting = pattern;
            }
        }
        Ok(Self {
            shape,
            settings,
            tables: Tables::new(&recipe, shape.bits),
            frames: exposures
                .map(|e| if from == to { e.frame.clone() } else { e.frame.map(rescale) })
                .collect(),
            unit: recipe.least_gain() / shutters[shutters.len() - 1].seconds(),
        })
    }

    /// The core's output for this job, in physical units.
    pub fn decode(&self, output: CoreOutput) -> Merged {
        let radiance = |log: u16| {
            let stops = (f64::from(log) - f64::from(LOG_WHITE)) / f64::from(1 << LOG_FRACTION);
            (stops.exp2() * self.unit) as f32
        };
        Merged {
            radiance: output.hdr.map(|pixel| pixel.radiance.map(radiance)),
            dominant: output.hdr.map(|pixel| pixel.dominant),
            picture: output.display,
        }
    }
}

/// Refuses `shutters`, shortest first, that a core of `most` exposures cannot merge.
pub fn check_shutters(shutters: &[Shutter], most: usize) -> Result<(), JobError> {
    let count = shutters.len();
    if count > most {
        return Err(JobError::Exposures { count, most });
    }
    let span = (shutters[count - 1].seconds() / shutters[0].seconds()).log2();
    if span > SPAN.into() {
        return Err(JobError::Span(span));
    }
    Ok(())
}

fn shape_for(bracket: &Bracket) -> Result<Shape, JobError> {
    let (count, (width, height)) = (bracket.exposures().len(), bracket.size());
    if width.max(height) > Shape::MAX_SIDE {
        return Err(JobError::Size(width, height));
    }
    let default = Shape::default();
    let shape = Shape {
        exposures: count.max(default.exposures),
        input: bracket.kind(),
        bits: (bracket.bits() as usize).clamp(*Shape::BITS.start(), *Shape::BITS.end()),
        ..default
    };
    // Size costs a simulation nothing, and each further shape would cost a Verilator build.
    let fits_default = shape == default && width <= default.width && height <= default.height;
    let largest = Shape { width: Shape::MAX_SIDE, height: Shape::MAX_SIDE, ..shape };
    Ok(if fits_default { default } else { largest })
}

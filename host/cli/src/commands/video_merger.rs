//! The part of `hdrcam video` that makes one frame, on any engine.

use hdrcam_algorithms::still::{self, convert_colours};
use hdrcam_algorithms::tone::{Operator, tone_map};
use hdrcam_algorithms::video::{Take, ToneFollower};
use hdrcam_files::Colour;
use hdrcam_model::fixed::Job;
use hdrcam_model::golden::{CoreOutput, Window, fast};
use hdrcam_model::{Radiance, Srgb8};
use hdrcam_sim::{CoreSim, input_pixels};

use crate::failure::Failure;
use crate::input::Engine;
use crate::recipe::{OperatorOptions, RecipeOptions};

pub enum Image {
    Radiance(Radiance),
    Picture(Srgb8),
}

pub struct Merger<'a> {
    engine: Engine,
    flags: &'a RecipeOptions,
    operator: OperatorOptions,
    /// From the files' colours to sRGB's.
    matrix: Option<[[f64; 3]; 3]>,
    wants_radiance: bool,
    tone: ToneFollower,
    core: Option<CoreSim>,
}

impl<'a> Merger<'a> {
    pub fn new(
        engine: Engine,
        flags: &'a RecipeOptions,
        operator: OperatorOptions,
        colour: Colour,
        wants_radiance: bool,
    ) -> Self {
        let matrix = colour.matrix.filter(|_| flags.tone.matrix.is_none());
        Self {
            engine,
            flags,
            operator,
            matrix,
            wants_radiance,
            tone: ToneFollower::default(),
            core: None,
        }
    }

    pub fn merge(&mut self, Take { bracket, recipe, .. }: &Take) -> Result<Image, Failure> {
        let mut radiance = if self.engine == Engine::Float {
            still::merge(bracket, recipe, self.flags.ghosts, self.flags.weighting)?.radiance
        } else {
            let mut job = Job::new(bracket, recipe)?;
            let output = self.run_core(&mut job)?;
            if !self.wants_radiance
                && self.operator.operator.unwrap_or_default() == Operator::Reinhard
                && self.matrix.is_none()
            {
                return Ok(Image::Picture(output.display));
            }
            job.decode(output).radiance
        };
        self.matrix.inspect(|matrix| convert_colours(radiance.pixels_mut(), matrix));
        if self.wants_radiance {
            return Ok(Image::Radiance(radiance));
        }
        Ok(Image::Picture(tone_map(
            &radiance,
            &self.operator.look(recipe.tone, recipe.darkest_average(bracket)),
        )))
    }

    fn run_core(&mut self, job: &mut Job) -> Result<CoreOutput, Failure> {
        if self.engine == Engine::Rtl && self.core.is_none() {
            self.core.insert(super::start_core(job.shape, false)?).load(&job.tables)?;
        }
        let run = |Job { frames, settings, tables, shape, .. }: &Job| match &mut self.core {
            Some(core) => {
                core.configure(settings).and_then(|()| Ok(core.run_frame(&input_pixels(frames))?.0))
            }
            None => {
                let whole = std::array::from_fn(|_| Window::whole(settings.width, settings.height));
                Ok(fast::run_frame_within(
                    frames,
                    settings,
                    tables,
                    shape.bits,
                    Some(settings.average_min),
                    &whole,
                ))
            }
        };
        Ok(self.tone.run(job, run)?)
    }
}

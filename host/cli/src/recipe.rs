//! The flags that say how to merge and tone-map.

use clap::Args;
use hdrcam_algorithms::still::{Ghosts, ResponseChoice, Weighting};
use hdrcam_algorithms::tone::{Look, Operator};
use hdrcam_files::RawOptions;
use hdrcam_model::{Deghost, Levels, Noise, Recipe, RecipeError, Response, Tone};

use crate::failure::Failure;
use crate::options::{ResponseFlag, numbers, one_of, response, within};

#[derive(Clone, Copy, PartialEq)]
enum Reference {
    Auto,
    Exposure(usize),
}

fn reference(text: &str) -> Result<Reference, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Reference::Auto);
    }
    let exposure = text.parse().map(Reference::Exposure);
    exposure.map_err(|_| "give auto, or an exposure's number from 0".into())
}

#[derive(Args)]
pub struct RecipeOptions {
    /// How to remove ghosts; the last three need the float engine
    #[arg(long = "deghost", value_name = "DEGHOST", default_value = "adaptive", ignore_case = true, help_heading = "Merging",
        value_parser = one_of(Ghosts::ALL.map(Ghosts::name), Ghosts::ALL))]
    pub ghosts: Ghosts,
    /// What a code weighs, on the float engine [default: hat for none and khan, else noise]
    #[arg(long, ignore_case = true, help_heading = "Merging", value_parser = one_of(["noise", "hat", "slope", "value"],
        [Weighting::Noise, Weighting::Hat, Weighting::Slope, Weighting::Value]))]
    pub weighting: Option<Weighting>,
    /// The exposure whose moment the result shows, from 0 for the shortest; in merge, auto takes
    /// the one that is best exposed where things move [default: the middle one]
    #[arg(long, value_name = "N|auto", value_parser = reference, help_heading = "Merging")]
    reference: Option<Reference>,
    /// srgb, linear, gamma:G, auto, or a file from calibrate [default: linear for raw data; else
    /// srgb, unless merge finds that clearly wrong]
    #[arg(long, value_parser = response, help_heading = "Merging")]
    response: Option<ResponseFlag>,
    /// The code for no light [default: a raw's own, else 0]
    #[arg(long, value_name = "CODE", help_heading = "Merging")]
    black: Option<u16>,
    /// The code at which the sensor clips [default: a raw's own, or where it is seen to; else the
    /// largest]
    #[arg(long, value_name = "CODE", help_heading = "Merging")]
    white: Option<u16>,
    /// The sensor's noise in electrons [default: 12000,9.5; merge raises it if it measures more]
    #[arg(long, value_name = "FULL_WELL,READ", value_parser = numbers::<2>, help_heading = "Merging")]
    noise: Option<[f64; 2]>,
    /// Gains from 0.1 to 16 [default: a raw's own, else 1,1,1]
    #[arg(long, value_name = "R,G,B", value_parser = numbers::<3>, help_heading = "Colour and tone")]
    white_balance: Option<[f64; 3]>,
    #[command(flatten)]
    pub tone: ToneOptions,
}

#[derive(Args)]
pub struct ToneOptions {
    /// From the camera's colours to sRGB's, in place of the files' own: nine numbers by rows, for
    /// tone-mapped output only
    #[arg(long, value_parser = numbers::<9>, allow_hyphen_values = true, help_heading = "Colour and tone")]
    pub matrix: Option<[f64; 9]>,
    /// How bright the average is shown, from 0.001 to 1 [default: 0.18]
    #[arg(long, allow_negative_numbers = true, help_heading = "Colour and tone")]
    key: Option<f64>,
    /// The scaled luminance shown as pure white, from 1 to 10000 [default: 32]
    #[arg(long, allow_negative_numbers = true, help_heading = "Colour and tone")]
    white_point: Option<f64>,
}

#[derive(Args, Clone, Copy)]
pub struct OperatorOptions {
    /// The tone mapper [default: reinhard; in merge, guided for photographs whose response is measured]
    #[arg(long, ignore_case = true, help_heading = "Colour and tone",
        value_parser = one_of(Operator::ALL.map(Operator::name), Operator::ALL))]
    pub operator: Option<Operator>,
    /// For ward-scale: the cd/m² of a radiance of 1 [default: what shows the average at the key]
    #[arg(long, value_parser = within(1e-9..=1e9), allow_negative_numbers = true, help_heading = "Colour and tone")]
    nits: Option<f64>,
}

impl OperatorOptions {
    pub fn look(self, tone: Tone, darkest_average: f64) -> Look {
        Look { operator: self.operator.unwrap_or_default(), tone, nits: self.nits, darkest_average }
    }
}

impl ToneOptions {
    pub fn applied_to(&self, mut tone: Tone) -> Tone {
        self.matrix.inspect(|matrix| tone.matrix.as_flattened_mut().copy_from_slice(matrix));
        Tone {
            key: self.key.unwrap_or(tone.key),
            white: self.white_point.unwrap_or(tone.white),
            ..tone
        }
    }
}

impl RecipeOptions {
    /// Whether the flags ask for anything but the default recipe.
    pub fn changes_anything(&self) -> bool {
        let lists = self.noise.is_some() || self.white_balance.is_some();
        let weights = self.ghosts != Ghosts::Core(Deghost::Adaptive)
            || self.weighting.is_some()
            || self.reference.is_some();
        let tone = self.tone.applied_to(Tone::default()) != Tone::default();
        lists || weights || tone || self.response.is_some() || self.has_levels()
    }

    /// Whether a flag speaks in the files' own codes.
    pub fn has_levels(&self) -> bool {
        self.black.is_some() || self.white.is_some()
    }

    pub fn chooses_reference(&self) -> bool {
        self.reference == Some(Reference::Auto)
    }

    pub fn recovers_response(&self) -> bool {
        self.response == Some(ResponseFlag::Auto)
    }

    pub fn measures_noise(&self) -> bool {
        let ignores_noise = matches!(self.ghosts, Ghosts::Core(Deghost::None | Deghost::Paper));
        // The error map, which chooses the reference, never ignores it.
        self.noise.is_none() && (!ignores_noise || self.chooses_reference())
    }

    /// For the `recipe` that these flags made.
    pub fn response_choice(&self, recipe: &Recipe) -> ResponseChoice {
        match self.response {
            Some(ResponseFlag::Auto) => ResponseChoice::Recovered,
            None if recipe.response != Response::Linear => ResponseChoice::Checked,
            _ => ResponseChoice::Given,
        }
    }

    pub fn refuse_auto(&self) -> Result<(), Failure> {
        if self.recovers_response() { Err(Failure::auto_without_a_bracket()) } else { Ok(()) }
    }

    /// Refuses what only the host can do.
    pub fn check_for_core(&self) -> Result<(), Failure> {
        let flag = match (self.ghosts, self.weighting) {
            (Ghosts::Core(_), None) => return Ok(()),
            (Ghosts::Core(_), _) => "--weighting".into(),
            (ghosts, _) => format!("--deghost {}", ghosts.name()),
        };
        Err(Failure::wrong_call(format!("the core has no {flag}"))
            .hint("it runs on --engine float".to_owned()))
    }

    /// `recipe`, with each flag that was given in place of its default.
    pub fn applied_to(&self, mut recipe: Recipe) -> Result<Recipe, Failure> {
        match self.ghosts {
            Ghosts::Core(Deghost::Paper) if self.weighting.is_some() => {
                return Err(Failure::wrong_call("--deghost paper has the paper's own --weighting"));
            }
            Ghosts::Core(deghost) => recipe.deghost = deghost,
            _ => {}
        }
        if let Some(Reference::Exposure(reference)) = self.reference {
            recipe.reference = reference;
        }
        if let Some((response, noise)) =
            self.response.as_ref().map_or(Ok(None), ResponseFlag::load)?
        {
            (recipe.response, recipe.noise) = (response, noise.unwrap_or(recipe.noise));
        }
        recipe.levels.black = self.black.unwrap_or(recipe.levels.black);
        recipe.levels.white = self.white.unwrap_or(recipe.levels.white);
        recipe.noise =
            self.noise.map_or(recipe.noise, |[full_well, read]| Noise { full_well, read });
        recipe.white_balance = self.white_balance.unwrap_or(recipe.white_balance);
        Ok(Recipe { tone: self.tone.applied_to(recipe.tone), ..recipe })
    }

    /// `raw`, with the flags that take effect while a camera's raws are read.
    pub fn added_to(&self, mut raw: RawOptions) -> Result<RawOptions, Failure> {
        if let Some((black, white)) = self.black.zip(self.white).filter(|(b, w)| b >= w) {
            return Err(RecipeError::Levels { black, white }.into());
        }
        (raw.black, raw.white) = (self.black, self.white);
        if let Some(Reference::Exposure(reference)) = self.reference {
            raw.reference = Some(reference);
        }
        Ok(raw)
    }

    /// As [`applied_to`](Self::applied_to), but levels that were `applied` are not applied twice.
    pub fn applied_after_reading(
        &self,
        recipe: Recipe,
        applied: Option<Levels>,
    ) -> Result<Recipe, Failure> {
        let whole = applied.map(|_| recipe.levels);
        let recipe = self.applied_to(recipe)?;
        Ok(Recipe { levels: whole.unwrap_or(recipe.levels), ..recipe })
    }

    /// The file that `--response` names.
    pub fn file(&self) -> Option<&std::path::PathBuf> {
        if let Some(ResponseFlag::File(path)) = &self.response { Some(path) } else { None }
    }
}

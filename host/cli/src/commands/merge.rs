//! `hdrcam merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_algorithms::flow::{self, Field};
use hdrcam_algorithms::registration::Pose;
use hdrcam_algorithms::still::{
    self, Alignment, Blend, Event, Ghosts, Mask, Preparation, Prepared, Retoucher,
};
use hdrcam_algorithms::tone::{Look, Operator, tone_map};
use hdrcam_algorithms::{contribution_map, contribution_shares};
use hdrcam_files::{Outputs, check_outputs, holds_radiance, read_mask};
use hdrcam_model::fixed::Job;
use hdrcam_model::{Bracket, Deghost, Image, Merged, Recipe, Srgb8, golden};
use serde_json::json;

use super::{align, check_is_picture};
use crate::core_limits::losses;
use crate::failure::Failure;
use crate::input::{Align, Engine, InputOptions, name_of};
use crate::options::{self, Shifts};
use crate::recipe::{OperatorOptions, RecipeOptions};
use crate::report::{Report, Status};

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    #[arg(required = true)]
    bracket: Vec<PathBuf>,
    /// Radiance as .exr, .hdr, .pfm or .dng, or a tone-mapped .png, .jpg or .tif; may repeat
    #[arg(short, long = "output", value_name = "OUT", required = true)]
    outputs: Vec<PathBuf>,
    /// What computes the merge
    #[arg(long, default_value = "float", ignore_case = true)]
    engine: Engine,
    /// How to register the frames [default: flow on float with --deghost adaptive or predict, else rigid]
    #[arg(long, ignore_case = true)]
    align: Option<Align>,
    /// Register them by hand: how far each lies right and down, shortest first
    #[arg(long, value_name = "DX,DY/DX,DY/...", value_parser = options::shifts, allow_hyphen_values = true)]
    shifts: Option<Shifts>,
    /// Keep only what every exposure saw
    #[arg(long)]
    crop: bool,
    /// Draw which exposure weighs most: blue for the shortest, through cyan, to green
    #[arg(long, value_name = "MAP.png")]
    contribution: Option<PathBuf>,
    /// Draw in red where things moved
    #[arg(long, value_name = "MAP.png")]
    error_map: Option<PathBuf>,
    /// Draw the motion that --align flow found: the hue is its direction, and white is none
    #[arg(long, value_name = "MAP.png")]
    flow_map: Option<PathBuf>,
    /// Take each pixel that has an exposure's colour of --contribution from that one alone
    #[arg(long, value_name = "MASK.png")]
    mask: Option<PathBuf>,
    /// With --engine rtl, write every signal during the frame's first four lines
    #[arg(long, value_name = "FILE.vcd")]
    waveform: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    pub recipe: RecipeOptions,
    #[command(flatten)]
    operator: OperatorOptions,
}

impl Arguments {
    /// Refuses what is wrong whatever the files hold, and gives every file to be written.
    fn targets(&self) -> Result<Vec<PathBuf>, Failure> {
        self.outputs.iter().try_for_each(|path| holds_radiance(path).map(drop))?;
        let maps = self.contribution.iter().chain(&self.error_map).chain(&self.flow_map);
        maps.clone().try_for_each(|path| check_is_picture(path))?;
        if self.waveform.is_some() && self.engine != Engine::Rtl {
            return Err(Failure::wrong_call("only the Verilog has a waveform")
                .hint("add --engine rtl".to_owned()));
        }
        if self.flow_map.is_some() && !self.follows_motion() {
            return Err(align::no_flow_to_draw());
        }
        if self.engine != Engine::Float {
            self.recipe.check_for_core()?;
        }
        Ok(self.outputs.iter().chain(maps).chain(&self.waveform).cloned().collect())
    }

    /// The other removers, and a mask, are there to show or to vote on each exposure's own moment.
    /// The core's engines are there to show what the camera does, and it has no flow.
    fn follows_motion(&self) -> bool {
        let keeps_the_reference =
            matches!(self.recipe.ghosts, Ghosts::Core(Deghost::Adaptive) | Ghosts::Predict);
        let is_by_hand = self.shifts.is_some() || self.mask.is_some();
        let by_default = keeps_the_reference && !is_by_hand && matches!(self.engine, Engine::Float);
        self.align.map_or(by_default, |align| align == Align::Flow)
    }

    fn preparation(&self, recipe: &Recipe, count: usize) -> Result<Preparation, Failure> {
        let alignment = match (&self.shifts, self.align) {
            (None, align) => align.unwrap_or(Align::Rigid).into(),
            (Some(_), Some(Align::None | Align::Rigid | Align::Flow)) => {
                return Err(Failure::wrong_call("--shifts goes only with --align shift"));
            }
            (Some(Shifts(given)), _) if given.len() == count => Alignment::ByHand(given.clone()),
            (Some(Shifts(given)), _) => {
                return Err(Failure::wrong_call(format!(
                    "--shifts has {} shifts, for {count} exposures",
                    given.len()
                )));
            }
        };
        Ok(Preparation {
            response: self.recipe.response_choice(recipe),
            alignment,
            crops: self.crop,
            measures_noise: self.recipe.measures_noise(),
            chooses_reference: self.recipe.chooses_reference(),
        })
    }

    /// Does all that comes before the merge, unless one of the `targets` is an input.
    pub fn prepare(
        &self,
        targets: &[PathBuf],
        tell: &mut dyn FnMut(Event),
    ) -> Result<Ready, Failure> {
        let inputs = self.bracket.iter().chain(&self.mask).chain(self.recipe.file());
        check_outputs(targets, &Vec::from_iter(inputs.cloned()))?;
        let painted = self.mask.as_deref().map(read_mask).transpose()?;
        let (loaded, recipe, applied) =
            self.input.bracket_and_levels(&self.bracket, &self.recipe)?;
        check_outputs(targets, &loaded.sources)?;
        let wanted = self.preparation(&recipe, loaded.bracket.exposures().len())?;
        let mut prepared = still::prepare(loaded.bracket, recipe, &wanted, tell)?;
        let errors =
            self.error_map.as_ref().map(|_| still::error_map(&prepared.bracket, &prepared.recipe));
        let mut fields = Vec::new();
        if self.follows_motion() {
            (prepared, fields) = flow::follow_prepared(prepared, tell);
        }
        let Prepared { bracket, recipe, .. } = &prepared;
        if self.engine != Engine::Float {
            let lost = losses(bracket.exposures(), bracket.bits(), applied, recipe);
            lost.into_iter().for_each(|loss| tell(Event::Note(loss)));
        }
        let mask = self.mask.as_deref().zip(painted);
        let mask =
            mask.map(|(path, painted)| checked_mask(path, &painted, bracket, tell)).transpose()?;
        let matrix = loaded.colour.matrix.filter(|_| self.recipe.tone.matrix.is_none());
        let mut look = self.operator.look(recipe.tone, recipe.darkest_average(bracket));
        if self.operator.operator.is_none() && self.engine == Engine::Float {
            look.operator = Operator::usual_for(&recipe.response);
        }
        Ok(Ready { prepared, errors, fields, mask, matrix, look, notices: loaded.notices })
    }
}

/// What the files and the flags come to. The viewer starts from the same.
pub struct Ready {
    pub prepared: Prepared,
    /// Where things moved before they were followed, if that is to be drawn.
    errors: Option<Image<bool>>,
    /// Each exposure's local motion, if that was looked for.
    fields: Vec<Field>,
    pub mask: Option<Mask>,
    /// From the files' colours to sRGB's.
    pub matrix: Option<[[f64; 3]; 3]>,
    pub look: Look,
    /// Those of the files, which have been printed.
    pub notices: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (targets, mut status) = (arguments.targets()?, Status::new());
    let Ready { prepared, errors, fields, mask, matrix, look, .. } =
        arguments.prepare(&targets, &mut |event| status.event(event))?;
    let (Prepared { bracket, recipe, .. }, mut outputs) = (&prepared, Outputs::new());

    status.step("merging");
    let (mut blend, mut picture) = merge(arguments, &prepared, &mut outputs)?;
    picture.take_if(|_| look.operator != Operator::Reinhard || mask.is_some() || matrix.is_some());
    mask.inspect(|mask| Retoucher::new(bracket, recipe).apply(mask, 0..mask.height(), &mut blend));
    matrix.inspect(|matrix| still::convert_colours(blend.radiance.pixels_mut(), matrix));
    if let Some((path, errors)) = arguments.error_map.as_ref().zip(errors) {
        outputs.picture(path, &errors.map(|&is_error| [255 * u8::from(is_error), 0, 0]))?;
    }
    if let Some(path) = &arguments.flow_map {
        outputs.picture(path, &flow::picture_of_fields(&fields))?;
    }
    if let Some(path) = &arguments.contribution {
        outputs.picture(path, &contribution_map(&blend.dominant, bracket.exposures().len()))?;
    }
    let report = report(arguments, &prepared, &fields, &blend);
    // The frames take most of the memory.
    drop((prepared, fields));

    status.step("writing");
    for path in &arguments.outputs {
        if holds_radiance(path)? {
            outputs.radiance(path, &blend.radiance)?;
        } else {
            outputs
                .picture(path, picture.get_or_insert_with(|| tone_map(&blend.radiance, &look)))?;
        }
    }
    outputs.commit()?;
    Ok(report.with_outputs(&targets))
}

fn checked_mask(
    path: &Path,
    painted: &Srgb8,
    bracket: &Bracket,
    tell: &mut dyn FnMut(Event),
) -> Result<Mask, Failure> {
    let (name, (width, height)) = (path.display(), bracket.size());
    if painted.size() != bracket.size() {
        return Err(Failure::new(format!(
            "{name} is {}x{}, but the result is {width}x{height}",
            painted.width(),
            painted.height()
        )));
    }
    let mask = still::mask_of_picture(painted, bracket.exposures().len());
    if mask.pixels().iter().all(Option::is_none) {
        tell(Event::Warning(format!("{name} has no exposure's colour; --contribution shows them")));
    }
    Ok(mask)
}

/// The core makes a picture too.
fn merge(
    arguments: &Arguments,
    Prepared { bracket, recipe, .. }: &Prepared,
    outputs: &mut Outputs,
) -> Result<(Blend, Option<Srgb8>), Failure> {
    if arguments.engine == Engine::Float {
        return Ok((
            still::merge(bracket, recipe, arguments.recipe.ghosts, arguments.recipe.weighting)?,
            None,
        ));
    }
    let job = Job::new(bracket, recipe)?;
    let Merged { radiance, picture, dominant } = match arguments.engine {
        Engine::Rtl => simulate(&job, arguments.waveform.as_deref(), outputs)?,
        _ => job.decode(golden::run_still(&job)),
    };
    Ok((Blend { radiance, dominant }, Some(picture)))
}

fn simulate(job: &Job, waveform: Option<&Path>, outputs: &mut Outputs) -> Result<Merged, Failure> {
    let mut core = super::start_core(job.shape, waveform.is_some())?;
    let pixels = core.prepare_still(job)?;
    if let Some(path) = waveform {
        let clocks = 4 * pixels.width() + hdrcam_hdl::Core::latency(job.shape);
        outputs.bytes(path, &core.waveform(&pixels, clocks)?)?;
    }
    Ok(job.decode(core.run_frame(&pixels)?.0))
}

fn report(
    arguments: &Arguments,
    Prepared { bracket, recipe, poses }: &Prepared,
    fields: &[Field],
    blend: &Blend,
) -> Report {
    let (width, height) = bracket.size();
    let (engine, deghost) = (name_of(arguments.engine), arguments.recipe.ghosts.name());
    let shares = contribution_shares(&blend.dominant, bracket.exposures().len());
    let mut text = format!("merged {width}x{height} on the {engine} engine, deghost {deghost}\n");
    let mut exposures = Vec::new();
    for (k, (exposure, share)) in bracket.exposures().iter().zip(shares).enumerate() {
        let (name, seconds, percent) = (&exposure.name, exposure.shutter.seconds(), 100.0 * share);
        let role = if k == recipe.reference { " (reference)" } else { "" };
        let pose @ Pose { offset: [dx, dy], degrees } = poses[k].pose;
        let moved = if pose == Pose::default() {
            String::new()
        } else {
            format!(", lay at {dx:.2},{dy:.2} and {degrees:.3}°")
        };
        text +=
            &format!("  {k}: {seconds:>11.6} s, {percent:5.1}% of pixels, {name}{role}{moved}\n");
        let mut json = align::describe(name, poses[k], fields.get(k));
        (json["seconds"], json["share"]) = (seconds.into(), share.into());
        exposures.push(json);
    }
    let json = json!({
        "engine": engine,
        "deghost": deghost,
        "width": width,
        "height": height,
        "exposures": exposures,
        "reference": recipe.reference,
        "noise": {"full_well": recipe.noise.full_well, "read": recipe.noise.read},
    });
    Report { text, json }
}

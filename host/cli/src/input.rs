//! What the commands that read exposures share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hdrcam_algorithms::still::Alignment;
use hdrcam_files::{LoadedBracket, ReadOptions, read_bracket};
use hdrcam_model::{BayerPattern, Recipe};

use crate::failure::Failure;
use crate::options::{self, Times};
use crate::recipe::RecipeOptions;
use crate::report::tell;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    /// The equations, for any number of exposures
    Float,
    /// The golden fixed-point model of the core
    Model,
    /// The generated Verilog, under Verilator
    Rtl,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Align {
    /// Take the frames as they are
    None,
    /// Find how far the camera moved across and down
    Shift,
    /// Find how far it turned too
    Rigid,
    /// Follow what moved within the picture too
    Flow,
}

impl From<Align> for Alignment {
    fn from(align: Align) -> Self {
        match align {
            Align::None => Self::None,
            Align::Shift => Self::Shift,
            Align::Rigid | Align::Flow => Self::Rigid,
        }
    }
}

/// What a flag's value is typed as.
pub fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().into()
}

/// What the files do not say for themselves.
#[derive(Args)]
pub struct InputOptions {
    /// Exposure times, in the order of the files [default: from the list, else EXIF]
    #[arg(long, value_name = "T,T,...", value_parser = options::times, allow_hyphen_values = true,
        help_heading = "Input")]
    times: Option<Times>,
    /// The files are mosaics with this pattern
    #[arg(long, value_parser = options::pattern(), ignore_case = true, help_heading = "Input")]
    bayer: Option<BayerPattern>,
    /// How many low bits of a sample are used
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=16),
        help_heading = "Input")]
    bits: Option<u32>,
    /// The size of headerless raw files
    #[arg(long, value_name = "WxH", value_parser = options::size, help_heading = "Input")]
    size: Option<(usize, usize)>,
}

impl InputOptions {
    pub fn read_options(&self) -> ReadOptions {
        let Self { bayer, bits, size, .. } = *self;
        ReadOptions { times: self.times.clone().map(|times| times.0), bayer, bits, size }
    }

    /// The bracket, and the checked recipe that its files and the flags make.
    pub fn bracket(
        &self,
        paths: &[PathBuf],
        flags: &RecipeOptions,
    ) -> Result<(LoadedBracket, Recipe), Failure> {
        let mut loaded = read_bracket(paths, &self.read_options())?;
        loaded.notices.iter().for_each(|notice| tell("note", notice));
        if !flags.has_levels() {
            loaded.bracket = loaded.bracket.unstretched();
        }
        let recipe =
            flags.applied_to(loaded.colour.applied_to(Recipe::for_bracket(&loaded.bracket)))?;
        recipe.check(loaded.bracket.bits(), loaded.bracket.exposures().len())?;
        Ok((loaded, recipe))
    }
}

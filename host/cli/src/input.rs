//! What the commands that read exposures share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hdrcam_algorithms::still::Alignment;
use hdrcam_files::{LoadedBracket, Packing, RawOptions, ReadOptions, read_bracket_with};
use hdrcam_model::{BayerPattern, Levels, Recipe};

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
    /// They are packed as MIPI CSI-2 sends them, with --bits 8, 10, 12 or 14
    #[arg(long, value_parser = options::one_of(["csi2"], [Packing::Csi2]), ignore_case = true,
        requires = "size", requires = "bits", help_heading = "Input")]
    packing: Option<Packing>,
    /// The bytes from one of their rows to the next [default: no padding]
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..),
        requires = "size", help_heading = "Input")]
    stride: Option<u32>,
    /// Count ISO and aperture into the times, so that separate brackets have one scale: that of
    /// ISO 100 at f/1
    #[arg(long, help_heading = "Input")]
    absolute: bool,
}

impl InputOptions {
    pub fn read_options(&self) -> ReadOptions {
        let Self { bayer, bits, size, .. } = *self;
        ReadOptions { times: self.times.clone().map(|times| times.0), bayer, bits, size }
    }

    pub fn raw_options(&self) -> Result<RawOptions, Failure> {
        if self.packing.is_some() && !matches!(self.bits, Some(8 | 10 | 12 | 14)) {
            return Err(Failure::wrong_call("--packing csi2 needs --bits 8, 10, 12 or 14"));
        }
        let mut raw = RawOptions::default();
        (raw.packing, raw.stride) = (self.packing, self.stride.map(|bytes| bytes as usize));
        raw.is_absolute = self.absolute;
        Ok(raw)
    }

    /// The bracket, and the checked recipe that its files and the flags make.
    pub fn bracket(
        &self,
        paths: &[PathBuf],
        flags: &RecipeOptions,
    ) -> Result<(LoadedBracket, Recipe), Failure> {
        self.bracket_and_levels(paths, flags).map(|(loaded, recipe, _)| (loaded, recipe))
    }

    /// The same, and the levels that a camera's raws were read with.
    pub fn bracket_and_levels(
        &self,
        paths: &[PathBuf],
        flags: &RecipeOptions,
    ) -> Result<(LoadedBracket, Recipe, Option<Levels>), Failure> {
        let raw = flags.added_to(self.raw_options()?)?;
        let (mut loaded, applied) = read_bracket_with(paths, &self.read_options(), &raw)?;
        loaded.notices.iter().for_each(|notice| tell("note", notice));
        if !flags.has_levels() {
            loaded.bracket = loaded.bracket.unstretched();
        }
        let usual = loaded.colour.applied_to(Recipe::for_bracket(&loaded.bracket));
        let recipe = flags.applied_after_reading(usual, applied)?;
        recipe.check(loaded.bracket.bits(), loaded.bracket.exposures().len())?;
        Ok((loaded, recipe, applied))
    }
}

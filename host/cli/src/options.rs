//! Flags that several commands share.

use std::ops::RangeInclusive;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hdrcam_algorithms::registration::Offset;
use hdrcam_files::{FrameRate, MAX_SIDE};
use hdrcam_model::{BayerPattern, Deghost, Noise, Recipe, Response, Shutter};

/// A flag that takes one of `names`, in any case, for the value in the same place.
pub fn one_of<T, const N: usize>(
    names: [&'static str; N],
    values: [T; N],
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).map(move |given| {
        let position = names.iter().position(|name| name.eq_ignore_ascii_case(&given));
        values[position.expect("clap accepts only the names")]
    })
}

pub fn pattern() -> impl TypedValueParser<Value = BayerPattern> {
    one_of(["rggb", "grbg", "gbrg", "bggr"], BayerPattern::ALL)
}

pub const DEGHOST_NAMES: [&str; 3] = ["none", "paper", "adaptive"];

/// Exposure times in one flag.
#[derive(Clone)]
pub struct Times(pub Vec<Shutter>);

pub fn times(text: &str) -> Result<Times, hdrcam_files::TimeError> {
    hdrcam_files::parse_shutters(text).map(Times)
}

pub fn size(text: &str) -> Result<(usize, usize), String> {
    let side = |side: &str| side.trim().parse().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| side(width).zip(side(height)));
    size.ok_or_else(|| "give a width and a height, as in 1280x1024".into())
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let parsed: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    let numbers = parsed.ok().and_then(|numbers| numbers.try_into().ok());
    numbers.ok_or_else(|| format!("give {N} numbers with commas between them"))
}

pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}

pub fn rate(text: &str) -> Result<FrameRate, &'static str> {
    text.parse().ok().and_then(FrameRate::from_hertz).ok_or("give a number from 0.001 to 100000")
}

/// An offset for each exposure in one flag.
#[derive(Clone, Debug, PartialEq)]
pub struct Shifts(pub Vec<Offset>);

pub fn shifts(text: &str) -> Result<Shifts, &'static str> {
    let is_separator = |c: char| c.is_whitespace() || ",;:/".contains(c);
    let number = |part: &str| {
        part.replace('−', "-").parse().ok().filter(|n: &f64| n.abs() <= MAX_SIDE as f64)
    };
    let numbers: Option<Vec<_>> =
        text.split(is_separator).filter(|p| !p.is_empty()).map(number).collect();
    match numbers.as_deref().map(<[f64]>::as_chunks) {
        Some((pairs @ [_, ..], [])) => Ok(Shifts(pairs.into())),
        _ => {
            Err("give pixels right and down for each exposure, shortest first, as in 3,-2/0,0/-4,1")
        }
    }
}

pub fn response(text: &str) -> Result<Response, String> {
    let text = text.to_lowercase();
    match (text.as_str(), text.strip_prefix("gamma:").map(str::parse)) {
        ("srgb", _) => Ok(Response::Srgb),
        ("linear", _) => Ok(Response::Linear),
        (_, Some(Ok(gamma))) => Ok(Response::Gamma(gamma)),
        _ => Err("give srgb, linear, or a gamma as in gamma:2.2".into()),
    }
}

#[derive(Clone, Copy)]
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

/// How to merge and tone-map.
#[derive(Args)]
pub struct RecipeOptions {
    /// The weights: Debevec's hat, the paper's ghost removal, or ours
    #[arg(long, default_value = "adaptive", ignore_case = true, help_heading = "Merging",
        value_parser = one_of(DEGHOST_NAMES, Deghost::ALL))]
    deghost: Deghost,
    /// The exposure whose moment the result shows, from 0 for the shortest; auto is the middle one
    #[arg(long, value_name = "N|auto", default_value = "auto", value_parser = reference, help_heading = "Merging")]
    reference: Reference,
    /// srgb, linear or gamma:G [default: linear for mosaics and headerless raws, else srgb]
    #[arg(long, value_parser = response, help_heading = "Merging")]
    response: Option<Response>,
    /// The code for no light [default: 0]
    #[arg(long, value_name = "CODE", help_heading = "Merging")]
    black: Option<u16>,
    /// The code at which the sensor clips [default: the largest]
    #[arg(long, value_name = "CODE", help_heading = "Merging")]
    white: Option<u16>,
    /// The sensor's noise in electrons [default: 12000,9.5; merge raises it if it measures more]
    #[arg(long, value_name = "FULL_WELL,READ", value_parser = numbers::<2>, help_heading = "Merging")]
    pub noise: Option<[f64; 2]>,
    /// Gains from 0.1 to 16 [default: 1,1,1]
    #[arg(long, value_name = "R,G,B", value_parser = numbers::<3>, help_heading = "Colour and tone")]
    white_balance: Option<[f64; 3]>,
    /// From the camera's colours to sRGB's: nine numbers by rows, for tone-mapped output only
    #[arg(long, value_parser = numbers::<9>, allow_hyphen_values = true, help_heading = "Colour and tone")]
    matrix: Option<[f64; 9]>,
    /// How bright the average is shown, from 0.001 to 1 [default: 0.18]
    #[arg(long, allow_negative_numbers = true, help_heading = "Colour and tone")]
    key: Option<f64>,
    /// The scaled luminance shown as pure white, from 1 to 10000 [default: 32]
    #[arg(long, allow_negative_numbers = true, help_heading = "Colour and tone")]
    white_point: Option<f64>,
}

impl RecipeOptions {
    /// Whether the flags ask for anything but the default recipe.
    pub fn changes_anything(&self) -> bool {
        let numbers = [self.key, self.white_point].iter().any(Option::is_some);
        let lists = self.noise.is_some() || self.white_balance.is_some() || self.matrix.is_some();
        let weights =
            self.deghost != Deghost::Adaptive || matches!(self.reference, Reference::Exposure(_));
        numbers || lists || weights || self.response.is_some() || self.has_levels()
    }

    /// Whether a flag speaks in the files' own codes.
    pub fn has_levels(&self) -> bool {
        self.black.is_some() || self.white.is_some()
    }

    /// `recipe`, with each flag that was given in place of its default.
    pub fn applied_to(&self, mut recipe: Recipe) -> Recipe {
        recipe.deghost = self.deghost;
        if let Reference::Exposure(reference) = self.reference {
            recipe.reference = reference;
        }
        recipe.response = self.response.clone().unwrap_or(recipe.response);
        recipe.levels.black = self.black.unwrap_or(recipe.levels.black);
        recipe.levels.white = self.white.unwrap_or(recipe.levels.white);
        if let Some([full_well, read]) = self.noise {
            recipe.noise = Noise { full_well, read };
        }
        recipe.white_balance = self.white_balance.unwrap_or(recipe.white_balance);
        if let Some(matrix) = self.matrix {
            recipe.tone.matrix.as_flattened_mut().copy_from_slice(&matrix);
        }
        recipe.tone.key = self.key.unwrap_or(recipe.tone.key);
        recipe.tone.white = self.white_point.unwrap_or(recipe.tone.white);
        recipe
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn what_is_printed_parses_back() {
        let mut random = SmallRng::seed_from_u64(1);
        for _ in 0..1000 {
            let (width, height) = (random.random_range(1..99_999), random.random_range(1..99_999));
            assert_eq!(size(&format!("{width}x{height}")), Ok((width, height)));
            let [a, b]: [f64; 2] = [random.random_range(-9.0..9.0), random.random()];
            assert_eq!(numbers(&format!("{a}, {b:e}")), Ok([a, b]));
            assert_eq!(shifts(&format!("{a},{b}/{b}, {a}")), Ok(Shifts(vec![[a, b], [b, a]])));
            assert_eq!(response(&format!("Gamma:{b}")), Ok(Response::Gamma(b)));
        }
    }

    #[test]
    fn any_text_is_refused_or_has_the_right_form() {
        let pieces =
            ["x", "×", ",", "0", "7", "-", ".", " ", "é", "gamma:", "99999999999999999999"];
        let mut random = SmallRng::seed_from_u64(2);
        for _ in 0..20_000 {
            let length = random.random_range(0..6);
            let text: String = (0..length).map(|_| *pieces.choose(&mut random).unwrap()).collect();
            assert!(size(&text).into_iter().all(|(w, h)| w > 0 && h > 0 && !text.contains('-')));
            assert!(numbers::<2>(&text).is_err() || text.matches(',').count() == 1);
            assert!(shifts(&text).iter().flat_map(|s| s.0.concat()).all(|n| n.abs() <= 1e5));
            assert!(response(&text).is_err() || text.starts_with("gamma:"));
        }
    }
}

//! Parses the values of flags that several commands share.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hdrcam_algorithms::registration::Offset;
use hdrcam_files::{FileError, FrameRate, MAX_SIDE, ResponseFile};
use hdrcam_model::{BayerPattern, Noise, Response, Shutter};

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

/// What `--response` names.
#[derive(Clone, Debug, PartialEq)]
pub enum ResponseFlag {
    Curve(Response),
    Auto,
    File(PathBuf),
}

pub fn response(text: &str) -> Result<ResponseFlag, String> {
    let lower = text.to_lowercase();
    match (lower.as_str(), lower.strip_prefix("gamma:").map(str::parse)) {
        ("srgb", _) => Ok(ResponseFlag::Curve(Response::Srgb)),
        ("linear", _) => Ok(ResponseFlag::Curve(Response::Linear)),
        ("auto", _) => Ok(ResponseFlag::Auto),
        (_, Some(Ok(gamma))) => Ok(ResponseFlag::Curve(Response::Gamma(gamma))),
        (_, None) if text.contains(['.', '/']) || Path::new(text).exists() => {
            Ok(ResponseFlag::File(text.into()))
        }
        _ => {
            Err("give srgb, linear, a gamma as in gamma:2.2, auto, or a file from hdrcam calibrate"
                .into())
        }
    }
}

impl ResponseFlag {
    /// The curve, unless it is to be found, and any noise that comes with it.
    pub fn load(&self) -> Result<Option<(Response, Option<Noise>)>, FileError> {
        Ok(match self {
            Self::Curve(curve) => Some((curve.clone(), None)),
            Self::Auto => None,
            Self::File(path) => ResponseFile::read(path)
                .map(|file| Some((Response::Table(file.table), file.noise)))?,
        })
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
            assert_eq!(
                response(&format!("Gamma:{b}")),
                Ok(ResponseFlag::Curve(Response::Gamma(b)))
            );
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
            assert!(
                !matches!(response(&text), Ok(ResponseFlag::Curve(_)))
                    || text.starts_with("gamma:")
            );
        }
    }
}

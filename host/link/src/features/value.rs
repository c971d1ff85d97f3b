//! Between a feature's words and its value.

use std::fmt::{self, Display};
use std::net::Ipv4Addr;

use hdrcam_files::parse_shutter;
use hdrcam_protocol::camera::gvcp::{to_bytes, to_words};
use hdrcam_protocol::camera::{Capacity, Feature, Kind, PixelFormat, Scale};

use super::{Key, printable};

/// What a feature holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A count.
    Integer(i64),
    /// A physical value, in the feature's [`unit`], with no more digits than tell its word.
    Real(f64),
    /// On or off.
    Boolean(bool),
    /// Text, an IPv4 address or the name of a choice. Any feature can be set from text.
    Text(String),
    /// The entries of an array.
    List(Vec<Value>),
}

impl Value {
    /// Reads the words that `key` covers.
    pub fn decode(key: Key, words: &[u32]) -> Self {
        let feature = key.feature();
        let one = |&word: &u32| match feature.info().kind {
            Kind::Real(scale, _) => Self::Real(shortest(scale, feature.number(word))),
            Kind::Boolean => Self::Boolean(word != 0),
            Kind::Address => Self::Text(Ipv4Addr::from(word).to_string()),
            Kind::Enumeration(choices) => match choices.iter().find(|choice| choice.1 == word) {
                Some(choice) => choice.0.into(),
                None => Self::Integer(word.into()),
            },
            _ => Self::Integer(feature.number(word)),
        };
        match (feature.info().kind, words) {
            (Kind::Text(_), _) => {
                let bytes = to_bytes(words);
                let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
                Self::Text(String::from_utf8_lossy(text).into())
            }
            (_, [word]) if !key.is_array() => one(word),
            _ => Self::List(words.iter().map(one).collect()),
        }
    }

    /// The words of one value of `feature`, if a camera of `capacity` takes it.
    pub(super) fn encode(&self, feature: Feature, capacity: Capacity) -> Option<Vec<u32>> {
        if matches!(self, Self::List(_)) {
            return None;
        }
        let text = self.to_string();
        if let Kind::Text(length) = feature.info().kind {
            // Other programs expect a zero at the end.
            let fits = text.len() < length && !matches!(self, Self::Text(own) if *own != text);
            let mut bytes = text.into_bytes();
            bytes.resize(length, 0);
            return fits.then(|| to_words(&bytes));
        }
        let number = number(feature, text.trim())?;
        let is_within = feature.limits(capacity).contains(&number);
        feature.accept(number as u32, capacity).filter(|_| is_within).map(|word| vec![word])
    }
}

fn number(feature: Feature, text: &str) -> Option<i64> {
    match feature.info().kind {
        Kind::Real(scale, unit) => {
            let bare = text.strip_suffix(unit).unwrap_or(text).trim().parse().ok();
            let time = || parse_shutter(text).ok().filter(|_| unit == "us" && !text.contains(','));
            scale.word(bare.or_else(|| Some(1e6 * time()?.seconds()))?)
        }
        Kind::Boolean | Kind::Command => match text.to_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Some(1),
            "false" | "off" | "no" | "0" => Some(0),
            _ => None,
        },
        Kind::Enumeration(choices) => {
            let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
            found.map(|choice| choice.1.into()).or_else(|| integer(text))
        }
        Kind::Address => {
            let ip: Ipv4Addr = text.parse().ok()?;
            let is_no_host = ip.is_unspecified() || ip.is_broadcast() || ip.is_multicast();
            (feature != Feature::Ip || !is_no_host).then(|| ip.to_bits().into())
        }
        _ => integer(text),
    }
}

fn integer(text: &str) -> Option<i64> {
    text.strip_prefix("0x").map_or(text.parse().ok(), |hex| i64::from_str_radix(hex, 16).ok())
}

/// The value with the fewest decimals that is nearest to `word`.
fn shortest(scale: Scale, word: i64) -> f64 {
    let exact = scale.value(word);
    let rounded = (0..12).filter_map(|decimals| format!("{exact:.decimals$}").parse().ok());
    rounded.into_iter().find(|&value| scale.word(value) == Some(word)).unwrap_or(exact)
}

/// The unit of `feature`'s values, or nothing.
pub fn unit(feature: Feature) -> &'static str {
    if let Kind::Real(_, unit) = feature.info().kind { unit } else { "" }
}

/// The name that the map gives `format`.
pub fn format_name(format: PixelFormat) -> &'static str {
    let choice = PixelFormat::CHOICES.iter().find(|choice| choice.1 == format as u32);
    choice.expect("every format is a choice").0
}

/// What a camera of `capacity` takes for `feature`, in words.
pub fn allowed_values(feature: Feature, capacity: Capacity) -> String {
    let (least, most) = feature.limits(capacity).into_inner();
    match feature.info().kind {
        Kind::Real(scale, unit) => {
            let [a, b] = [least, most].map(|word| shortest(scale, word));
            format!("{} to {} {unit}", a.min(b), a.max(b)).trim_end().into()
        }
        Kind::Boolean => "true or false".into(),
        Kind::Command => "1".into(),
        Kind::Enumeration(choices) => {
            choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ")
        }
        Kind::Address if feature == Feature::Ip => "one host's IPv4 address".into(),
        Kind::Address => "an IPv4 address".into(),
        Kind::Text(length) => format!("up to {} bytes of plain text", length - 1),
        Kind::Integer if feature.step() > 1 => {
            format!("{least} to {most}, in steps of {}", feature.step())
        }
        Kind::Integer => format!("whole numbers from {least} to {most}"),
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Boolean(value) => value.fmt(f),
            Self::Text(text) => printable(text).fmt(f),
            Self::List(values) => {
                values.iter().map(Self::to_string).collect::<Vec<_>>().join(",").fmt(f)
            }
        }
    }
}

macro_rules! values_from {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

values_from! {
    i32 => Integer,
    u32 => Integer,
    i64 => Integer,
    f64 => Real,
    bool => Boolean,
    &str => Text,
    String => Text,
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(values: [T; N]) -> Self {
        Self::List(values.map(Into::into).into())
    }
}

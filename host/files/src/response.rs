//! The response file: a camera's curve and noise, as TOML.

use std::fmt::{self, Display};
use std::path::Path;
use std::str::FromStr;

use hdrcam_model::{Noise, ResponseTable};
use toml::Value;

use crate::{FileError, read_text};

/// What `hdrcam calibrate` found. `Display` writes it, and it reads back exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct ResponseFile {
    /// The curve.
    pub table: ResponseTable,
    /// The noise, if it could be measured.
    pub noise: Option<Noise>,
}

impl ResponseFile {
    /// The format's.
    pub const VERSION: i64 = 1;

    /// Refuses a file that is damaged, or of a later version.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        read_text(path)?
            .parse()
            .map_err(|cause| FileError::ResponseFile { path: path.into(), cause })
    }
}

impl Display for ResponseFile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let signals = self.table.signals();
        writeln!(f, "# A camera's response, for hdrcam's --response\nversion = {}", Self::VERSION)?;
        if let Some(Noise { full_well, read }) = self.noise {
            writeln!(
                f,
                "\n# The full well and the read noise, in electrons\nnoise = [{full_well:?}, {read:?}]"
            )?;
        }
        writeln!(
            f,
            "\n# The light at evenly spaced codes from black to white\ncodes = {}\nsignal = [",
            signals.len()
        )?;
        signals.iter().try_for_each(|signal| writeln!(f, "  {signal:?},"))?;
        writeln!(f, "]")
    }
}

impl FromStr for ResponseFile {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut file: toml::Table = text.parse().map_err(|error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            format!("line {} is not TOML", before.matches('\n').count() + 1)
        })?;
        match file.remove("version").and_then(|version| version.as_integer()) {
            Some(Self::VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "it has version {other}, and this program reads version {}",
                    Self::VERSION
                ));
            }
            None => return Err("it has no version".into()),
        }
        let [codes, signal, noise] = ["codes", "signal", "noise"].map(|key| file.remove(key));
        if let Some(key) = file.keys().next() {
            return Err(format!("it has an unknown key, {key:?}"));
        }
        let signals =
            signal.as_ref().and_then(numbers).ok_or("its signal is no list of numbers")?;
        if codes.and_then(|codes| codes.as_integer()) != Some(signals.len() as i64) {
            return Err(format!(
                "its signal has {} numbers, which is not its count of codes",
                signals.len()
            ));
        }
        let noise = noise.map(|noise| match numbers(&noise).as_deref() {
            Some(&[full_well @ 1.0..=1e7, read @ 0.0..=1e7]) => Ok(Noise { full_well, read }),
            _ => Err("its noise is not a full well from 1 to 1e7 and a read noise from 0"),
        });
        let table = ResponseTable::new(&signals)
            .ok_or("its signal does not rise at every step from 0 to 1")?;
        Ok(Self { table, noise: noise.transpose()? })
    }
}

fn numbers(list: &Value) -> Option<Vec<f64>> {
    list.as_array()?
        .iter()
        .map(|number| number.as_float().or(number.as_integer().map(|whole| whole as f64)))
        .collect()
}

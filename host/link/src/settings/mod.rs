//! A camera's settings, and the TOML file that holds them.

mod parse;

use std::fmt::{self, Display};
use std::path::Path;

use hdrcam_files::{Outputs, read_text};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Access, Feature};

use crate::{Camera, Changes, FeatureError, Key, LinkError, TableSource, TableWords, Value, unit};

/// What is saved besides the grouped features. The address and the baud rate are not, since
/// loading them would cut the link.
const ALSO_SAVED: [Feature; 5] =
    [Feature::Auto, Feature::UserName, Feature::Heartbeat, Feature::PacketSize, Feature::PacketGap];
const WORDS_IN_A_LINE: usize = 8;

/// Features and tables to give to a camera. It displays as the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// What is not here is left as it is.
    pub features: Vec<(Key, Value)>,
    /// Both tables, or neither.
    pub tables: Option<TableWords>,
}

impl Settings {
    /// The version of the file.
    pub const VERSION: i64 = 1;

    /// Reads a file. Its values are checked against a camera by [`Changes::settings`].
    pub fn load(path: &Path) -> Result<Self, LinkError> {
        read_text(path)?.parse().map_err(|cause| LinkError::Settings { path: path.into(), cause })
    }

    /// Writes a file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), LinkError> {
        let mut files = Outputs::new();
        files.bytes(path, self.to_string().as_bytes())?;
        Ok(files.commit()?)
    }
}

impl Camera {
    /// Reads all that shapes the camera's frames, its tables included.
    pub fn settings(&self) -> Result<Settings, LinkError> {
        let is_saved = |key: &Key| {
            key.feature().info().access == Access::Grouped || ALSO_SAVED.contains(&key.feature())
        };
        let keys: Vec<_> = Key::all().filter(is_saved).collect();
        let values = self.get_all(&keys)?;
        Ok(Settings {
            features: keys.into_iter().zip(values).collect(),
            tables: Some(self.tables()?),
        })
    }
}

impl Changes {
    /// Sets all that `settings` hold.
    pub fn settings(&mut self, settings: &Settings) -> Result<&mut Self, FeatureError> {
        for (key, value) in &settings.features {
            self.set(*key, value.clone())?;
        }
        if let Some(words) = &settings.tables {
            self.tables(TableSource::Words(words.clone()));
        }
        Ok(self)
    }
}

impl Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "# Load with: hdrcam set --load FILE\nversion = {}\n\n[features]",
            Self::VERSION
        )?;
        for (key, value) in &self.features {
            let name = key.to_string().replace('[', ".").replace(']', "");
            match unit(key.feature()) {
                "" => writeln!(f, "{name} = {}", literal(value))?,
                unit => writeln!(f, "{name} = {} # {unit}", literal(value))?,
            }
        }
        let Some(tables) = &self.tables else { return Ok(()) };
        writeln!(
            f,
            "\n[tables]\nrange = {} # the WhiteCode - BlackCode that they fit",
            tables.range
        )?;
        for table in Table::ALL {
            writeln!(f, "{} = [", table_name(table))?;
            for line in tables.of(table).chunks(WORDS_IN_A_LINE) {
                writeln!(
                    f,
                    "   {}",
                    line.iter().map(|w| format!(" {w:#010x},")).collect::<String>()
                )?;
            }
            writeln!(f, "]")?;
        }
        Ok(())
    }
}

fn table_name(table: Table) -> &'static str {
    match table {
        Table::Response => "response",
        Table::Weight => "weight",
    }
}

fn literal(value: &Value) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    match value {
        Value::Real(value) => format!("{value:?}"),
        Value::Text(text) => format!("\"{}\"", text.chars().map(escaped).collect::<String>()),
        Value::List(all) => format!("[{}]", all.iter().map(literal).collect::<Vec<_>>().join(", ")),
        _ => value.to_string(),
    }
}

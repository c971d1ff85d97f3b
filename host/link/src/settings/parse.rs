//! Reads the settings file. Whatever it does not know is refused, since a misspelt setting that
//! was skipped would go unnoticed.

use std::str::FromStr;

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::TABLE_WORDS;
use toml::Value as Toml;

use super::{Settings, table_name};
use crate::{FeatureError, Key, TableWords, Value, printable};

impl FromStr for Settings {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut file: toml::Table = text.parse().map_err(|error| syntax(text, &error))?;
        match file.remove("version").map(|version| version.as_integer()) {
            Some(Some(Self::VERSION)) => {}
            Some(Some(other)) => {
                let own = Self::VERSION;
                return Err(format!(
                    "it has version {other}, and this program reads version {own}"
                ));
            }
            _ => return Err(format!("it needs version = {}, unquoted, at its top", Self::VERSION)),
        }
        let mut settings = Self::default();
        for (name, section) in file {
            match (name.as_str(), section) {
                ("features", Toml::Table(section)) => settings.features = features(section)?,
                ("tables", Toml::Table(section)) => settings.tables = Some(tables(section)?),
                _ => {
                    return Err(format!(
                        "`{}` is outside [features] and [tables]",
                        printable(&name)
                    ));
                }
            }
        }
        Ok(settings)
    }
}

fn syntax(text: &str, error: &toml::de::Error) -> String {
    let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
    let line = before.matches('\n').count() + 1;
    format!("line {line} is not TOML: {}", printable(error.message().trim()))
}

fn features(section: toml::Table) -> Result<Vec<(Key, Value)>, String> {
    let flattened = section.into_iter().flat_map(|(name, value)| match value {
        Toml::Table(entries) => {
            entries.into_iter().map(|(entry, value)| (format!("{name}.{entry}"), value)).collect()
        }
        value => vec![(name, value)],
    });
    let mut features: Vec<(Key, Value)> = Vec::new();
    for (name, written) in flattened {
        let key: Key = name.parse().map_err(|error: FeatureError| match error.hint() {
            Some(hint) => format!("{error}; {hint}"),
            None => error.to_string(),
        })?;
        let overlaps = |other: &Key| other.addresses().any(|a| key.addresses().any(|b| a == b));
        if features.iter().any(|(other, _)| overlaps(other)) {
            return Err(format!("{key} is given twice"));
        }
        features.push((key, value(written).ok_or_else(|| format!("{key} has no plain value"))?));
    }
    features.sort_by_key(|(key, _)| key.addresses().next());
    Ok(features)
}

fn value(written: Toml) -> Option<Value> {
    Some(match written {
        Toml::Integer(value) => value.into(),
        Toml::Float(value) => value.into(),
        Toml::Boolean(value) => value.into(),
        Toml::String(value) => value.into(),
        Toml::Array(values) => Value::List(values.into_iter().map(value).collect::<Option<_>>()?),
        Toml::Datetime(_) | Toml::Table(_) => return None,
    })
}

fn tables(mut section: toml::Table) -> Result<TableWords, String> {
    let range = section.remove("range").and_then(|range| range.as_integer()?.try_into().ok());
    let range = range.ok_or("[tables] needs range, the codes from black to white")?;
    let [response, weight] = Table::ALL.map(|table| {
        let name = table_name(table);
        let word = |value: &Toml| value.as_integer()?.try_into().ok();
        let list = section.remove(name);
        let words: Option<Vec<u32>> =
            list.and_then(|list| list.as_array()?.iter().map(word).collect());
        let words = words.filter(|words| words.len() == TABLE_WORDS);
        words.ok_or_else(|| format!("[tables] needs {name}, a list of {TABLE_WORDS} 32-bit words"))
    });
    match section.keys().next() {
        Some(name) => Err(format!("`{}` does not belong in [tables]", printable(name))),
        None => Ok(TableWords { range, response: response?, weight: weight? }),
    }
}

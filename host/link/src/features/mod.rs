//! The map's features by name and in physical units. Nothing here talks to a camera.

mod changes;
mod error;
mod key;
mod value;

pub use changes::Changes;
pub use error::FeatureError;
pub use key::Key;
pub use value::{Value, allowed_values, format_name, unit};

/// `text` with its control characters escaped, so that a terminal only shows it.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

//! How the bracket view's controls stand.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Opened;
use super::pane::Choice;
use crate::Problem;

/// The brush is at first this many times thinner than the picture.
const BRUSHES_ACROSS: f64 = 30.0;

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    left_source: String,
    left_operator: String,
    right_source: String,
    right_operator: String,
    /// By which the key is raised.
    stops: f64,
    /// The pane that is exported, while there are two.
    marked: Side,
    compares: bool,
    errors: bool,
    mask: bool,
    paints: bool,
    /// The exposure that the brush takes from.
    ink: Option<u8>,
    /// log2 of the brush's pixels.
    width: f64,
    format: String,
}

impl Layout {
    pub fn new(Opened { prepared, ghosts, look, .. }: &Opened) -> Self {
        let (width, height) = prepared.bracket.size();
        let other = if ghosts.name() == "none" { "adaptive" } else { "none" };
        Self {
            left_source: ghosts.name().into(),
            left_operator: look.operator.name().into(),
            right_source: other.into(),
            right_operator: look.operator.name().into(),
            stops: 0.0,
            marked: Side::Left,
            compares: true,
            errors: false,
            mask: false,
            paints: false,
            ink: u8::try_from(prepared.recipe.reference).ok(),
            width: (width.max(height) as f64 / BRUSHES_ACROSS).log2().clamp(1.0, 11.0),
            format: "png".into(),
        }
    }

    /// With the members of `changes` in place of its own.
    pub fn changed(&self, changes: Map<String, Value>, opened: &Opened) -> Result<Self, Problem> {
        let mut members = json!(self);
        changes.into_iter().for_each(|(name, value)| members[name] = value);
        let new: Self = serde_json::from_value(members).map_err(Problem::new)?;
        for (source, operator) in
            [(&new.left_source, &new.left_operator), (&new.right_source, &new.right_operator)]
        {
            let (source, operator, key) = (source.clone(), operator.clone(), opened.look.tone.key);
            Choice { source, operator, key }.read(opened)?;
        }
        if new.ink.is_some_and(|k| usize::from(k) >= opened.prepared.bracket.exposures().len()) {
            return Err(Problem::new("there is no such exposure"));
        }
        Ok(new)
    }

    /// Follows each exposure to its new number.
    pub fn renumber(&mut self, numbers: &[u8]) {
        self.ink = self.ink.map(|k| numbers[usize::from(k)]);
        for source in [&mut self.left_source, &mut self.right_source] {
            if let Ok(k) = source.parse::<usize>() {
                *source = numbers[k].to_string();
            }
        }
    }
}

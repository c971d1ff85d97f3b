//! The response and weight tables, which must fit the black and white levels.

use hdrcam_model::fixed::Tables;
use hdrcam_model::{InputKind, Levels, Noise, Recipe, Response};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Feature, TABLE_WORDS, sensor, table_address};

use crate::{Camera, Changes, LinkError};

/// Both tables, as the camera holds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableWords {
    /// The codes from black to white that they were made for.
    pub range: u16,
    /// The response table.
    pub response: Vec<u32>,
    /// The weight table.
    pub weight: Vec<u32>,
}

/// Where new tables come from.
#[derive(Clone, Debug, PartialEq)]
pub enum TableSource {
    /// The formulas, at the levels that will be in force.
    Curves(Response, Noise),
    /// Tables that were read or made before.
    Words(TableWords),
}

impl Default for TableSource {
    /// What a camera starts with.
    fn default() -> Self {
        Self::Curves(Response::Linear, Noise::default())
    }
}

impl TableWords {
    /// The words of `tables`, which were made for `levels`.
    pub fn new(tables: &Tables, levels: Levels) -> Self {
        let words = |which| hdrcam_words::table(tables, which).iter().map(|&w| w as u32).collect();
        let (response, weight) = (words(Table::Response), words(Table::Weight));
        Self { range: levels.range(), response, weight }
    }

    /// One of them.
    pub fn of(&self, table: Table) -> &[u32] {
        match table {
            Table::Response => &self.response,
            Table::Weight => &self.weight,
        }
    }

    fn are_default(&self) -> bool {
        let levels = Levels { black: 0, white: self.range };
        TableSource::default().at(levels).is_ok_and(|default| default == *self)
    }
}

impl TableSource {
    /// The tables for `levels`. Words made for another range are made anew if they are the
    /// default ones; of any others, the formulas are not known.
    fn at(&self, levels: Levels) -> Result<TableWords, LinkError> {
        let mut recipe = recipe(levels)?;
        match self {
            Self::Curves(response, noise) => {
                (recipe.response, recipe.noise) = (response.clone(), *noise);
                recipe.check(sensor::BITS as u32, 1)?;
                Ok(TableWords::new(&Tables::new(&recipe, sensor::BITS), levels))
            }
            Self::Words(words) if words.range == levels.range() => Ok(words.clone()),
            Self::Words(words) if words.are_default() => Self::default().at(levels),
            Self::Words(_) => Err(LinkError::CustomTables),
        }
    }
}

fn recipe(levels: Levels) -> Result<Recipe, LinkError> {
    let recipe = Recipe { levels, ..Recipe::new(InputKind::Bayer, sensor::BITS as u32, 1) };
    recipe.check(sensor::BITS as u32, 1)?;
    Ok(recipe)
}

impl Camera {
    /// Reads the tables back.
    pub fn tables(&self) -> Result<TableWords, LinkError> {
        let Levels { black, white } = self.levels()?;
        let read = |table| self.read_memory(table_address(table), TABLE_WORDS);
        let (response, weight) = (read(Table::Response)?, read(Table::Weight)?);
        Ok(TableWords { range: white.saturating_sub(black), response, weight })
    }

    /// Its black and white codes.
    pub fn levels(&self) -> Result<Levels, LinkError> {
        let [black, white] = self.read([Feature::Black, Feature::White])?.map(|code| code as u16);
        Ok(Levels { black, white })
    }

    /// The tables to load with `changes`, if they need any.
    pub(crate) fn tables_after(&self, changes: &Changes) -> Result<Option<TableWords>, LinkError> {
        let [black, white] = [Feature::Black, Feature::White].map(|level| changes.word(level));
        if changes.tables.is_none() && black.is_none() && white.is_none() {
            return Ok(None);
        }
        let old = self.levels()?;
        let code = |new: Option<u32>, old| new.map_or(old, |code| code as u16);
        let new = Levels { black: code(black, old.black), white: code(white, old.white) };
        recipe(new)?;
        match &changes.tables {
            Some(source) => source.at(new).map(Some),
            None if new.range() == old.white.saturating_sub(old.black) => Ok(None),
            None => TableSource::Words(self.tables()?).at(new).map(Some),
        }
    }
}

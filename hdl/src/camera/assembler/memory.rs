//! Who has which word of the processor's memory.

use std::collections::BTreeMap;

use super::Cell;

/// The room for variables, which come first. Most of it is the two staged tables.
const VARIABLE_WORDS: usize = 2560;

/// Variables take their first values again at each reset. All else keeps its contents.
#[derive(Default)]
pub struct Memory {
    variables: Vec<u32>,
    rest: Vec<u32>,
    numbers: BTreeMap<u32, Cell>,
}

impl Memory {
    /// An array with these values after a reset.
    pub fn variables(&mut self, values: &[u32]) -> Cell {
        let first = Cell::new(self.variables.len() as u32);
        self.variables.extend(values);
        assert!(self.variables.len() <= VARIABLE_WORDS, "too many variables");
        first
    }

    /// Single cells that are 0 after a reset.
    pub fn cells<const N: usize>(&mut self) -> [Cell; N] {
        std::array::from_fn(|_| self.variables(&[0]))
    }

    /// An array that is never written.
    pub fn constants(&mut self, values: &[u32]) -> Cell {
        self.rest.extend(values);
        Cell::new((VARIABLE_WORDS + self.rest.len() - values.len()) as u32)
    }

    /// An array that is written before it is read.
    pub fn buffer(&mut self, words: usize) -> Cell {
        self.constants(&vec![0; words])
    }

    /// Gives a variable or a constant a value that was not known when it was made.
    pub fn define(&mut self, cell: Cell, value: u32) {
        match (cell.address as usize).checked_sub(VARIABLE_WORDS) {
            Some(place) => self.rest[place] = value,
            None => self.variables[cell.address as usize] = value,
        }
    }

    pub(super) fn number(&mut self, value: u32) -> Cell {
        let cell = self.numbers.get(&value).copied().unwrap_or_else(|| self.constants(&[value]));
        self.numbers.insert(value, cell);
        cell
    }

    pub(super) fn first_values(&self) -> Vec<u32> {
        self.variables.clone()
    }

    pub(super) fn words(self) -> Vec<u32> {
        [vec![0; VARIABLE_WORDS], self.rest].concat()
    }
}

//! Writes the processor's program from Rust.
//!
//! Each call appends instructions: `p.set(a, b + 1)` is a load, an addition and a store.

mod expression;
mod flow;
mod memory;

pub use expression::{Cell, Expression, Operand, Test, Value};
pub use flow::{Routine, Task};
use memory::Memory;

use super::bus::CORE;
use super::processor::bit;

/// What the processor powers up with.
pub struct Image {
    pub program: Vec<u64>,
    pub memory: Vec<u64>,
}

/// A place in the program, which may be jumped to before it is placed.
#[derive(Clone, Copy)]
pub struct Label(usize);

pub struct Assembler {
    pub memory: Memory,
    instructions: Vec<u32>,
    places: Vec<Option<u32>>,
    /// Each instruction that waits for a label's address.
    jumps: Vec<(usize, Label)>,
    /// The cell that the index register is known to equal.
    index: Option<u32>,
    boot: Label,
}

const ALWAYS: u32 = 1 << bit::IF_ZERO | 1 << bit::IF_NOT_ZERO;

impl Assembler {
    pub fn new() -> Self {
        let mut assembler = Self {
            memory: Memory::default(),
            instructions: Vec::new(),
            places: vec![None],
            jumps: Vec::new(),
            index: None,
            boot: Label(0),
        };
        assembler.jump(assembler.boot);
        assembler
    }

    /// Ends with the code that runs after a reset: it sets the variables, runs `once`, and then
    /// calls `turns` round and round.
    pub fn finish(mut self, once: impl FnOnce(&mut Self), turns: &[Routine]) -> Image {
        let main = self.label();
        self.place(main);
        once(&mut self);
        let round = self.label();
        self.place(round);
        turns.iter().for_each(|&routine| self.call(routine));
        self.jump(round);

        self.place(self.boot);
        let values = self.memory.first_values();
        let first_values = self.memory.constants(&values);
        self.copy(Cell::new(0), first_values, values.len());
        self.jump(main);

        for (at, label) in self.jumps {
            self.instructions[at] |= self.places[label.0].expect("every label is placed");
        }
        let widen = |words: Vec<u32>| words.into_iter().map(u64::from).collect::<Vec<_>>();
        let memory = widen(self.memory.words());
        assert!(memory.len().max(self.instructions.len()) <= CORE as usize, "it does not fit");
        Image { program: widen(self.instructions), memory }
    }

    pub fn set(&mut self, cell: impl Into<Cell>, value: impl Into<Expression>) {
        let cell = cell.into();
        self.work_out(value);
        self.emit(1 << bit::STORE, cell);
        // A store through an index is taken to miss the index's own cell.
        if cell.index.is_none() && self.index == Some(cell.address) {
            self.index = None;
        }
    }

    /// Stores the accumulator's four bytes, highest first, each in the cell that `place` gives.
    pub fn split_word(&mut self, place: impl Fn(u32) -> Cell) {
        (0..4).for_each(|i| self.set(place(i), Expression::ACCUMULATOR.byte_left()));
    }

    pub fn label(&mut self) -> Label {
        self.places.push(None);
        Label(self.places.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.places[label.0] = Some(self.here());
    }

    /// The next instruction's address, for a table of jumps.
    pub fn here(&mut self) -> u32 {
        self.index = None;
        self.instructions.len() as u32
    }

    pub fn jump(&mut self, label: Label) {
        self.jump_on(ALWAYS, label);
    }

    pub fn jump_if(&mut self, test: Test, label: Label) {
        self.work_out(test.value);
        self.jump_on(1 << test.holds, label);
    }

    /// Jumps to `offset` past the address that `pointer` holds.
    pub fn jump_to(&mut self, pointer: Cell, offset: u32) {
        self.emit(ALWAYS, Cell::new(offset).at(pointer));
    }

    fn jump_on(&mut self, conditions: u32, label: Label) {
        self.jumps.push((self.instructions.len(), label));
        self.instructions.push(conditions);
    }

    fn link(&mut self, from: Cell, to: Label) {
        self.emit(1 << bit::STORE | 1 << bit::LINK, from);
        self.jump(to);
        self.index = None;
    }

    fn work_out(&mut self, value: impl Into<Expression>) {
        for (operation, operand) in value.into().0 {
            let cell = match operand {
                Some(Operand::Cell(cell)) => cell,
                Some(Operand::Number(value)) => self.memory.number(value),
                None => Cell::new(0),
            };
            self.emit(operation, cell);
        }
    }

    fn emit(&mut self, operation: u32, cell: Cell) {
        if let Some(index) = cell.index.filter(|_| cell.index != self.index) {
            self.instructions.push(1 << bit::SET_INDEX | index);
            self.index = cell.index;
        }
        let indexed = u32::from(cell.index.is_some()) << bit::INDEXED;
        self.instructions.push(operation | indexed | cell.address);
    }
}

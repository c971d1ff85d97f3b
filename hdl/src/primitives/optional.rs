//! A block that only some shapes have.

use std::ops::{Deref, DerefMut};

use crate::prelude::*;

/// rust-hdl has no `if` for generation time. Wire this block up inside a loop over
/// `0..count()`, which takes one turn or none.
pub struct Optional<T>(pub Option<T>);

impl<T> Optional<T> {
    /// 1 if the block is there, else 0.
    pub fn count(&self) -> usize {
        self.0.is_some().into()
    }
}

impl<T> Deref for Optional<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("an absent block is not wired")
    }
}

impl<T> DerefMut for Optional<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("an absent block is not wired")
    }
}

impl<T: Logic> Logic for Optional<T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.0.iter_mut().for_each(T::connect);
    }
}

impl<T: Block> Block for Optional<T> {
    fn connect_all(&mut self) {
        self.0.iter_mut().for_each(T::connect_all);
    }

    fn update_all(&mut self) {
        self.0.iter_mut().for_each(T::update_all);
    }

    fn has_changed(&self) -> bool {
        self.0.iter().any(T::has_changed)
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.iter().for_each(|block| block.accept(name, probe));
    }
}

impl<T: LogicJoin> LogicJoin for Optional<T> {
    fn join_connect(&mut self) {
        self.0.iter_mut().for_each(T::join_connect);
    }
}

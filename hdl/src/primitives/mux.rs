//! One of many.

use crate::prelude::*;

block! {
    /// `chosen` is the choice that `select` numbers, or zero past the last. It is a balanced
    /// tree, which a chain of `if`s is not.
    pub struct Mux(count: usize, width: usize) {
        /// The number of a choice.
        pub select: Wire<In> = Wire::new(clog2(count).max(2)),
        /// The inputs.
        pub choice: Vec<Wire<In>> = wires(count, width),
        /// The output.
        pub chosen: Wire<Out> = Wire::new(width),
        node: Vec<Wire<Local>> = wires(count.next_power_of_two().max(4), width),
    }
}

impl Logic for Mux {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.choice.len() {
            self.node[i].next = self.choice[i].val();
        }
        for i in self.choice.len()..self.node.len() {
            self.node[i].next = 0.into();
        }
        for level in 0..clog2(self.node.len()) {
            for i in 0..(self.node.len() / 2) {
                if self.select.val().get_bit(level) {
                    self.node[i].next = self.node[2 * i + 1].val();
                } else {
                    self.node[i].next = self.node[2 * i].val();
                }
            }
        }
        self.chosen.next = self.node[0].val();
    }
}

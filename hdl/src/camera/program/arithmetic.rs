//! What the processor has no instruction for.

use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};

pub struct Arithmetic {
    left: Cell,
    right: Cell,
    result: Cell,
    multiply: Routine,
    divide: Routine,
}

impl Arithmetic {
    pub fn new(p: &mut Assembler) -> Self {
        let [left, right, result, worth] = p.memory.cells();
        let multiply = p.routine(|p, _| {
            p.set(result, 0);
            p.repeat_while(right.is_set(), |p| {
                p.when((right & 1).is_set(), |p| p.set(result, result + left));
                p.set(left, left + left);
                p.set(right, right >> 1);
            });
        });
        let divide = p.routine(|p, _| {
            p.set(result, 0);
            p.set(worth, 1);
            p.repeat_while(right.below(left), |p| {
                p.set(right, right + right);
                p.set(worth, worth + worth);
            });
            p.repeat_while(worth.is_set(), |p| {
                p.when(left.at_least(right), |p| {
                    p.set(left, left - right);
                    p.set(result, result + worth);
                });
                p.set(right, right >> 1);
                p.set(worth, worth >> 1);
            });
        });
        Self { left, right, result, multiply, divide }
    }

    /// The cell that holds the product, until the next call. `left` may be negative.
    pub fn multiply(
        &self,
        p: &mut Assembler,
        left: impl Into<Expression>,
        right: impl Into<Expression>,
    ) -> Cell {
        p.set(self.left, left);
        p.set(self.right, right);
        p.call(self.multiply);
        self.result
    }

    /// Likewise the quotient and the remainder of a number below 2^31.
    pub fn divide(
        &self,
        p: &mut Assembler,
        left: impl Into<Expression>,
        by: impl Into<Expression>,
    ) -> [Cell; 2] {
        p.set(self.left, left);
        p.set(self.right, by);
        p.call(self.divide);
        [self.result, self.left]
    }
}

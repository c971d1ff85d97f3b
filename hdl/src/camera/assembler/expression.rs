//! Values and tests, as the accumulator works them out: from left to right, and without sign.

use std::ops;

use crate::camera::bus::{Input, Output, OutputPort, PORTS};
use crate::camera::processor::{Outcome, bit};

/// A word of memory, or a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub address: u32,
    /// The address of a cell whose value is added to `address`.
    pub(super) index: Option<u32>,
}

impl Cell {
    pub const fn new(address: u32) -> Self {
        Self { address, index: None }
    }

    /// The cell `offset` words on.
    pub fn nth(self, offset: impl TryInto<u32>) -> Self {
        let offset = offset.try_into().ok().expect("an offset is small");
        Self { address: self.address + offset, ..self }
    }

    /// The cell as many words on as `index` holds.
    pub fn at(self, index: Self) -> Self {
        assert!(self.index.is_none() && index.index.is_none(), "there is one index register");
        Self { index: Some(index.address), ..self }
    }

    /// The cell whose address this one holds.
    pub fn target(self) -> Self {
        Self::new(0).at(self)
    }

    /// The number in the low bytes of `count` cells from here, highest first.
    pub fn big_endian(self, count: u32) -> Expression {
        (1..count).fold(self.into(), |high: Expression, i| high.byte_left() | self.nth(i))
    }
}

impl From<Input> for Cell {
    fn from(port: Input) -> Self {
        Self::new(PORTS + port as u32)
    }
}

impl From<OutputPort> for Cell {
    fn from(port: OutputPort) -> Self {
        Self::new(PORTS + port.0)
    }
}

impl From<Output> for Cell {
    fn from(port: Output) -> Self {
        OutputPort::from(port).into()
    }
}

/// What one instruction can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Number(u32),
    Cell(Cell),
}

impl From<u32> for Operand {
    fn from(number: u32) -> Self {
        Self::Number(number)
    }
}

impl From<Cell> for Operand {
    fn from(cell: Cell) -> Self {
        Self::Cell(cell)
    }
}

impl From<Input> for Operand {
    fn from(port: Input) -> Self {
        Self::Cell(port.into())
    }
}

/// Instructions that leave a value in the accumulator: each one's bits, and its operand.
#[derive(Clone, Debug)]
pub struct Expression(pub(super) Vec<(u32, Option<Operand>)>);

impl Expression {
    /// What the accumulator holds already, such as a routine's argument.
    pub const ACCUMULATOR: Self = Self(Vec::new());

    fn then(mut self, outcome: Outcome, flags: u32, operand: Option<Operand>) -> Self {
        self.0.push(((outcome as u32) << bit::OUTCOME | flags, operand));
        self
    }

    /// Rotated left by a byte.
    pub fn byte_left(self) -> Self {
        self.then(Outcome::ByteLeft, 0, None)
    }

    fn rotated_left(self, bits: u32) -> Self {
        let bytes = bits.div_ceil(8);
        let past = (0..bytes % 4).fold(self, |value, _| value.byte_left());
        (bits..8 * bytes).fold(past, |value, _| value.then(Outcome::BitRight, 0, None))
    }
}

impl<T: Into<Operand>> From<T> for Expression {
    fn from(operand: T) -> Self {
        Self::ACCUMULATOR.then(Outcome::Operand, 0, Some(operand.into()))
    }
}

const SUBTRACT: u32 = 1 << bit::SUBTRACT;

macro_rules! operators {
    ($($left:ty),*) => {$(
        operators!(@with $left, Add add Sum 0);
        operators!(@with $left, Sub sub Sum SUBTRACT);
        operators!(@with $left, BitAnd bitand And 0);
        operators!(@with $left, BitOr bitor Or 0);
        operators!(@with $left, BitXor bitxor Xor 0);

        impl ops::Shl<u32> for $left {
            type Output = Expression;

            fn shl(self, bits: u32) -> Expression {
                Expression::from(self).rotated_left(bits) & u32::MAX << bits
            }
        }

        impl ops::Shr<u32> for $left {
            type Output = Expression;

            fn shr(self, bits: u32) -> Expression {
                Expression::from(self).rotated_left(32 - bits) & u32::MAX >> bits
            }
        }
    )*};
    (@with $left:ty, $operator:ident $method:ident $outcome:ident $flags:expr) => {
        impl<T: Into<Operand>> ops::$operator<T> for $left {
            type Output = Expression;

            fn $method(self, right: T) -> Expression {
                Expression::from(self).then(Outcome::$outcome, $flags, Some(right.into()))
            }
        }
    };
}
operators!(Cell, Expression, Input);

/// A value to work out, and the jumps that are taken if the test holds and if it fails.
#[derive(Clone, Debug)]
pub struct Test {
    pub(super) value: Expression,
    pub(super) holds: usize,
    fails: usize,
}

impl ops::Not for Test {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds, ..self }
    }
}

/// Anything that can be tested.
#[allow(clippy::wrong_self_convention, reason = "an expression is used up by its test")]
pub trait Value: Into<Expression> {
    fn is_zero(self) -> Test {
        Test { value: self.into(), holds: bit::IF_ZERO, fails: bit::IF_NOT_ZERO }
    }

    fn is_set(self) -> Test {
        !self.is_zero()
    }

    fn is(self, other: impl Into<Operand>) -> Test {
        (self.into() ^ other).is_zero()
    }

    fn is_not(self, other: impl Into<Operand>) -> Test {
        !self.is(other)
    }

    fn below(self, other: impl Into<Operand>) -> Test {
        Test { value: self.into() - other, holds: bit::IF_BELOW, fails: bit::IF_NOT_BELOW }
    }

    fn at_least(self, other: impl Into<Operand>) -> Test {
        !self.below(other)
    }
}

impl<T: Into<Expression>> Value for T {}

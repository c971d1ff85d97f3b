//! Signals whose width is chosen at generation.
//!
//! A core's widths follow from its shape, which is a run-time value, while rust-hdl's are
//! const generics. So arithmetic is written on [`Word`], and each [`Wire`] declares the width it
//! has in the Verilog. Assigning to a wire keeps the low bits, and narrower operands are extended
//! with zeros. Two rules keep the Verilog true to the Rust:
//!
//! - give a sum a wire of its own before comparing it or shifting it right;
//! - give every two's-complement operand the width of the result.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::*;

/// The type of every number up to 64 bits wide.
pub type Word = Bits<64>;

/// The type of a whole AXI beat.
pub type Wide = Bits<576>;

/// A named constant. A Rust `const` would leak into the Verilog as an undefined name.
pub type Number = Constant<Word>;

/// Makes a [`Number`].
pub fn number(value: impl TryInto<u64>) -> Number {
    let value = value.try_into().ok().expect("a number is not negative");
    Constant::new(value.into())
}

/// A signal that is `width` bits wide in the Verilog.
pub struct Wire<D: Direction, T: Synth = Word> {
    signal: Signal<D, T>,
    width: usize,
}

impl<D: Direction, T: Synth> Wire<D, T> {
    /// # Panics
    /// If `T` cannot hold `width` bits.
    pub fn new(width: usize) -> Self {
        assert!((1..=T::BITS).contains(&width), "a wire of {width} bits");
        Self { signal: Signal::default(), width }
    }
}

impl<D: Direction> Wire<D> {
    /// The low bits of `value` that this wire has room for.
    pub(crate) fn fit(&self, value: u64) -> Word {
        (value & (u64::MAX >> (64 - self.width))).into()
    }
}

/// `count` wires of one width.
pub fn wires<D: Direction>(count: usize, width: usize) -> Vec<Wire<D>> {
    (0..count).map(|_| Wire::new(width)).collect()
}

impl<D: Direction, T: Synth> Deref for Wire<D, T> {
    type Target = Signal<D, T>;

    fn deref(&self) -> &Self::Target {
        &self.signal
    }
}

impl<D: Direction, T: Synth> DerefMut for Wire<D, T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.signal
    }
}

impl<D: Direction, T: Synth> Logic for Wire<D, T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.signal.connect();
    }
}

impl<D: Direction, T: Synth> Block for Wire<D, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.signal.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signal.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<D: Direction, T: Synth> Atom for Wire<D, T> {
    fn bits(&self) -> usize {
        self.width
    }

    fn connected(&self) -> bool {
        self.signal.connected()
    }

    fn changed(&self) -> bool {
        self.signal.changed()
    }

    fn kind(&self) -> AtomKind {
        self.signal.kind()
    }

    fn descriptor(&self) -> TypeDescriptor {
        self.signal.descriptor()
    }

    fn vcd(&self) -> VCDValue {
        self.signal.vcd()
    }

    fn id(&self) -> usize {
        self.signal.id()
    }

    fn verilog(&self) -> VerilogLiteral {
        self.signal.verilog()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        self.signal.constraints()
    }
}

//! Registers, alone or in a row.

use std::collections::VecDeque;

use crate::prelude::*;

/// Up to this depth a delay stays in flip-flops, which are more plentiful than LUTs.
const MOST_FLIP_FLOPS: usize = 5;

/// `q` is `d` a fixed number of clocks later. With a depth of 1 this is a plain register, and
/// assigning `d` under an `if` gives it an enable or a reset.
#[derive(LogicBlock)]
pub struct Delay<T: Synth = Word> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The input.
    pub d: Wire<In, T>,
    /// The output.
    pub q: Wire<Out, T>,
    _initial: T,
    _stages: VecDeque<T>,
}

impl<T: Synth> Delay<T> {
    fn build(width: usize, depth: usize, initial: T) -> Self {
        assert!(depth > 0, "a delay of no clocks is a wire");
        let mut q = Wire::new(width);
        q.next = initial;
        Self {
            clock: Signal::default(),
            d: Wire::new(width),
            q,
            _initial: initial,
            _stages: vec![initial; depth].into(),
        }
    }

    /// Delays a flag, a state or a struct by `depth` clocks.
    pub fn by(depth: usize) -> Self {
        Self::build(T::BITS, depth, T::default())
    }
}

impl<T: Synth> Default for Delay<T> {
    /// A register for a flag, a state or a struct.
    fn default() -> Self {
        Self::by(1)
    }
}

impl Delay {
    /// Delays `width` bits by `depth` clocks.
    pub fn new(width: usize, depth: usize) -> Self {
        Self::build(width, depth, Word::default())
    }

    /// A register of `width` bits.
    pub fn register(width: usize) -> Self {
        Self::new(width, 1)
    }

    /// A register that powers up holding `initial`.
    pub fn holding(width: usize, initial: u64) -> Self {
        Self::build(width, 1, initial.into())
    }
}

impl<T: Synth> Logic for Delay<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self._stages.pop_front();
            self._stages.push_back(self.d.val());
            self.q.next = self._stages[0];
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let (width, depth) = (self.d.bits(), self._stages.len());
        if depth <= MOST_FLIP_FLOPS {
            let mut text = format!("initial q = {:x};\n", self._initial.verilog());
            let mut previous = "d".to_owned();
            for stage in 1..depth {
                // Yosys makes a shift register of any run of three that are not kept.
                let keep = if stage == 3.min(depth - 1) && depth > 2 { "(* keep *) " } else { "" };
                text += &format!("reg [{}:0] stage{stage} = 0;\n", width - 1);
                text += &format!("{keep}always @(posedge clock) stage{stage} <= {previous};\n");
                previous = format!("stage{stage}");
            }
            return Verilog::Custom(text + &format!("always @(posedge clock) q <= {previous};"));
        }
        // Longer rows are one vector, which Verilator moves a word at a time.
        Verilog::Custom(format!(
            "initial q = 0;\n\
             reg [{}:0] stages = 0;\n\
             always @(posedge clock) {{q, stages}} <= {{stages, d}};",
            width * (depth - 1) - 1
        ))
    }
}

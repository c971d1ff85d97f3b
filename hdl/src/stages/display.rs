//! The colour matrix and sRGB encoding.

use crate::prelude::*;

/// Two's complement, for the sum of three products less their low bits.
const SUM_BITS: usize = MATRIX_BITS + LINEAR_BITS + 2 - roms::PRODUCT_SHIFT;

/// Mixes linear light by a 3×3 matrix, clips it, and encodes it as 8-bit sRGB.
///
/// Latency: 7 clocks.
#[derive(LogicBlock)]
pub struct Display {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The coefficients, by rows.
    pub matrix: Vec<Wire<In>>,
    /// Of `light`.
    pub marks_in: Signal<In, Marks>,
    /// Linear red, green and blue.
    pub light: Vec<Wire<In>>,
    /// Of `srgb`.
    pub marks_out: Signal<Out, Marks>,
    /// Encoded red, green and blue.
    pub srgb: Vec<Wire<Out>>,
    product_shift: Number,
    term: Vec<Wire<Local>>,
    marks: Delay<Marks>,
    product: Vec<Multiplier>,
    two_terms: Vec<Delay>,
    third_term: Vec<Delay>,
    mixed: Vec<Delay>,
    encode: Lookup,
}

impl Display {
    /// Clocks from input to output.
    pub const LATENCY: usize = Multiplier::LATENCY + 2 + Lookup::LATENCY;
}

impl Default for Display {
    fn default() -> Self {
        let product_bits = SUM_BITS + roms::PRODUCT_SHIFT;
        let sums = || many(3, || Delay::register(SUM_BITS));
        Self {
            clock: Signal::default(),
            matrix: wires(9, MATRIX_BITS),
            marks_in: Signal::default(),
            light: wires(3, LINEAR_BITS),
            marks_out: Signal::default(),
            srgb: wires(3, 8),
            product_shift: number(roms::PRODUCT_SHIFT),
            term: wires(9, SUM_BITS),
            marks: Delay::by(Self::LATENCY),
            product: many(9, || Multiplier::new(MATRIX_BITS, LINEAR_BITS, product_bits)),
            two_terms: sums(),
            third_term: sums(),
            mixed: sums(),
            encode: Lookup::new(&roms::ENCODE, SUM_BITS, 3),
        }
    }
}

impl Logic for Display {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, encode);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for i in 0..9 {
            clock!(self, clock, product[i]);
            self.product[i].a.next = self.matrix[i].val();
            self.product[i].b.next = self.light[i % 3].val();
            self.term[i].next = self.product[i].product.val() >> self.product_shift.val();
        }
        for c in 0..3 {
            clock!(self, clock, two_terms[c], third_term[c], mixed[c]);
            self.two_terms[c].d.next = self.term[3 * c].val() + self.term[3 * c + 1].val();
            self.third_term[c].d.next = self.term[3 * c + 2].val();
            self.mixed[c].d.next = self.two_terms[c].q.val() + self.third_term[c].q.val();
            self.encode.argument[c].next = self.mixed[c].q.val();
            self.srgb[c].next = self.encode.value[c].val();
        }
    }
}

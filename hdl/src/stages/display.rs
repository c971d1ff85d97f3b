//! The colour matrix and sRGB encoding.

use crate::prelude::*;

/// Two's complement, for the sum of three products, and for that less its low bits.
const PRODUCT_BITS: usize = MATRIX_BITS + LINEAR_BITS + 2;
const SUM_BITS: usize = PRODUCT_BITS - roms::PRODUCT_SHIFT;

block! {
    /// Mixes linear light by a 3×3 matrix, clips it, and encodes it as 8-bit sRGB. Each sum is in
    /// the shape of the adder behind a DSP48E1's multiplier.
    ///
    /// Latency: 7 clocks.
    pub struct Display(lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// The coefficients, by rows.
        pub matrix: Vec<Wire<In>> = wires(9, MATRIX_BITS),
        /// Of `light`.
        pub marks_in: Signal<In, Marks>,
        /// Linear red, green and blue.
        pub light: Vec<Wire<In>> = wires(3 * lanes, LINEAR_BITS),
        /// Of `srgb`.
        pub marks_out: Signal<Out, Marks>,
        /// Encoded red, green and blue.
        pub srgb: Vec<Wire<Out>> = wires(3 * lanes, 8),
        product_shift: Number = number(roms::PRODUCT_SHIFT),
        /// The sum so far, with no low bits to carry from.
        cut: Wire<Local> = Wire::new(PRODUCT_BITS),
        marks: Delay<Marks> = Delay::by(Self::LATENCY),
        late_blue: Vec<Delay> = registers(lanes, LINEAR_BITS),
        product: Vec<Multiplier> =
            many(9 * lanes, || Multiplier::new(MATRIX_BITS, LINEAR_BITS, PRODUCT_BITS)),
        two_terms: Vec<Delay> = registers(3 * lanes, PRODUCT_BITS),
        mixed: Vec<Delay> = registers(3 * lanes, PRODUCT_BITS),
        encode: Lookup = Lookup::new(&roms::ENCODE, SUM_BITS, 3 * lanes),
    }
}

impl Display {
    /// Clocks from input to output.
    pub const LATENCY: usize = Multiplier::LATENCY + 2 + Lookup::LATENCY;
}

impl Logic for Display {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, encode);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for lane in 0..self.late_blue.len() {
            clock!(self, clock, late_blue[lane]);
            self.late_blue[lane].d.next = self.light[3 * lane + 2].val();
        }
        for i in 0..self.product.len() {
            clock!(self, clock, product[i]);
            self.product[i].a.next = self.matrix[i % 9].val();
        }
        for i in 0..self.srgb.len() {
            clock!(self, clock, two_terms[i], mixed[i]);
            self.product[3 * i].b.next = self.light[i / 3 * 3].val();
            self.product[3 * i + 1].b.next = self.light[i / 3 * 3 + 1].val();
            self.product[3 * i + 2].b.next = self.late_blue[i / 3].q.val();
            self.cut.next = (self.product[3 * i].product.val() >> self.product_shift.val())
                << self.product_shift.val();
            self.two_terms[i].d.next = self.product[3 * i + 1].product.val() + self.cut.val();
            self.cut.next =
                (self.two_terms[i].q.val() >> self.product_shift.val()) << self.product_shift.val();
            self.mixed[i].d.next = self.product[3 * i + 2].product.val() + self.cut.val();
            self.encode.argument[i].next = self.mixed[i].q.val() >> self.product_shift.val();
            self.srgb[i].next = self.encode.value[i].val();
        }
    }
}

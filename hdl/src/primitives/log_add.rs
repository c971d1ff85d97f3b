//! Addition in the log domain.

use hdrcam_model::fixed::roms::Rom;

use crate::prelude::*;

block! {
    /// `log2(2^a + 2^b)` for `count` pairs: the larger of the two, plus a function of their
    /// difference. Operands are unsigned, in the format of `rom`, and leave a stop of room.
    ///
    /// Latency: 5 clocks.
    pub struct LogAdd(rom: &Rom, bits: usize, count: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// One logarithm of each pair.
        pub a: Vec<Wire<In>> = wires(count, bits),
        /// The other.
        pub b: Vec<Wire<In>> = wires(count, bits),
        /// The logarithm of their sum.
        pub sum: Vec<Wire<Out>> = wires(count, bits),
        sign_bit: Number = number(bits),
        gap: Vec<Delay> = registers(count, bits + 1),
        held_a: Vec<Delay> = registers(count, bits),
        held_b: Vec<Delay> = registers(count, bits),
        larger: Vec<Delay> = many(count, || Delay::new(bits, Lookup::LATENCY)),
        excess: Lookup = Lookup::new(rom, bits + 1, count),
        total: Vec<Delay> = registers(count, bits),
    }
}

impl LogAdd {
    /// Clocks from the operands to their sum.
    pub const LATENCY: usize = Lookup::LATENCY + 2;
}

impl Logic for LogAdd {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, excess);
        for i in 0..self.sum.len() {
            clock!(self, clock, gap[i], held_a[i], held_b[i], larger[i], total[i]);
            self.gap[i].d.next = self.a[i].val() - self.b[i].val();
            self.held_a[i].d.next = self.a[i].val();
            self.held_b[i].d.next = self.b[i].val();

            self.excess.argument[i].next = self.gap[i].q.val();
            self.larger[i].d.next = self.held_a[i].q.val();
            if self.gap[i].q.val().get_bit(self.sign_bit.val().index()) {
                self.larger[i].d.next = self.held_b[i].q.val();
            }

            self.total[i].d.next = self.larger[i].q.val() + self.excess.value[i].val();
            self.sum[i].next = self.total[i].q.val();
        }
    }
}

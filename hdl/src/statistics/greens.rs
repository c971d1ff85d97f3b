//! Which samples count.

use hdrcam_model::InputKind;

use crate::prelude::*;
use crate::stream::Parity;

/// The lanes that share a histogram: two neighbours in a mosaic have one green between them.
fn sharing(shape: Shape) -> usize {
    if shape.input == InputKind::Bayer { shape.lanes.min(2) } else { 1 }
}

block! {
    /// Picks the green samples of a beat, and says which are black and which are white.
    ///
    /// Latency: 1 clock.
    pub struct Greens(shape: Shape, samples: usize) {
        pub clock: Signal<In, Clock>,
        pub reset: Signal<In, Bit>,
        pub pattern: Vec<Wire<In>> = wires(shape.exposures, 2),
        pub low: Vec<Wire<In>> = wires(shape.exposures, shape.bits),
        pub high: Vec<Wire<In>> = wires(shape.exposures, shape.bits),
        pub marks: Signal<In, Marks>,
        pub sample: Vec<Wire<In>> = wires(samples, shape.bits),
        /// For each histogram, by lanes and then by exposure.
        pub green: Vec<Wire<Out>> = wires(Self::histograms(shape), shape.bits),
        pub counts: Vec<Signal<Out, Bit>> = many(Self::histograms(shape), Signal::default),
        /// For each sample: it is green and black, and it is green and white.
        pub hit: Vec<Signal<Out, Bit>> = many(2 * samples, Signal::default),
        is_mosaic: Constant<Bit> = Constant::new(shape.input == InputKind::Bayer),
        is_green: Signal<Local, Bit>,
        parity: Parity = Parity::new(shape.lanes),
        counted: Vec<Delay<Bit>> = many(samples, Delay::default),
        held: Vec<Delay> = registers(Self::histograms(shape), shape.bits),
        _sharing: usize = sharing(shape),
    }
}

impl Greens {
    pub fn histograms(shape: Shape) -> usize {
        shape.exposures * shape.lanes / sharing(shape)
    }
}

impl Logic for Greens {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, parity);
        self.parity.reset.next = self.reset.val();
        self.parity.marks.next = self.marks.val();
        for n in self.low.len()..(self.low.len() + 1) {
            for by in self._sharing..(self._sharing + 1) {
                for h in 0..self.held.len() {
                    clock!(self, clock, held[h]);
                    self.held[h].d.next = self.sample[h / n * by * n + h % n].val();
                    self.green[h].next = self.held[h].q.val();
                    self.counts[h].next = false;
                }
                for j in 0..self.sample.len() {
                    clock!(self, clock, counted[j]);
                    self.is_green.next = !self.is_mosaic.val()
                        | (self.parity.odd_column[j / n].val()
                            ^ self.parity.odd_row.val()
                            ^ self.pattern[j % n].val().get_bit(0)
                            ^ self.pattern[j % n].val().get_bit(1));
                    self.counted[j].d.next = self.marks.val().valid & self.is_green.val();
                    if self.is_green.val() {
                        self.held[j / n / by * n + j % n].d.next = self.sample[j].val();
                    }
                    self.counts[j / n / by * n + j % n].next =
                        self.counts[j / n / by * n + j % n].val() | self.counted[j].q.val();
                    self.hit[2 * j].next = self.counted[j].q.val()
                        & (self.held[j / n / by * n + j % n].q.val() < self.low[j % n].val());
                    self.hit[2 * j + 1].next = self.counted[j].q.val()
                        & (self.held[j / n / by * n + j % n].q.val() > self.high[j % n].val());
                }
            }
        }
    }
}

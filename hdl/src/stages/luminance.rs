//! Rec. 709 luminance without leaving the log domain.

use crate::prelude::*;

const SUM_BITS: usize = LOG_BITS + 1;
const UNTIL_ADDED: [usize; 3] = [1, 1 + LogAdd::LATENCY, 1];

block! {
    /// Weights and adds the three channels, and passes them on beside the result.
    ///
    /// Latency: 14 clocks. Worst error: 0.013 stop.
    pub struct Luminance(lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Of `radiance_in`.
        pub marks_in: Signal<In, Marks>,
        /// Red, green and blue log radiance.
        pub radiance_in: Vec<Wire<In>> = wires(3 * lanes, LOG_BITS),
        /// Of the two that follow.
        pub marks_out: Signal<Out, Marks>,
        /// The input, delayed.
        pub radiance_out: Vec<Wire<Out>> = wires(3 * lanes, LOG_BITS),
        /// Each lane's log luminance.
        pub luminance: Vec<Wire<Out>> = wires(lanes, LOG_BITS),
        weight: Vec<Number> = roms::luminance_weights().0.map(number).into(),
        excess: Number = number(roms::luminance_weights().1),
        marks: Delay<Marks> = Delay::by(Self::LATENCY),
        passed: Vec<Delay> = many(3 * lanes, || Delay::new(LOG_BITS, Self::LATENCY)),
        weighted: Vec<Delay> = for_each_lane(lanes, 0..3, |c| Delay::new(SUM_BITS, UNTIL_ADDED[c])),
        /// For each lane, red and blue, and then those and green.
        sums: LogAdd = LogAdd::new(&roms::ADD_RADIANCE, SUM_BITS, 2 * lanes),
        scaled: Vec<Delay> = registers(lanes, SUM_BITS + 1),
        floor: Vec<Floor> = many(lanes, || Floor::new(SUM_BITS + 1, 0)),
        held: Vec<Ceiling> = many(lanes, || Ceiling::new(SUM_BITS, LOG_BITS)),
    }
}

impl Luminance {
    /// Clocks from input to output.
    pub const LATENCY: usize = 2 + 2 * LogAdd::LATENCY + Floor::LATENCY + Ceiling::LATENCY;
}

impl Logic for Luminance {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, sums);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for i in 0..self.passed.len() {
            clock!(self, clock, passed[i], weighted[i]);
            self.passed[i].d.next = self.radiance_in[i].val();
            self.radiance_out[i].next = self.passed[i].q.val();
            self.weighted[i].d.next = self.radiance_in[i].val() + self.weight[i % 3].val();
        }
        for lane in 0..self.luminance.len() {
            clock!(self, clock, scaled[lane], floor[lane], held[lane]);
            self.sums.a[2 * lane].next = self.weighted[3 * lane].q.val();
            self.sums.b[2 * lane].next = self.weighted[3 * lane + 2].q.val();
            self.sums.a[2 * lane + 1].next = self.sums.sum[2 * lane].val();
            self.sums.b[2 * lane + 1].next = self.weighted[3 * lane + 1].q.val();
            self.scaled[lane].d.next = self.sums.sum[2 * lane + 1].val() - self.excess.val();
            self.floor[lane].value.next = self.scaled[lane].q.val();
            self.held[lane].value.next = self.floor[lane].result.val();
            self.luminance[lane].next = self.held[lane].result.val();
        }
    }
}

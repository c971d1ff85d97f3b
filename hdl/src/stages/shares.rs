//! Normalising the weights without a divider.

use super::{COUNT_BITS, INDEX_BITS};
use crate::prelude::*;

/// A log weight: the complement of a cost, with room above for sums.
const LOG_WEIGHT_BITS: usize = COST_BITS + 1;

block! {
    /// Adds to each cost the penalties on the way to the reference, then finds each exposure's
    /// weight over the total of it and all shorter ones.
    ///
    /// Latency: 3 clocks, and 5 for each exposure after the first.
    pub struct Shares(exposures: usize, lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Exposures in use.
        pub count: Wire<In> = Wire::new(COUNT_BITS),
        /// One of those.
        pub reference: Wire<In> = Wire::new(INDEX_BITS),
        /// Of `cost` and `penalty`.
        pub marks_in: Signal<In, Marks>,
        /// For each exposure.
        pub cost: Vec<Wire<In>> = wires(exposures * lanes, OWN_COST_BITS),
        /// A lane's element `k` is between exposures `k` and `k + 1`.
        pub penalty: Vec<Wire<In>> = wires((exposures - 1) * lanes, PENALTY_BITS),
        /// Of `share` and `dominant`.
        pub marks_out: Signal<Out, Marks>,
        /// A lane's element `k` is exposure `k + 1`'s; zero if that is not in use.
        pub share: Vec<Wire<Out>> = wires((exposures - 1) * lanes, SHARE_BITS),
        /// Each lane's exposure with the largest weight.
        pub dominant: Vec<Wire<Out>> = wires(lanes, INDEX_BITS),
        /// For each step, that of the exposures before it.
        total: Vec<Wire<Local>> = wires((exposures - 1) * lanes, LOG_WEIGHT_BITS),
        best: Wire<Local> = Wire::new(COST_BITS),
        penalty_shift: Number = number(PENALTY_BITS),
        penalties: Wire<Local> = Wire::new(PENALTY_BITS * (exposures - 1)),
        marks: Delay<Marks> = Delay::by(Self::latency(exposures)),
        weight: Vec<LogWeight> = for_each_lane(lanes, 0..exposures, |k| LogWeight::new(k, exposures)),
        step: Vec<ShareStep> = for_each_lane(lanes, 1..exposures, |k| ShareStep::new(k, exposures)),
        /// The last step has no use for a total.
        sums: Optional<LogAdd> = Optional((exposures > 2).then(|| {
            LogAdd::new(&roms::ADD_WEIGHT, LOG_WEIGHT_BITS, (exposures - 2) * lanes)
        })),
        ratios: Lookup = Lookup::new(&roms::SHARE, LOG_WEIGHT_BITS + 1, (exposures - 1) * lanes),
        _steps: usize = exposures - 1,
    }
}

impl Shares {
    /// Clocks from input to output, for up to `count` exposures.
    pub const fn latency(count: usize) -> usize {
        LogWeight::LATENCY + LogAdd::LATENCY * (count - 1)
    }
}

impl Logic for Shares {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, ratios);
        for _present in 0..self.sums.count() {
            clock!(self, clock, sums);
        }
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        for n in self._steps..(self._steps + 1) {
            for lane in 0..self.dominant.len() {
                self.penalties.next = 0.into();
                for k in 0..self._steps {
                    self.penalties.next = (self.penalties.val() << self.penalty_shift.val())
                        | self.penalty[n * lane + k].val();
                }
                for k in 0..(self._steps + 1) {
                    clock!(self, clock, weight[(n + 1) * lane + k]);
                    self.weight[(n + 1) * lane + k].reference.next = self.reference.val();
                    self.weight[(n + 1) * lane + k].cost.next = self.cost[(n + 1) * lane + k].val();
                    self.weight[(n + 1) * lane + k].penalties.next = self.penalties.val();
                }

                self.total[n * lane].next = self.weight[(n + 1) * lane].log_weight.val();
                for k in 0..(self._steps - 1) {
                    self.sums.a[(n - 1) * lane + k].next =
                        self.weight[(n + 1) * lane + k + 1].log_weight.val();
                    self.sums.b[(n - 1) * lane + k].next = self.total[n * lane + k].val();
                    self.total[n * lane + k + 1].next = self.sums.sum[(n - 1) * lane + k].val();
                }

                self.best.next = self.weight[(n + 1) * lane].log_weight.val();
                self.dominant[lane].next = 0.into();
                for k in 0..self._steps {
                    self.step[n * lane + k].best_in.next = self.best.val();
                    self.step[n * lane + k].dominant_in.next = self.dominant[lane].val();
                    self.best.next = self.step[n * lane + k].best_out.val();
                    self.dominant[lane].next = self.step[n * lane + k].dominant_out.val();
                }
            }
            for j in 0..self.step.len() {
                clock!(self, clock, step[j]);
                self.step[j].count.next = self.count.val();
                self.step[j].log_weight.next = self.weight[j + j / n + 1].log_weight.val();
                self.step[j].total.next = self.total[j].val();
                self.ratios.argument[j].next = self.step[j].gap.val();
                self.step[j].ratio.next = self.ratios.value[j].val();
                self.share[j].next = self.step[j].share.val();
            }
        }
    }
}

/// One exposure's log weight, delayed until its step wants it.
#[derive(LogicBlock)]
struct LogWeight {
    clock: Signal<In, Clock>,
    reference: Wire<In>,
    cost: Wire<In>,
    /// All of them, the first pair highest.
    penalties: Wire<In>,
    log_weight: Wire<Out>,
    exposure: Number,
    penalty_at: Vec<Number>,
    on_the_way: Vec<Delay<Bit>>,
    chosen: Vec<Delay>,
    running: Wire<Local>,
    penalty: Delay,
    late_cost: Delay,
    total: Delay,
}

impl LogWeight {
    const LATENCY: usize = 3;

    fn new(k: usize, count: usize) -> Self {
        let pairs = count - 1;
        Self {
            clock: Signal::default(),
            reference: Wire::new(INDEX_BITS),
            cost: Wire::new(OWN_COST_BITS),
            penalties: Wire::new(PENALTY_BITS * pairs),
            log_weight: Wire::new(COST_BITS),
            exposure: number(k),
            penalty_at: (0..pairs).rev().map(|i| number(i * PENALTY_BITS)).collect(),
            on_the_way: many(pairs, Delay::default),
            chosen: many(pairs, || Delay::register(PENALTY_BITS)),
            running: Wire::new(COST_BITS),
            penalty: Delay::register(COST_BITS),
            late_cost: Delay::new(OWN_COST_BITS, 2),
            total: Delay::new(COST_BITS, 1 + LogAdd::LATENCY * k.saturating_sub(1)),
        }
    }
}

impl Logic for LogWeight {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, penalty, late_cost, total);
        self.running.next = 0.into();
        for pair in 0..self.chosen.len() {
            clock!(self, clock, on_the_way[pair], chosen[pair]);
            self.on_the_way[pair].d.next =
                (self.exposure.val().index() > pair) != (self.reference.val().index() > pair);
            self.chosen[pair].d.next = 0.into();
            if self.on_the_way[pair].q.val() {
                self.chosen[pair].d.next = self.penalties.val() >> self.penalty_at[pair].val();
            }
            self.running.next = self.running.val() + self.chosen[pair].q.val();
        }
        self.penalty.d.next = self.running.val();
        self.late_cost.d.next = self.cost.val();
        self.total.d.next = self.late_cost.q.val() + self.penalty.q.val();
        self.log_weight.next = !self.total.q.val();
    }
}

block! {
    /// Sets exposure `k` against those before it. `ratio` is the ROM's answer to `gap`, and `share`
    /// is that, delayed to the stage's end.
    struct ShareStep(k: usize, exposures: usize) {
        clock: Signal<In, Clock>,
        count: Wire<In> = Wire::new(COUNT_BITS),
        log_weight: Wire<In> = Wire::new(COST_BITS),
        total: Wire<In> = Wire::new(LOG_WEIGHT_BITS),
        gap: Wire<Out> = Wire::new(LOG_WEIGHT_BITS + 1),
        ratio: Wire<In> = Wire::new(SHARE_BITS),
        share: Wire<Out> = Wire::new(SHARE_BITS),
        best_in: Wire<In> = Wire::new(COST_BITS),
        dominant_in: Wire<In> = Wire::new(INDEX_BITS),
        best_out: Wire<Out> = Wire::new(COST_BITS),
        dominant_out: Wire<Out> = Wire::new(INDEX_BITS),
        exposure: Number = number(k),
        in_use: Delay<Bit>,
        difference: Delay = Delay::register(LOG_WEIGHT_BITS + 1),
        late_share: Delay =
            Delay::new(SHARE_BITS, LogAdd::LATENCY * (exposures - k) - 1 - Lookup::LATENCY),
        best: Delay = Delay::new(COST_BITS, LogAdd::LATENCY),
        dominant: Delay = Delay::new(INDEX_BITS, LogAdd::LATENCY),
    }
}

impl Logic for ShareStep {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_use, difference, late_share, best, dominant);
        self.in_use.d.next = self.exposure.val() < self.count.val();
        self.difference.d.next = self.log_weight.val() - self.total.val();
        self.gap.next = self.difference.q.val();
        self.late_share.d.next = 0.into();
        if self.in_use.q.val() {
            self.late_share.d.next = self.ratio.val();
        }
        self.share.next = self.late_share.q.val();

        self.best.d.next = self.best_in.val();
        self.dominant.d.next = self.dominant_in.val();
        if self.in_use.q.val() & (self.log_weight.val() > self.best_in.val()) {
            self.best.d.next = self.log_weight.val();
            self.dominant.d.next = self.exposure.val();
        }
        self.best_out.next = self.best.q.val();
        self.dominant_out.next = self.dominant.q.val();
    }
}

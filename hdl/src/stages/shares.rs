//! Normalising the weights without a divider.

use super::{COUNT_BITS, INDEX_BITS};
use crate::prelude::*;

/// A log weight: the complement of a cost, with room above for sums.
const LOG_WEIGHT_BITS: usize = COST_BITS + 1;

/// Adds to each cost the penalties on the way to the reference, then finds each exposure's
/// weight over the total of it and all shorter ones.
///
/// Latency: 3 clocks, and 5 for each exposure after the first.
#[derive(LogicBlock)]
pub struct Shares {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Exposures in use.
    pub count: Wire<In>,
    /// One of those.
    pub reference: Wire<In>,
    /// Of `cost` and `penalty`.
    pub marks_in: Signal<In, Marks>,
    /// For each exposure.
    pub cost: Vec<Wire<In>>,
    /// Element `k` is between exposures `k` and `k + 1`.
    pub penalty: Vec<Wire<In>>,
    /// Of `share` and `dominant`.
    pub marks_out: Signal<Out, Marks>,
    /// Element `k` is exposure `k + 1`'s; zero if that is not in use.
    pub share: Vec<Wire<Out>>,
    /// The exposure with the largest weight.
    pub dominant: Wire<Out>,
    total: Wire<Local>,
    best: Wire<Local>,
    penalty_shift: Number,
    penalties: Wire<Local>,
    marks: Delay<Marks>,
    weight: Vec<LogWeight>,
    step: Vec<ShareStep>,
}

impl Shares {
    /// Clocks from input to output, for up to `count` exposures.
    pub const fn latency(count: usize) -> usize {
        LogWeight::LATENCY + LogAdd::LATENCY * (count - 1)
    }

    /// For up to `count` exposures.
    pub fn new(count: usize) -> Self {
        Self {
            clock: Signal::default(),
            count: Wire::new(COUNT_BITS),
            reference: Wire::new(INDEX_BITS),
            marks_in: Signal::default(),
            cost: wires(count, OWN_COST_BITS),
            penalty: wires(count - 1, PENALTY_BITS),
            marks_out: Signal::default(),
            share: wires(count - 1, SHARE_BITS),
            dominant: Wire::new(INDEX_BITS),
            total: Wire::new(LOG_WEIGHT_BITS),
            best: Wire::new(COST_BITS),
            penalty_shift: number(PENALTY_BITS),
            penalties: Wire::new(PENALTY_BITS * (count - 1)),
            marks: Delay::by(Self::latency(count)),
            weight: (0..count).map(|k| LogWeight::new(k, count)).collect(),
            step: (1..count).map(|k| ShareStep::new(k, count)).collect(),
        }
    }
}

impl Logic for Shares {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        self.penalties.next = 0.into();
        for k in 0..self.penalty.len() {
            self.penalties.next =
                (self.penalties.val() << self.penalty_shift.val()) | self.penalty[k].val();
        }
        for k in 0..self.weight.len() {
            clock!(self, clock, weight[k]);
            self.weight[k].reference.next = self.reference.val();
            self.weight[k].cost.next = self.cost[k].val();
            self.weight[k].penalties.next = self.penalties.val();
        }

        self.total.next = self.weight[0].log_weight.val();
        self.best.next = self.weight[0].log_weight.val();
        self.dominant.next = 0.into();
        for k in 0..self.step.len() {
            clock!(self, clock, step[k]);
            self.step[k].count.next = self.count.val();
            self.step[k].log_weight.next = self.weight[k + 1].log_weight.val();
            self.step[k].total_in.next = self.total.val();
            self.step[k].best_in.next = self.best.val();
            self.step[k].dominant_in.next = self.dominant.val();
            self.total.next = self.step[k].total_out.val();
            self.best.next = self.step[k].best_out.val();
            self.dominant.next = self.step[k].dominant_out.val();
            self.share[k].next = self.step[k].share.val();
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

/// Takes one more exposure into the running total. `share` is delayed to the stage's end.
#[derive(LogicBlock)]
struct ShareStep {
    clock: Signal<In, Clock>,
    count: Wire<In>,
    log_weight: Wire<In>,
    total_in: Wire<In>,
    best_in: Wire<In>,
    dominant_in: Wire<In>,
    total_out: Wire<Out>,
    best_out: Wire<Out>,
    dominant_out: Wire<Out>,
    share: Wire<Out>,
    exposure: Number,
    in_use: Delay<Bit>,
    /// The last step has no use for a total.
    sum: Optional<LogAdd>,
    gap: Delay,
    ratio: Lookup,
    late_share: Delay,
    best: Delay,
    dominant: Delay,
}

impl ShareStep {
    fn new(k: usize, count: usize) -> Self {
        let to_end = LogAdd::LATENCY * (count - k) - 1 - Lookup::LATENCY;
        Self {
            clock: Signal::default(),
            count: Wire::new(COUNT_BITS),
            log_weight: Wire::new(COST_BITS),
            total_in: Wire::new(LOG_WEIGHT_BITS),
            best_in: Wire::new(COST_BITS),
            dominant_in: Wire::new(INDEX_BITS),
            total_out: Wire::new(LOG_WEIGHT_BITS),
            best_out: Wire::new(COST_BITS),
            dominant_out: Wire::new(INDEX_BITS),
            share: Wire::new(SHARE_BITS),
            exposure: number(k),
            in_use: Delay::default(),
            sum: Optional((k + 1 < count).then(|| LogAdd::new(&roms::ADD_WEIGHT, LOG_WEIGHT_BITS))),
            gap: Delay::register(LOG_WEIGHT_BITS + 1),
            ratio: Lookup::new(&roms::SHARE, LOG_WEIGHT_BITS + 1, 1),
            late_share: Delay::new(SHARE_BITS, to_end),
            best: Delay::new(COST_BITS, LogAdd::LATENCY),
            dominant: Delay::new(INDEX_BITS, LogAdd::LATENCY),
        }
    }
}

impl Logic for ShareStep {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_use, gap, ratio, late_share, best, dominant);
        self.in_use.d.next = self.exposure.val() < self.count.val();
        self.total_out.next = 0.into();
        for _present in 0..self.sum.count() {
            clock!(self, clock, sum);
            self.sum.a.next = self.log_weight.val();
            self.sum.b.next = self.total_in.val();
            self.total_out.next = self.sum.sum.val();
        }

        self.gap.d.next = self.log_weight.val() - self.total_in.val();
        self.ratio.argument[0].next = self.gap.q.val();
        self.late_share.d.next = 0.into();
        if self.in_use.q.val() {
            self.late_share.d.next = self.ratio.value[0].val();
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

//! Each exposure's weight at one pixel.

use hdrcam_model::Deghost;

use super::ghost_cost::GhostCost;
use super::{COUNT_BITS, INDEX_BITS};
use crate::prelude::*;

/// Each exposure's cost before any disagreement: the hat, the hat and the paper's factor, or
/// exposure time and headroom.
///
/// Latency: 14 clocks.
#[derive(LogicBlock)]
pub struct Weights {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The `Deghost` in use.
    pub deghost: Wire<In>,
    /// Exposures in use.
    pub count: Wire<In>,
    /// One of those.
    pub reference: Wire<In>,
    /// Stops by which each exposure is short.
    pub offset: Vec<Wire<In>>,
    /// Of the five that follow.
    pub marks_in: Signal<In, Marks>,
    /// For each channel.
    pub radiance: Vec<Wire<In>>,
    /// For each exposure.
    pub clipped: Vec<Signal<In, Bit>>,
    /// For each exposure.
    pub hat: Vec<Wire<In>>,
    /// For each exposure.
    pub fade: Vec<Wire<In>>,
    /// For each exposure.
    pub tolerance: Vec<Wire<In>>,
    /// Of `cost`.
    pub marks_out: Signal<Out, Marks>,
    /// For each exposure; undefined for those not in use.
    pub cost: Vec<Wire<Out>>,
    marks: Delay<Marks>,
    ghost: GhostCost,
    exposure: Vec<Weight>,
}

impl Weights {
    /// Clocks from input to output.
    pub const LATENCY: usize = GhostCost::LATENCY + 1;

    /// For up to `exposures` in each of `lanes`.
    pub fn new(exposures: usize, lanes: usize) -> Self {
        let count = exposures * lanes;
        Self {
            clock: Signal::default(),
            deghost: Wire::new(2),
            count: Wire::new(COUNT_BITS),
            reference: Wire::new(INDEX_BITS),
            offset: wires(exposures, STOPS_BITS),
            marks_in: Signal::default(),
            radiance: wires(3 * count, LOG_BITS),
            clipped: many(count, Signal::default),
            hat: wires(count, TABLE_COST_BITS),
            fade: wires(count, TABLE_COST_BITS),
            tolerance: wires(count, TABLE_COST_BITS),
            marks_out: Signal::default(),
            cost: wires(count, OWN_COST_BITS),
            marks: Delay::by(Self::LATENCY),
            ghost: GhostCost::new(exposures, lanes),
            exposure: (0..count).map(|j| Weight::new(j % exposures)).collect(),
        }
    }
}

impl Logic for Weights {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, ghost);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        self.ghost.reference.next = self.reference.val();
        for i in 0..self.radiance.len() {
            self.ghost.radiance[i].next = self.radiance[i].val();
        }
        for k in 0..self.exposure.len() {
            clock!(self, clock, exposure[k]);
            self.ghost.tolerance[k].next = self.tolerance[k].val();
            self.exposure[k].deghost.next = self.deghost.val();
            self.exposure[k].count.next = self.count.val();
            for n in self.offset.len()..(self.offset.len() + 1) {
                self.exposure[k].offset.next = self.offset[k % n].val();
            }
            self.exposure[k].shortest_offset.next = self.offset[0].val();
            self.exposure[k].clipped.next = self.clipped[k].val();
            self.exposure[k].hat.next = self.hat[k].val();
            self.exposure[k].fade.next = self.fade[k].val();
            self.exposure[k].ghost_cost.next = self.ghost.cost[k].val();
            self.cost[k].next = self.exposure[k].cost.val();
        }
    }
}

/// One exposure's part. `ghost_cost` comes that block's latency after the other inputs.
#[derive(LogicBlock)]
struct Weight {
    clock: Signal<In, Clock>,
    deghost: Wire<In>,
    count: Wire<In>,
    offset: Wire<In>,
    shortest_offset: Wire<In>,
    clipped: Signal<In, Bit>,
    hat: Wire<In>,
    fade: Wire<In>,
    ghost_cost: Wire<In>,
    cost: Wire<Out>,
    paper: Number,
    adaptive: Number,
    count_if_longest: Number,
    time_shift: Number,
    clipped_extra: Number,
    /// The shortest exposure has none to fall back on, and so never fades.
    fades: Constant<Bit>,
    zero_if_black: Number,
    zero_otherwise: Number,
    // From the settings.
    time_cost: Wire<Local>,
    most: Delay,
    is_longest: Delay<Bit>,
    // Clock 1.
    faded: Delay,
    was_clipped: Delay<Bit>,
    hat_cost: Delay,
    has_hat: Delay<Bit>,
    // Clock 2.
    late_faded: Delay,
    at_most: Delay<Bit>,
    // Clock 3 until the ghost cost comes.
    own_cost: Delay,
    adds_ghost: Delay<Bit>,
    total: Delay,
}

impl Weight {
    fn new(k: usize) -> Self {
        let adaptive_bits = TABLE_COST_BITS + 2;
        Self {
            clock: Signal::default(),
            deghost: Wire::new(2),
            count: Wire::new(COUNT_BITS),
            offset: Wire::new(STOPS_BITS),
            shortest_offset: Wire::new(STOPS_BITS),
            clipped: Signal::default(),
            hat: Wire::new(TABLE_COST_BITS),
            fade: Wire::new(TABLE_COST_BITS),
            ghost_cost: Wire::new(OWN_COST_BITS),
            cost: Wire::new(OWN_COST_BITS),
            paper: number(Deghost::Paper as u8),
            adaptive: number(Deghost::Adaptive as u8),
            count_if_longest: number(k + 1),
            time_shift: number(TIME_COST_SHIFT),
            clipped_extra: number(usize::from(CLIPPED_STEP) * (k + 1)),
            fades: Constant::new(k > 0),
            zero_if_black: number(ZERO_COST_BLACK),
            zero_otherwise: number(if k == 0 { ZERO_COST_SHORTEST } else { ZERO_COST_OTHER }),
            time_cost: Wire::new(STOPS_BITS - TIME_COST_SHIFT),
            most: Delay::register(adaptive_bits),
            is_longest: Delay::default(),
            faded: Delay::register(adaptive_bits),
            was_clipped: Delay::default(),
            hat_cost: Delay::new(OWN_COST_BITS, 2),
            has_hat: Delay::default(),
            late_faded: Delay::register(adaptive_bits),
            at_most: Delay::default(),
            own_cost: Delay::new(OWN_COST_BITS, GhostCost::LATENCY - 2),
            adds_ghost: Delay::by(GhostCost::LATENCY - 1),
            total: Delay::register(OWN_COST_BITS),
        }
    }
}

impl Logic for Weight {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, most, is_longest);

        self.time_cost.next = self.offset.val() >> self.time_shift.val();
        self.most.d.next =
            (self.shortest_offset.val() >> self.time_shift.val()) + self.clipped_extra.val();
        self.is_longest.d.next = self.count.val() == self.count_if_longest.val();

        clock!(self, clock, faded, was_clipped, hat_cost, has_hat);
        self.faded.d.next = self.time_cost.val();
        if self.fades.val() {
            self.faded.d.next = self.time_cost.val() + self.fade.val();
        }
        self.was_clipped.d.next = self.clipped.val();
        self.has_hat.d.next = self.hat.val().any();
        if self.hat.val().any() {
            self.hat_cost.d.next = self.hat.val();
        } else if self.is_longest.q.val() & !self.clipped.val() {
            self.hat_cost.d.next = self.zero_if_black.val();
        } else {
            self.hat_cost.d.next = self.zero_otherwise.val();
        }

        clock!(self, clock, late_faded, at_most, own_cost, adds_ghost, total);
        self.late_faded.d.next = self.faded.q.val();
        self.at_most.d.next = self.fades.val()
            & (self.was_clipped.q.val() | (self.faded.q.val() > self.most.q.val()));
        self.adds_ghost.d.next = self.has_hat.q.val() & (self.deghost.val() == self.paper.val());

        if self.deghost.val() != self.adaptive.val() {
            self.own_cost.d.next = self.hat_cost.q.val();
        } else if self.at_most.q.val() {
            self.own_cost.d.next = self.most.q.val();
        } else {
            self.own_cost.d.next = self.late_faded.q.val();
        }

        self.total.d.next = self.own_cost.q.val();
        if self.adds_ghost.q.val() {
            self.total.d.next = self.own_cost.q.val() + self.ghost_cost.val();
        }
        self.cost.next = self.total.q.val();
    }
}

//! From every exposure's codes to one log radiance.

use hdrcam_model::fixed::Tables;

use super::{Blend, COUNT_BITS, Disagreement, INDEX_BITS, Response, Shares, Weights};
use crate::prelude::*;
use crate::stream::{Coverage, Queue};

/// Wires the five stages of the merge together:
///
/// ```text
///             ┌─► disagreement ─────────┐
/// response ───┼─► weights ──► queue ────┴─► shares ─┐
///             └─► queue ────────────────────────────┴─► blend
/// ```
///
/// Ports are those of [`Response`] and [`Blend`], and with windows those of [`Coverage`].
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "they are those of the stages inside")]
pub struct Merge {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub deghost: Wire<In>,
    pub count: Wire<In>,
    pub reference: Wire<In>,
    pub offset: Vec<Wire<In>>,
    pub window_columns: Vec<Wire<In>>,
    pub window_rows: Vec<Wire<In>>,
    pub load_response: Signal<In, Bit>,
    pub load_weight: Signal<In, Bit>,
    pub load_code: Wire<In>,
    pub load_word: Wire<In>,
    pub marks_in: Signal<In, Marks>,
    pub code: Vec<Wire<In>>,
    pub touched: Vec<Signal<In, Bit>>,
    pub marks_out: Signal<Out, Marks>,
    pub merged: Vec<Wire<Out>>,
    pub dominant: Vec<Wire<Out>>,
    absent_cost: Number,
    reference_in_use: Delay,
    windows: Optional<Coverage>,
    absent: Vec<Delay<Bit>>,
    response: Response,
    disagreement: Disagreement,
    weights: Weights,
    costs: Queue,
    with_costs: Delay<Marks>,
    penalty: Vec<Delay>,
    shares: Shares,
    readings: Queue,
    with_readings: Delay<Marks>,
    share: Vec<Delay>,
    blend: Blend,
    late_dominant: Vec<Delay>,
}

// A cost must be in its queue before its penalty comes to fetch it.
const _: () = assert!(Weights::LATENCY < Disagreement::LATENCY);

impl Merge {
    const fn to_shares(count: usize) -> usize {
        Disagreement::LATENCY + Queue::LATENCY + Shares::latency(count)
    }

    /// Clocks from input to output, for up to `count` exposures, if no clock is idle.
    pub const fn latency(count: usize) -> usize {
        Response::LATENCY + Self::to_shares(count) + Queue::LATENCY + Blend::latency(count)
    }

    /// For a core of `shape` that powers up with `tables`.
    pub fn new(shape: Shape, tables: &Tables) -> Self {
        Self::build(shape, tables, false)
    }

    /// If it `has_windows`, an exposure has no weight outside its own, and disagrees with nothing.
    pub(crate) fn build(shape: Shape, tables: &Tables, has_windows: bool) -> Self {
        let Shape { exposures: count, lanes, .. } = shape;
        let (readings, pairs) = (count * lanes, (count - 1) * lanes);
        assert!(lanes == 1 || !has_windows, "windows need one lane");
        let windows = if has_windows { count } else { 0 };
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            deghost: Wire::new(2),
            count: Wire::new(COUNT_BITS),
            reference: Wire::new(INDEX_BITS),
            offset: wires(count, STOPS_BITS),
            window_columns: wires(windows, Coverage::SPAN_BITS),
            window_rows: wires(windows, Coverage::SPAN_BITS),
            load_response: Signal::default(),
            load_weight: Signal::default(),
            load_code: Wire::new(shape.bits),
            load_word: Wire::new(32),
            marks_in: Signal::default(),
            code: wires(3 * readings, shape.bits),
            touched: many(readings, Signal::default),
            marks_out: Signal::default(),
            merged: wires(3 * lanes, LOG_BITS),
            dominant: wires(lanes, INDEX_BITS),
            absent_cost: number(ABSENT_COST),
            reference_in_use: Delay::register(INDEX_BITS),
            windows: Optional(has_windows.then(|| Coverage::new(count, Response::LATENCY))),
            absent: many(windows, || Delay::by(Weights::LATENCY)),
            response: Response::new(shape, tables),
            disagreement: Disagreement::new(count, lanes),
            weights: Weights::new(count, lanes),
            costs: Queue::new(&vec![OWN_COST_BITS; readings], Disagreement::LATENCY),
            with_costs: Delay::by(Queue::LATENCY),
            penalty: many(pairs, || Delay::new(PENALTY_BITS, Queue::LATENCY)),
            shares: Shares::new(count, lanes),
            readings: Queue::new(
                &[LOG_BITS, LOG_BITS, LOG_BITS, 1].repeat(readings),
                Self::to_shares(count),
            ),
            with_readings: Delay::by(Queue::LATENCY),
            share: many(pairs, || Delay::new(SHARE_BITS, Queue::LATENCY)),
            blend: Blend::new(count, lanes),
            late_dominant: many(lanes, || {
                Delay::new(INDEX_BITS, Queue::LATENCY + Blend::latency(count))
            }),
        }
    }
}

impl Logic for Merge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, response, disagreement, weights, costs, with_costs, shares);
        clock!(self, clock, readings, with_readings, blend, reference_in_use);
        self.reference_in_use.d.next = self.reference.val();
        if self.reference.val() >= self.count.val() {
            self.reference_in_use.d.next = self.count.val() - 1;
        }

        self.response.load_response.next = self.load_response.val();
        self.response.load_weight.next = self.load_weight.val();
        self.response.load_code.next = self.load_code.val();
        self.response.load_word.next = self.load_word.val();
        self.response.marks_in.next = self.marks_in.val();

        self.disagreement.reset.next = self.reset.val();
        self.disagreement.deghost.next = self.deghost.val();
        self.disagreement.marks_in.next = self.response.marks_out.val();

        self.weights.deghost.next = self.deghost.val();
        self.weights.count.next = self.count.val();
        self.weights.reference.next = self.reference_in_use.q.val();
        self.weights.marks_in.next = self.response.marks_out.val();
        self.costs.reset.next = self.reset.val();
        self.costs.push.next = self.weights.marks_out.val().valid;
        self.costs.pop.next = self.disagreement.marks_out.val().valid;
        self.with_costs.d.next = self.disagreement.marks_out.val();

        self.shares.count.next = self.count.val();
        self.shares.reference.next = self.reference_in_use.q.val();
        self.shares.marks_in.next = self.with_costs.q.val();
        self.readings.reset.next = self.reset.val();
        self.readings.push.next = self.response.marks_out.val().valid;
        self.readings.pop.next = self.shares.marks_out.val().valid;
        self.with_readings.d.next = self.shares.marks_out.val();

        self.blend.deghost.next = self.deghost.val();
        self.blend.reference.next = self.reference_in_use.q.val();
        self.blend.marks_in.next = self.with_readings.q.val();
        self.marks_out.next = self.blend.marks_out.val();
        for lane in 0..self.dominant.len() {
            clock!(self, clock, late_dominant[lane]);
            self.late_dominant[lane].d.next = self.shares.dominant[lane].val();
            self.dominant[lane].next = self.late_dominant[lane].q.val();
        }

        for i in 0..self.code.len() {
            self.response.code[i].next = self.code[i].val();
            self.disagreement.radiance[i].next = self.response.radiance[i].val();
            self.disagreement.strictness[i].next = self.response.strictness[i].val();
            self.disagreement.headroom[i].next = self.response.headroom[i].val();
            self.weights.radiance[i].next = self.response.radiance[i].val();
        }
        for k in 0..self.offset.len() {
            self.response.offset[k].next = self.offset[k].val();
            self.weights.offset[k].next = self.offset[k].val();
        }
        for k in 0..self.touched.len() {
            self.response.touched[k].next = self.touched[k].val();
            self.weights.clipped[k].next = self.response.clipped[k].val();
            self.weights.hat[k].next = self.response.hat[k].val();
            self.weights.fade[k].next = self.response.fade[k].val();
            self.weights.tolerance[k].next = self.response.tolerance[k].val();
            self.costs.in_data[k].next = self.weights.cost[k].val();
            self.shares.cost[k].next = self.costs.out_data[k].val();
            for c in 0..3 {
                self.readings.in_data[4 * k + c].next = self.response.radiance[3 * k + c].val();
                self.blend.radiance[3 * k + c].next = self.readings.out_data[4 * k + c].val();
            }
            self.readings.in_data[4 * k + 3].next = bits::<64>(0) + self.response.clipped[k].val();
            self.blend.clipped[k].next = self.readings.out_data[4 * k + 3].val().any();
        }
        for _present in 0..self.windows.count() {
            clock!(self, clock, windows);
            self.windows.reset.next = self.reset.val();
            self.windows.marks.next = self.marks_in.val();
            for k in 0..self.absent.len() {
                clock!(self, clock, absent[k]);
                self.windows.columns[k].next = self.window_columns[k].val();
                self.windows.rows[k].next = self.window_rows[k].val();
                self.absent[k].d.next = self.windows.outside[k].val();
                if self.absent[k].q.val() {
                    self.costs.in_data[k].next = self.absent_cost.val();
                }
            }
            for i in 0..(3 * self.penalty.len()) {
                if self.windows.outside[i / 3].val() | self.windows.outside[i / 3 + 1].val() {
                    self.disagreement.strictness[i].next = 0.into();
                }
            }
        }
        for k in 0..self.penalty.len() {
            clock!(self, clock, penalty[k], share[k]);
            self.penalty[k].d.next = self.disagreement.penalty[k].val();
            self.shares.penalty[k].next = self.penalty[k].q.val();
            self.share[k].d.next = self.shares.share[k].val();
            self.blend.share[k].next = self.share[k].q.val();
        }
        for c in 0..self.merged.len() {
            self.merged[c].next = self.blend.merged[c].val();
        }
    }
}

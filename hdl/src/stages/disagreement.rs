//! The heart of the adaptive weights.

use hdrcam_model::Deghost;

use crate::prelude::*;
use crate::stream::{LineWindow, Taps};

/// The cost of a difference between each two neighbouring exposures that noise does not
/// explain, summed over three channels and seven pixels. Zero unless the weights are adaptive.
///
/// Latency: 16 clocks, if no clock is idle.
#[derive(LogicBlock)]
pub struct Disagreement {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Abandons the line.
    pub reset: Signal<In, Bit>,
    /// The `Deghost` in use.
    pub deghost: Wire<In>,
    /// Of the three that follow.
    pub marks_in: Signal<In, Marks>,
    /// For each channel.
    pub radiance: Vec<Wire<In>>,
    /// For each channel.
    pub strictness: Vec<Wire<In>>,
    /// For each channel.
    pub headroom: Vec<Wire<In>>,
    /// Of `penalty`.
    pub marks_out: Signal<Out, Marks>,
    /// Element `k` is between exposures `k` and `k + 1`.
    pub penalty: Vec<Wire<Out>>,
    adaptive: Number,
    enabled: Delay<Bit>,
    compared: Delay<Marks>,
    window: LineWindow,
    summed: Delay<Marks>,
    channel: Vec<Mismatch>,
    two_channels: Vec<Delay>,
    third_channel: Vec<Delay>,
    pixel: Vec<Delay>,
    line: Vec<Excess>,
}

const PIXEL_BITS: usize = DISAGREEMENT_BITS + 2;

impl Disagreement {
    /// The window wants its marks one clock before the sum of channels, which takes two.
    const TO_WINDOW: usize = Mismatch::LATENCY + 1;
    /// Clocks from input to output.
    pub const LATENCY: usize = Self::TO_WINDOW + LineWindow::latency(RADIUS) + Excess::LATENCY;

    /// For up to `count` exposures.
    pub fn new(count: usize) -> Self {
        let pairs = count - 1;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            deghost: Wire::new(2),
            marks_in: Signal::default(),
            radiance: wires(3 * count, LOG_BITS),
            strictness: wires(3 * count, STRICTNESS_BITS),
            headroom: wires(3 * count, HEADROOM_BITS),
            marks_out: Signal::default(),
            penalty: wires(pairs, PENALTY_BITS),
            adaptive: number(Deghost::Adaptive as u8),
            enabled: Delay::default(),
            compared: Delay::by(Self::TO_WINDOW),
            window: LineWindow::new(RADIUS),
            summed: Delay::by(Excess::LATENCY),
            channel: many(3 * pairs, Mismatch::new),
            two_channels: many(pairs, || Delay::register(DISAGREEMENT_BITS + 1)),
            third_channel: many(pairs, || Delay::register(DISAGREEMENT_BITS)),
            pixel: many(pairs, || Delay::register(PIXEL_BITS)),
            line: many(pairs, Excess::new),
        }
    }
}

impl Logic for Disagreement {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, compared, window, summed);
        self.enabled.d.next = self.deghost.val() == self.adaptive.val();
        self.compared.d.next = self.marks_in.val();
        self.window.reset.next = self.reset.val();
        self.window.marks_in.next = self.compared.q.val();
        self.summed.d.next = self.window.marks_out.val();
        self.marks_out.next = self.summed.q.val();
        for i in 0..self.channel.len() {
            clock!(self, clock, channel[i]);
            self.channel[i].shorter.next = self.radiance[i].val();
            self.channel[i].longer.next = self.radiance[i + 3].val();
            self.channel[i].strictness.next = self.strictness[i].val();
            self.channel[i].headroom.next = self.headroom[i + 3].val();
        }
        for k in 0..self.line.len() {
            clock!(self, clock, two_channels[k], third_channel[k], pixel[k], line[k]);
            self.two_channels[k].d.next =
                self.channel[3 * k].amount.val() + self.channel[3 * k + 1].amount.val();
            self.third_channel[k].d.next = self.channel[3 * k + 2].amount.val();
            self.pixel[k].d.next = self.two_channels[k].q.val() + self.third_channel[k].q.val();
            if !self.enabled.q.val() {
                self.pixel[k].d.next = 0.into();
            }
            self.line[k].pixel.next = self.pixel[k].q.val();
            self.line[k].shift.next = self.window.shift.val();
            self.line[k].in_line.next = self.window.in_line.val();
            self.penalty[k].next = self.line[k].penalty.val();
        }
    }
}

/// One channel's difference, against the shorter exposure's noise.
#[derive(LogicBlock)]
struct Mismatch {
    clock: Signal<In, Clock>,
    shorter: Wire<In>,
    longer: Wire<In>,
    strictness: Wire<In>,
    headroom: Wire<In>,
    amount: Wire<Out>,
    sign_bit: Number,
    all_ones: Number,
    difference: Delay,
    held_headroom: Delay,
    stops: Delay,
    limit: Delay,
    past_limit: Delay<Bit>,
    held_strictness: Delay,
    scaled: Multiplier,
    capped: Clamp,
}

impl Mismatch {
    const LATENCY: usize = 2 + Multiplier::LATENCY + Clamp::LATENCY;

    fn new() -> Self {
        let product_bits = LOG_BITS + STRICTNESS_BITS + 1;
        let shift = LOG_FRACTION + STRICTNESS_FRACTION - DISAGREEMENT_FRACTION;
        Self {
            clock: Signal::default(),
            shorter: Wire::new(LOG_BITS),
            longer: Wire::new(LOG_BITS),
            strictness: Wire::new(STRICTNESS_BITS),
            headroom: Wire::new(HEADROOM_BITS),
            amount: Wire::new(DISAGREEMENT_BITS),
            sign_bit: number(LOG_BITS),
            all_ones: number((1 << (LOG_BITS + 1)) - 1),
            difference: Delay::register(LOG_BITS + 1),
            held_headroom: Delay::register(HEADROOM_BITS),
            stops: Delay::register(LOG_BITS),
            limit: Delay::register(HEADROOM_BITS),
            past_limit: Delay::default(),
            held_strictness: Delay::new(STRICTNESS_BITS, 2),
            scaled: Multiplier::new(LOG_BITS + 1, STRICTNESS_BITS, product_bits),
            capped: Clamp::new(product_bits, shift, DISAGREEMENT_BITS, false),
        }
    }
}

impl Logic for Mismatch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, difference, held_headroom, stops, limit, past_limit);
        clock!(self, clock, held_strictness, scaled, capped);
        self.difference.d.next = self.longer.val() - self.shorter.val();
        self.held_headroom.d.next = self.headroom.val();
        self.held_strictness.d.next = self.strictness.val();

        // A longer exposure that reads too dark is blamed for no more than its headroom.
        self.limit.d.next = self.held_headroom.q.val();
        self.stops.d.next = self.difference.q.val();
        self.past_limit.d.next = false;
        if self.difference.q.val().get_bit(self.sign_bit.val().index()) {
            self.stops.d.next = !self.difference.q.val();
            self.past_limit.d.next =
                (self.difference.q.val() ^ self.all_ones.val()) > self.held_headroom.q.val();
        }

        self.scaled.a.next = self.stops.q.val();
        if self.past_limit.q.val() {
            self.scaled.a.next = self.limit.q.val();
        }
        self.scaled.b.next = self.held_strictness.q.val();
        self.capped.value.next = self.scaled.product.val();
        self.amount.next = self.capped.result.val();
    }
}

/// The sum along the line, less what noise alone would give.
#[derive(LogicBlock)]
struct Excess {
    clock: Signal<In, Clock>,
    pixel: Wire<In>,
    shift: Signal<In, Bit>,
    in_line: Wire<In>,
    penalty: Wire<Out>,
    tolerated: Number,
    taps: Taps,
    term: Vec<Delay>,
    pair: Vec<Delay>,
    centre: Delay,
    left: Delay,
    right: Delay,
    total: Delay,
    floor: Clamp,
}

// The adder tree below is laid out for these.
const _: () = assert!(RADIUS == 3 && CENTRE_WEIGHT == 4);

impl Excess {
    const LATENCY: usize = 4 + Clamp::LATENCY;

    fn new() -> Self {
        let shift = DISAGREEMENT_FRACTION - COST_FRACTION;
        let signed = PENALTY_BITS + shift + 1;
        Self {
            clock: Signal::default(),
            pixel: Wire::new(PIXEL_BITS),
            shift: Signal::default(),
            in_line: Wire::new(2 * RADIUS + 1),
            penalty: Wire::new(PENALTY_BITS),
            tolerated: number(TOLERATED),
            taps: Taps::new(RADIUS, PIXEL_BITS),
            term: many(2 * RADIUS + 1, || Delay::register(PIXEL_BITS)),
            pair: many(RADIUS, || Delay::register(PIXEL_BITS + 1)),
            centre: Delay::register(signed),
            left: Delay::register(PIXEL_BITS + 2),
            right: Delay::register(signed),
            total: Delay::register(signed),
            floor: Clamp::new(signed, shift, PENALTY_BITS, false),
        }
    }
}

impl Logic for Excess {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, taps, centre, left, right, total, floor);
        self.taps.shift.next = self.shift.val();
        self.taps.d.next = self.pixel.val();
        for i in 0..self.term.len() {
            clock!(self, clock, term[i]);
            self.term[i].d.next = 0.into();
            if self.in_line.val().get_bit(i) {
                self.term[i].d.next = self.taps.q[i].val();
            }
        }
        for i in 0..RADIUS {
            clock!(self, clock, pair[i]);
            self.pair[i].d.next = self.term[i].q.val() + self.term[6 - i].q.val();
        }
        self.centre.d.next = (self.term[3].q.val() << 2) - self.tolerated.val();
        self.left.d.next = self.pair[0].q.val() + self.pair[1].q.val();
        self.right.d.next = self.pair[2].q.val() + self.centre.q.val();
        self.total.d.next = self.left.q.val() + self.right.q.val();
        self.floor.value.next = self.total.q.val();
        self.penalty.next = self.floor.result.val();
    }
}

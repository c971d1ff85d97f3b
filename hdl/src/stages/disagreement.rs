//! The heart of the adaptive weights.

use hdrcam_model::Deghost;

use super::excess::{Excess, PIXEL_BITS};
use crate::prelude::*;
use crate::stream::LineWindow;

block! {
    /// The cost of a difference between each two neighbouring exposures that noise does not
    /// explain, summed over three channels and seven pixels. Zero unless the weights are adaptive.
    ///
    /// Latency: 16 clocks, if no clock is idle.
    pub struct Disagreement(count: usize, lanes: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Abandons the line.
        pub reset: Signal<In, Bit>,
        /// The `Deghost` in use.
        pub deghost: Wire<In> = Wire::new(2),
        /// Of the three that follow.
        pub marks_in: Signal<In, Marks>,
        /// For each channel.
        pub radiance: Vec<Wire<In>> = wires(3 * count * lanes, LOG_BITS),
        /// For each channel.
        pub strictness: Vec<Wire<In>> = wires(3 * count * lanes, STRICTNESS_BITS),
        /// For each channel.
        pub headroom: Vec<Wire<In>> = wires(3 * count * lanes, HEADROOM_BITS),
        /// Of `penalty`.
        pub marks_out: Signal<Out, Marks>,
        /// A lane's element `k` is between exposures `k` and `k + 1`.
        pub penalty: Vec<Wire<Out>> = wires((count - 1) * lanes, PENALTY_BITS),
        adaptive: Number = number(Deghost::Adaptive as u8),
        enabled: Delay<Bit>,
        compared: Delay<Marks> = Delay::by(Self::TO_WINDOW + padding(lanes)),
        window: LineWindow = LineWindow::new(RADIUS, lanes),
        summed: Delay<Marks> = Delay::by(Excess::LATENCY),
        channel: Vec<Mismatch> = many(3 * (count - 1) * lanes, Mismatch::new),
        two_channels: Vec<Delay> = registers((count - 1) * lanes, DISAGREEMENT_BITS + 1),
        third_channel: Vec<Delay> = registers((count - 1) * lanes, DISAGREEMENT_BITS),
        pixel: Vec<Delay> = many((count - 1) * lanes, || Delay::new(PIXEL_BITS, 1 + padding(lanes))),
        line: Excess = Excess::new(count - 1, lanes),
        _pairs: usize = count - 1,
    }
}

/// More lanes fill the window sooner, and the weights beside this stage are no faster.
fn padding(lanes: usize) -> usize {
    LineWindow::latency(RADIUS, 1) - LineWindow::latency(RADIUS, lanes)
}

impl Disagreement {
    /// The window wants its marks one clock before the sum of channels, which takes two.
    const TO_WINDOW: usize = Mismatch::LATENCY + 1;
    /// Clocks from input to output.
    pub const LATENCY: usize = Self::TO_WINDOW + LineWindow::latency(RADIUS, 1) + Excess::LATENCY;
}

impl Logic for Disagreement {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enabled, compared, window, summed, line);
        self.enabled.d.next = self.deghost.val() == self.adaptive.val();
        self.compared.d.next = self.marks_in.val();
        self.window.reset.next = self.reset.val();
        self.window.marks_in.next = self.compared.q.val();
        self.line.shift.next = self.window.shift.val();
        self.summed.d.next = self.window.marks_out.val();
        self.marks_out.next = self.summed.q.val();
        for pairs in self._pairs..(self._pairs + 1) {
            // Each lane has one exposure more than it has pairs.
            for i in 0..self.channel.len() {
                clock!(self, clock, channel[i]);
                self.channel[i].shorter.next = self.radiance[i + i / 3 / pairs * 3].val();
                self.channel[i].longer.next = self.radiance[i + i / 3 / pairs * 3 + 3].val();
                self.channel[i].strictness.next = self.strictness[i + i / 3 / pairs * 3].val();
                self.channel[i].headroom.next = self.headroom[i + i / 3 / pairs * 3 + 3].val();
            }
            for j in 0..self.penalty.len() {
                clock!(self, clock, two_channels[j], third_channel[j], pixel[j]);
                self.two_channels[j].d.next =
                    self.channel[3 * j].amount.val() + self.channel[3 * j + 1].amount.val();
                self.third_channel[j].d.next = self.channel[3 * j + 2].amount.val();
                self.pixel[j].d.next = self.two_channels[j].q.val() + self.third_channel[j].q.val();
                if !self.enabled.q.val() {
                    self.pixel[j].d.next = 0.into();
                }
                self.line.pixel[j].next = self.pixel[j].q.val();
                self.line.in_line[j].next = self.window.in_line[j / pairs].val();
                self.penalty[j].next = self.line.penalty[j].val();
            }
        }
    }
}

const PRODUCT_BITS: usize = LOG_BITS + STRICTNESS_BITS;
const PRODUCT_SHIFT: usize = LOG_FRACTION + STRICTNESS_FRACTION - DISAGREEMENT_FRACTION;

block! {
    /// One channel's difference, against the shorter exposure's noise.
    struct Mismatch() {
        clock: Signal<In, Clock>,
        shorter: Wire<In> = Wire::new(LOG_BITS),
        longer: Wire<In> = Wire::new(LOG_BITS),
        strictness: Wire<In> = Wire::new(STRICTNESS_BITS),
        headroom: Wire<In> = Wire::new(HEADROOM_BITS),
        amount: Wire<Out> = Wire::new(DISAGREEMENT_BITS),
        sign_bit: Number = number(LOG_BITS),
        product_shift: Number = number(PRODUCT_SHIFT),
        stops: Wire<Local> = Wire::new(LOG_BITS),
        /// The same where the longer exposure reads darker, which makes it small.
        shortfall: Wire<Local> = Wire::new(HEADROOM_BITS),
        difference: Delay = Delay::register(LOG_BITS + 1),
        held_headroom: Delay = Delay::register(HEADROOM_BITS),
        late_difference: Delay = Delay::register(LOG_BITS + 1),
        limit: Delay = Delay::register(HEADROOM_BITS),
        /// Where the difference is negative, so is this unless the headroom covers it.
        covered: Delay = Delay::register(LOG_BITS + 1),
        held_strictness: Delay = Delay::new(STRICTNESS_BITS, 2),
        scaled: Multiplier = Multiplier::new(LOG_BITS + 1, STRICTNESS_BITS, PRODUCT_BITS),
        capped: Ceiling = Ceiling::new(PRODUCT_BITS - PRODUCT_SHIFT, DISAGREEMENT_BITS),
    }
}

impl Mismatch {
    const LATENCY: usize = 2 + Multiplier::LATENCY + Ceiling::LATENCY;
}

impl Logic for Mismatch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, difference, held_headroom, late_difference, limit, covered);
        clock!(self, clock, held_strictness, scaled, capped);
        self.difference.d.next = self.longer.val() - self.shorter.val();
        self.held_headroom.d.next = self.headroom.val();
        self.held_strictness.d.next = self.strictness.val();

        self.late_difference.d.next = self.difference.q.val();
        self.limit.d.next = self.held_headroom.q.val();
        self.covered.d.next = self.difference.q.val() + self.held_headroom.q.val();

        // A longer exposure that reads too dark is blamed for no more than its headroom.
        self.shortfall.next = !self.late_difference.q.val();
        if self.covered.q.val().get_bit(self.sign_bit.val().index()) {
            self.shortfall.next = self.limit.q.val();
        }
        self.stops.next = self.late_difference.q.val();
        if self.late_difference.q.val().get_bit(self.sign_bit.val().index()) {
            self.stops.next = self.shortfall.val();
        }

        self.scaled.a.next = self.stops.val();
        self.scaled.b.next = self.held_strictness.q.val();
        self.capped.value.next = self.scaled.product.val() >> self.product_shift.val();
        self.amount.next = self.capped.result.val();
    }
}

//! Reinhard's global photographic operator (2002, eq. 4).

use crate::prelude::*;

/// Two's complement, for stops below twice white.
const DEPTH_BITS: usize = TONE_BITS + 1;

/// With Y the luminance, A the luminance that the key scales to 1, and B = A × white², divides
/// each channel by `(Y + A) × B / (Y + B)`, and leaves the log domain.
///
/// Latency: 11 clocks.
#[derive(LogicBlock)]
pub struct Tone {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The previous frame's mean log luminance.
    pub average: Wire<In>,
    /// The least average to follow.
    pub average_min: Wire<In>,
    /// The greatest.
    pub average_max: Wire<In>,
    /// Stops by which the key is below 1.
    pub key: Wire<In>,
    /// Stops by which the white point is above 1.
    pub white_point: Wire<In>,
    /// Of the two that follow.
    pub marks_in: Signal<In, Marks>,
    /// Red, green and blue log radiance.
    pub radiance: Vec<Wire<In>>,
    /// Log luminance.
    pub luminance: Wire<In>,
    /// Of `light`.
    pub marks_out: Signal<Out, Marks>,
    /// Linear red, green and blue.
    pub light: Vec<Wire<Out>>,
    one_stop: Number,
    marks: Delay<Marks>,
    // From the settings.
    raised: Delay,
    followed: Delay,
    a: Delay,
    b: Delay,
    twice_b: Delay,
    // For each pixel.
    y_plus_a: LogAdd,
    y_plus_b: LogAdd,
    ratio: Delay,
    twice_white: Delay,
    late_radiance: Vec<Delay>,
    depth: Vec<Delay>,
    linear: Lookup,
}

impl Tone {
    const TO_DIVISOR: usize = LogAdd::LATENCY + 2;
    /// Clocks from input to output.
    pub const LATENCY: usize = Self::TO_DIVISOR + 1 + Lookup::LATENCY;
}

impl Default for Tone {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            average: Wire::new(LOG_BITS),
            average_min: Wire::new(LOG_BITS),
            average_max: Wire::new(LOG_BITS),
            key: Wire::new(STOPS_BITS),
            white_point: Wire::new(STOPS_BITS),
            marks_in: Signal::default(),
            radiance: wires(3, LOG_BITS),
            luminance: Wire::new(LOG_BITS),
            marks_out: Signal::default(),
            light: wires(3, LINEAR_BITS),
            one_stop: number(1 << LOG_FRACTION),
            marks: Delay::by(Self::LATENCY),
            raised: Delay::register(LOG_BITS),
            followed: Delay::register(LOG_BITS),
            a: Delay::register(LOG_BITS + 1),
            b: Delay::register(TONE_BITS),
            twice_b: Delay::register(TONE_BITS),
            y_plus_a: LogAdd::new(&roms::ADD_RADIANCE, LOG_BITS + 1),
            y_plus_b: LogAdd::new(&roms::ADD_RADIANCE, TONE_BITS),
            ratio: Delay::register(TONE_BITS),
            twice_white: Delay::register(TONE_BITS),
            late_radiance: many(3, || Delay::new(LOG_BITS, Self::TO_DIVISOR)),
            depth: many(3, || Delay::register(DEPTH_BITS)),
            linear: Lookup::new(&roms::LINEAR, DEPTH_BITS, 3),
        }
    }
}

impl Logic for Tone {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, raised, followed, a, b, twice_b);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        self.raised.d.next = self.average.val();
        if self.average.val() < self.average_min.val() {
            self.raised.d.next = self.average_min.val();
        }
        self.followed.d.next = self.raised.q.val();
        if self.raised.q.val() > self.average_max.val() {
            self.followed.d.next = self.average_max.val();
        }
        self.a.d.next = self.followed.q.val() + self.key.val();
        self.b.d.next = self.a.q.val() + (self.white_point.val() << 1);
        self.twice_b.d.next = self.b.q.val() + self.one_stop.val();

        clock!(self, clock, y_plus_a, y_plus_b, ratio, twice_white, linear);
        self.y_plus_a.a.next = self.luminance.val();
        self.y_plus_a.b.next = self.a.q.val();
        self.y_plus_b.a.next = self.luminance.val();
        self.y_plus_b.b.next = self.b.q.val();
        self.ratio.d.next = self.y_plus_a.sum.val() - self.y_plus_b.sum.val();
        self.twice_white.d.next = self.ratio.q.val() + self.twice_b.q.val();
        for c in 0..3 {
            clock!(self, clock, late_radiance[c], depth[c]);
            self.late_radiance[c].d.next = self.radiance[c].val();
            self.depth[c].d.next = self.twice_white.q.val() - self.late_radiance[c].q.val();
            self.linear.argument[c].next = self.depth[c].q.val();
            self.light[c].next = self.linear.value[c].val();
        }
    }
}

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
    /// Each lane's log luminance.
    pub luminance: Vec<Wire<In>>,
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
    /// Y + A, and then Y + B.
    sums: LogAdd,
    ratio: Vec<Delay>,
    twice_white: Vec<Delay>,
    late_radiance: Vec<Delay>,
    depth: Vec<Delay>,
    linear: Lookup,
}

impl Tone {
    const TO_DIVISOR: usize = LogAdd::LATENCY + 2;
    /// Clocks from input to output.
    pub const LATENCY: usize = Self::TO_DIVISOR + 1 + Lookup::LATENCY;

    /// For `lanes` pixels a clock.
    pub fn new(lanes: usize) -> Self {
        Self {
            clock: Signal::default(),
            average: Wire::new(LOG_BITS),
            average_min: Wire::new(LOG_BITS),
            average_max: Wire::new(LOG_BITS),
            key: Wire::new(STOPS_BITS),
            white_point: Wire::new(STOPS_BITS),
            marks_in: Signal::default(),
            radiance: wires(3 * lanes, LOG_BITS),
            luminance: wires(lanes, LOG_BITS),
            marks_out: Signal::default(),
            light: wires(3 * lanes, LINEAR_BITS),
            one_stop: number(1 << LOG_FRACTION),
            marks: Delay::by(Self::LATENCY),
            raised: Delay::register(LOG_BITS),
            followed: Delay::register(LOG_BITS),
            a: Delay::register(LOG_BITS + 1),
            b: Delay::register(TONE_BITS),
            twice_b: Delay::register(TONE_BITS),
            sums: LogAdd::new(&roms::ADD_RADIANCE, TONE_BITS, 2 * lanes),
            ratio: registers(lanes, TONE_BITS),
            twice_white: registers(lanes, TONE_BITS),
            late_radiance: many(3 * lanes, || Delay::new(LOG_BITS, Self::TO_DIVISOR)),
            depth: registers(3 * lanes, DEPTH_BITS),
            linear: Lookup::new(&roms::LINEAR, DEPTH_BITS, 3 * lanes),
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

        clock!(self, clock, sums, linear);
        for lane in 0..self.luminance.len() {
            clock!(self, clock, ratio[lane], twice_white[lane]);
            self.sums.a[2 * lane].next = self.luminance[lane].val();
            self.sums.b[2 * lane].next = self.a.q.val();
            self.sums.a[2 * lane + 1].next = self.luminance[lane].val();
            self.sums.b[2 * lane + 1].next = self.b.q.val();
            self.ratio[lane].d.next =
                self.sums.sum[2 * lane].val() - self.sums.sum[2 * lane + 1].val();
            self.twice_white[lane].d.next = self.ratio[lane].q.val() + self.twice_b.q.val();
        }
        for i in 0..self.light.len() {
            clock!(self, clock, late_radiance[i], depth[i]);
            self.late_radiance[i].d.next = self.radiance[i].val();
            self.depth[i].d.next = self.twice_white[i / 3].q.val() - self.late_radiance[i].q.val();
            self.linear.argument[i].next = self.depth[i].q.val();
            self.light[i].next = self.linear.value[i].val();
        }
    }
}

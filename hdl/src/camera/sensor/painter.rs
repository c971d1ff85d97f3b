//! The test scene's picture.

use hdrcam_protocol::camera::sensor::BITS;

use crate::prelude::*;

pub const PLACE_BITS: usize = 10;
pub const TIME_BITS: usize = 23;
/// The low part of a time, which one multiplier takes.
const LOW_BITS: usize = 16;

block! {
    /// How far a place is from the diamond's middle, along one axis.
    ///
    /// Latency: 2 clocks.
    struct Distance() {
        clock: Signal<In, Clock>,
        place: Wire<In> = Wire::new(9),
        middle: Wire<In> = Wire::new(9),
        distance: Wire<Out> = Wire::new(8),
        past: Delay = Delay::register(9),
        folded: Delay = Delay::register(8),
    }
}

impl Logic for Distance {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, past, folded);
        self.past.d.next = self.place.val() - self.middle.val();
        self.folded.d.next = self.past.q.val();
        if (self.past.q.val() & 0x100).any() {
            self.folded.d.next = !self.past.q.val();
        }
        self.distance.next = self.folded.q.val();
    }
}

block! {
    /// Gives the sample at a place. `frame` and `ticks` stay still during a frame.
    pub struct Painter() {
        pub clock: Signal<In, Clock>,
        pub x: Wire<In> = Wire::new(PLACE_BITS),
        pub y: Wire<In> = Wire::new(PLACE_BITS),
        pub frame: Wire<In> = Wire::new(8),
        pub ticks: Wire<In> = Wire::new(TIME_BITS),
        pub sample: Wire<Out> = Wire::new(BITS),
        low_bits: Number = number(LOW_BITS),
        channel: Wire<Local> = Wire::new(2),
        row: Wire<Local> = Wire::new(3),
        reach: Wire<Local> = Wire::new(9),
        across: Distance = Distance::new(),
        down: Distance = Distance::new(),
        in_diamond: Delay<Bit>,
        wall_ramp: Delay = Delay::new(9, 3),
        wall_dimming: Delay = Delay::new(2, 3),
        ramp: Delay = Delay::register(9),
        dimming: Delay = Delay::register(2),
        low: Multiplier = Multiplier::new(8, LOW_BITS, LOW_BITS + 7),
        high: Multiplier = Multiplier::new(8, TIME_BITS - LOW_BITS, TIME_BITS - LOW_BITS + 7),
        stops: Delay = Delay::new(4, Multiplier::LATENCY + 1),
        /// Without the 8 bits that even the brightest place drops.
        exposure: Delay = Delay::register(TIME_BITS - 1),
        level: Delay = Delay::register(TIME_BITS - 1),
        clipped: Delay = Delay::register(BITS),
    }
}

impl Painter {
    pub const LATENCY: usize = 7 + Multiplier::LATENCY;
}

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, across, down, in_diamond, wall_ramp, wall_dimming, ramp, dimming);
        clock!(self, clock, low, high, stops, exposure, level, clipped);
        self.across.place.next = self.x.val();
        self.across.middle.next = self.frame.val() << 2;
        self.down.place.next = self.y.val();
        self.down.middle.next = self.frame.val() << 1;
        self.reach.next = self.across.distance.val() + self.down.distance.val();
        self.in_diamond.d.next = self.reach.val() < 40;

        self.wall_ramp.d.next = self.x.val();
        if (self.x.val() & 0x200).any() {
            self.wall_ramp.d.next = !self.x.val();
        }
        self.channel.next = (self.x.val() & 1) + (self.y.val() & 1);
        self.row.next = self.y.val() >> 6;
        self.wall_dimming.d.next = ((self.row.val() >> self.channel.val()) & 1) << 1;
        if !(self.x.val() & 0x3e).any() | !(self.y.val() & 0x3e).any() {
            self.wall_dimming.d.next = 3.into();
        }

        self.ramp.d.next = self.wall_ramp.q.val();
        self.dimming.d.next = self.wall_dimming.q.val();
        if self.in_diamond.q.val() {
            self.ramp.d.next = 352.into();
            self.dimming.d.next = 0.into();
        }
        self.low.a.next = (self.ramp.q.val() & 0x3f) | 0x40;
        self.low.b.next = self.ticks.val();
        self.high.a.next = (self.ramp.q.val() & 0x3f) | 0x40;
        self.high.b.next = self.ticks.val() >> self.low_bits.val();
        self.stops.d.next = ((self.ramp.q.val() >> 6) ^ 7) + self.dimming.q.val();
        self.exposure.d.next = (self.low.product.val() >> 8) + (self.high.product.val() << 8);
        self.level.d.next = self.exposure.q.val() >> self.stops.q.val();
        self.clipped.d.next = self.level.q.val();
        if (self.level.q.val() >> 10).any() {
            self.clipped.d.next = 0x3ff.into();
        }
        self.sample.next = self.clipped.q.val();
    }
}

//! Time, the counts that hardware keeps, and the status lights.

use hdrcam_protocol::camera::{CLOCK_HZ, Feature};

use super::features::Features;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::{Input, Output, REPLY_BITS, Tally};

const TALLIES: [(Input, Feature); 6] = [
    (Input::SkippedMilliseconds, Feature::Uptime),
    (Input::CaptureOverflows, Feature::CaptureOverflows),
    (Input::PacketsDamaged, Feature::PacketsDamaged),
    (Input::PacketsLost, Feature::PacketsLost),
    (Input::SerialErrors, Feature::SerialErrors),
    (Input::DisplayUnderflows, Feature::DisplayUnderflows),
];

/// Each light shows whether a feature has one of these bits set. The first and third blink.
const LIGHTS: [(Feature, u32); 4] = [
    (Feature::Uptime, 512),
    (Feature::SensorPresent, 1),
    (Feature::FramesMerged, 16),
    (Feature::Streaming, 1),
];

pub struct Clock {
    /// Clocks since reset, which wrap round.
    pub now: Cell,
    /// The high word and the low.
    pub timestamp: [Cell; 2],
    pub turn: Routine,
}

impl Clock {
    pub const MILLISECOND: u32 = CLOCK_HZ / 1000;

    pub fn new(p: &mut Assembler, features: &Features) -> Self {
        let [now, high, low, elapsed, millisecond_start, lights] = p.memory.cells();
        let turn = p.routine(|p, _| {
            p.set(elapsed, (Input::Clock - now) & ((1 << REPLY_BITS) - 1));
            p.set(now, now + elapsed);
            p.set(low, low + elapsed);
            p.when(low.below(elapsed), |p| p.increment(high));
            for (port, feature) in TALLIES {
                let ([seen], total) = (p.memory.cells(), features.get(feature));
                p.when(((port - seen) & ((1 << Tally::BITS) - 1)).is_set(), |p| {
                    p.set(elapsed, Expression::ACCUMULATOR);
                    p.set(seen, seen + elapsed);
                    p.set(total, total + elapsed);
                });
            }
            p.when((now - millisecond_start).at_least(Self::MILLISECOND), |p| {
                p.set(millisecond_start, millisecond_start + Self::MILLISECOND);
                features.count(p, Feature::Uptime);
                p.set(lights, 0);
                for (i, (feature, bits)) in LIGHTS.into_iter().enumerate() {
                    let is_lit = (features.get(feature) & bits).is_set();
                    p.when(is_lit, |p| p.set(lights, lights | (1 << i)));
                }
                p.set(Output::Status, lights);
            });
        });
        Self { now, timestamp: [high, low], turn }
    }
}

//! The log-average that frames are tone-mapped by, which follows the scene's by steps.

use hdrcam_model::Tone;
use hdrcam_model::fixed::format::{LOG_FRACTION, LOG_WHITE, STOPS_BITS, saturate};
use hdrcam_model::golden::INITIAL_AVERAGE;
use hdrcam_protocol::Register;
use hdrcam_protocol::camera::Feature;

use super::commit::{Commit, core};
use super::features::Features;
use super::lanes::Lanes;
use crate::camera::assembler::{Assembler, Routine, Value};

pub struct ToneScale {
    /// Gives the core the scale for the frames that have been chosen.
    pub apply: Routine,
    /// Moves toward the log-average that the core found in them.
    pub follow: Routine,
}

impl ToneScale {
    pub fn new(p: &mut Assembler, features: &Features, commit: &Commit, lanes: &Lanes) -> Self {
        let (average, used) = (p.memory.variables(&[INITIAL_AVERAGE.into()]), lanes.report.tone());
        let [step, halvings] = p.memory.cells();
        let floor = LOG_WHITE - saturate(-Tone::DARKEST_AVERAGE.log2(), LOG_FRACTION, STOPS_BITS);
        let apply = p.routine(|p, _| {
            p.set(used, average);
            p.raise(used, features.in_use(Feature::AverageMin));
            p.raise(used, lanes.offsets[1] + u32::from(floor));
            p.lower(used, features.in_use(Feature::AverageMax));
            p.set(core(Register::AverageMin), used);
            p.set(core(Register::AverageMax), used);
        });
        let follow = p.routine(|p, done| {
            p.set(average, core(Register::LogAverage));
            p.jump_if(commit.is_metered.is_zero(), done);
            let falls = || average.below(used);
            p.choose(falls(), |p| p.set(step, used - average), |p| p.set(step, average - used));
            let smoothing = features.in_use(Feature::Smoothing);
            p.for_each(halvings, smoothing, |p| p.set(step, (step + 1) >> 1));
            p.choose(falls(), |p| p.set(average, used - step), |p| p.set(average, used + step));
        });
        Self { apply, follow }
    }
}

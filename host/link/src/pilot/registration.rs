//! From the row and column counts to the frame store's positions.

use std::ops::Range;

use hdrcam_algorithms::registration::{
    Offset, Placement, Tracker, between_counts, thresholds_for_counts,
};
use hdrcam_model::camera::{Positions, Shift};
use hdrcam_model::golden::Window;
use hdrcam_model::golden::statistics::Statistics;
use hdrcam_protocol::camera::chunk::{Exposure, Exposures};
use hdrcam_protocol::camera::sensor::{BITS, SETS};
use hdrcam_protocol::camera::{Capacity, Feature};

use super::{Alignment, SHIFT_WAIT, Writes, write_all};
use crate::shutters::seconds;

/// The first frames were counted before any threshold of ours could act.
const WARM_UP: u32 = 3;

pub(super) struct Registration {
    alignment: Alignment,
    seen: u32,
    tracker: Tracker,
}

impl Registration {
    pub fn new(alignment: Alignment) -> Self {
        Self { alignment, seen: 0, tracker: Tracker::default() }
    }

    pub fn motion(&self) -> [Offset; 2] {
        [self.tracker.measured(), self.tracker.velocity()]
    }

    /// Gives where the exposures lie, if this frame is one to find that from.
    pub fn follow(
        &mut self,
        made: &Exposures,
        statistics: &Statistics,
        is_trial: bool,
        writes: &mut Writes,
    ) -> Option<Placement> {
        self.seen = self.seen.saturating_add(1);
        if self.seen == 1 {
            // Counts of different rows cannot be compared.
            write_all(writes, Feature::WindowHeight, [0; SETS]);
        }
        let (is_warm, is_measured) = (self.seen > WARM_UP, self.alignment == Alignment::Measured);
        if is_measured && is_warm && !is_trial {
            return None;
        }
        let times: Vec<_> = made.exposures.iter().map(|used| seconds(used.ticks)).collect();
        let thresholds = thresholds_for_counts(&statistics.exposures, &times, BITS);
        write_all(writes, Feature::Low, thresholds.iter().map(|pair| pair.low.into()));
        write_all(writes, Feature::High, thresholds.iter().map(|pair| pair.high.into()));
        if is_measured && self.seen == WARM_UP {
            write_all(writes, Feature::ShiftWait, [SHIFT_WAIT]);
        }
        let placement = is_warm.then(|| self.place(made, statistics))?;
        if self.alignment != Alignment::Watched {
            self.write_positions(made, &placement, writes);
        }
        Some(placement)
    }

    fn place(&mut self, made: &Exposures, statistics: &Statistics) -> Placement {
        let counted = &statistics.exposures;
        let (width, height) = (counted[0].columns.len(), counted[0].rows.len());
        let pair = |(k, two): (usize, &[Exposure])| {
            // The frames were counted as they were read, with the shifts that they had then.
            let [from, to] = [0, 1].map(|i| Shift { dx: two[i].shift.0, dy: two[i].shift.1 });
            let [a, b] = [from, to].map(|shift| shift.window(width, height));
            let within =
                Window { columns: common(a.columns, b.columns), rows: common(a.rows, b.rows) };
            let mut estimate = between_counts(&counted[k], &counted[k + 1], &within);
            estimate.offset[0] += f64::from(to.dx) - f64::from(from.dx);
            estimate.offset[1] += f64::from(to.dy) - f64::from(from.dy);
            estimate
        };
        let pairs: Vec<_> = made.exposures.windows(2).enumerate().map(pair).collect();
        let ages: Vec<_> = made.exposures.iter().map(|used| used.age).collect();
        self.tracker.place(made.frame, &ages, &pairs, made.reference as usize)
    }

    fn write_positions(&self, made: &Exposures, placement: &Placement, writes: &mut Writes) {
        let oldest = made.exposures.len() as i32 - 1;
        for (axis, feature) in [Feature::PositionX, Feature::PositionY].into_iter().enumerate() {
            let limits = feature.limits(Capacity::default());
            let position = |later: i32| {
                let age = (-later).clamp(0, oldest);
                let lane = made.exposures.iter().position(|used| used.age == age as u32);
                let known = lane.map_or(0.0, |lane| placement.offsets[lane][axis]);
                let position = known + f64::from(later + age) * self.tracker.velocity()[axis];
                (position.round() as i64).clamp(*limits.start(), *limits.end()) as u32
            };
            write_all(
                writes,
                feature,
                (-(Positions::BEHIND as i32)..=Positions::AHEAD as i32).map(position),
            );
        }
        write_all(writes, Feature::PositionFrame, [made.frame]);
    }
}

fn common(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    let end = a.end.min(b.end);
    a.start.max(b.start).min(end)..end
}

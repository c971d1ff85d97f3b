//! Partial re-exposure: each exposure reads only the rows where the next longer one nears white.

use std::ops::Range;

use hdrcam_algorithms::partial::CostModel;
use hdrcam_model::golden::statistics::Statistics;
use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::chunk::Exposures;
use hdrcam_protocol::camera::sensor::{LEAST_SIDE, LINES_PER_SECOND, READOUT_LINES, SETS};

use super::{Writes, write_all};
use crate::shutters::seconds;
use crate::{Camera, LinkError};

const SENSOR: CostModel = CostModel {
    frame: READOUT_LINES as f64 / LINES_PER_SECOND,
    row: 1.0 / LINES_PER_SECOND,
    least_rows: LEAST_SIDE,
    has_several_windows: false,
};
/// Rows around a bright one, for the debayer and for motion.
const MARGIN: usize = 6;
/// A window is made this much larger at each end, and kept until it is too small or has twice
/// that to spare.
const SLACK: usize = 4;

pub(super) struct Windows {
    /// Only green is counted, so this leaves a stop for the other colours.
    bright: u32,
    /// The rows that were last asked of each set. They are not known at first.
    asked: Option<[Range<usize>; SETS]>,
}

impl Windows {
    pub fn new(camera: &Camera) -> Result<Self, LinkError> {
        let [black, white] = camera.read([Feature::Black, Feature::White])?;
        Ok(Self { bright: white.saturating_sub(black) / 2, asked: None })
    }

    pub fn follow(&mut self, made: &Exposures, statistics: &Statistics, writes: &mut Writes) {
        let height = statistics.exposures[0].rows.len();
        let Some(asked) = &mut self.asked else {
            self.asked = Some(std::array::from_fn(|_| 0..height));
            write_all(writes, Feature::High, [self.bright; SETS]);
            return write_all(writes, Feature::WindowHeight, [0; SETS]);
        };
        let before = asked.clone();
        for (k, used) in made.exposures.iter().enumerate() {
            let needed = if k + 1 == made.exposures.len() {
                0..height
            } else {
                let rows = statistics.exposures[k + 1].rows.iter();
                let is_bad: Vec<_> = rows.map(|counts| counts.white > 0).collect();
                SENSOR.regions(&is_bad, MARGIN, seconds(used.ticks)).pop().unwrap_or(0..LEAST_SIDE)
            };
            let window = &mut asked[used.set as usize];
            let holds_it = window.start <= needed.start && needed.end <= window.end;
            if !holds_it || window.len() > needed.len() + 4 * SLACK {
                *window = needed.start.saturating_sub(SLACK) & !1
                    ..(needed.end + SLACK).next_multiple_of(2).min(height);
            }
        }
        if *asked != before {
            write_all(writes, Feature::WindowTop, asked.iter().map(|rows| rows.start as u32));
            write_all(writes, Feature::WindowHeight, asked.iter().map(|rows| rows.len() as u32));
        }
    }
}

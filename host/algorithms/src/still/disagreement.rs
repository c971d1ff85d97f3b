//! How far two exposures differ, against their noise. `docs/algorithm.md` gives each term's reason.

use hdrcam_model::curves::{CENTRE_WEIGHT, MOST_DISAGREEMENT, RADIUS, TOLERATED};

use super::readings::Row;
use crate::vector::{max, min};

/// Room to compare rows in.
pub(super) struct Comparer {
    /// Each pixel's disagreement, with zeros beyond the ends.
    padded: Vec<f32>,
    penalties: Vec<f32>,
}

impl Comparer {
    pub fn new(width: usize) -> Self {
        Self { padded: vec![0.0; width + 2 * RADIUS], penalties: vec![0.0; width] }
    }

    /// The disagreement around each pixel that noise cannot explain.
    #[inline(always)]
    pub fn penalties(&mut self, shorter: &Row, longer: &Row) -> &[f32] {
        let width = self.penalties.len();
        let own = &mut self.padded[RADIUS..][..width];
        own.fill(0.0);
        for c in 0..3 {
            let (ours, theirs) = (&shorter.log[c][..width], &longer.log[c][..width]);
            let (strictness, headroom) =
                (&shorter.strictness[c][..width], &longer.headroom[c][..width]);
            for x in 0..width {
                let stops = theirs[x] - ours[x];
                own[x] += min(
                    max(stops, min(headroom[x], -stops)) * strictness[x],
                    MOST_DISAGREEMENT as f32,
                );
            }
        }
        for (penalty, nearby) in self.penalties.iter_mut().zip(self.padded.windows(2 * RADIUS + 1))
        {
            let sum = nearby
                .iter()
                .fold((CENTRE_WEIGHT - 1.0) as f32 * nearby[RADIUS], |sum, own| sum + own);
            *penalty = max(sum - TOLERATED as f32, 0.0);
        }
        &self.penalties
    }
}

//! The rule that keeps a sequence from changing with every frame.

use super::{Limits, LogHistogram, coverage, plan};

/// Sequences are similar if their times differ by no more than this on average.
const SIMILAR: f64 = 0.2;
/// A static sequence outlasts this many rounds in a row that are against it.
const PATIENCE: u32 = 3;
/// Greedy choices that nearly tie can be far apart, so a new sequence must also cover this much
/// more, or have another shortest time.
const WORTHWHILE: f64 = 0.01;
/// Two of the histogram's bins, since noise moves its end by one.
const SAME_SHORTEST: f64 = 0.3;

/// Plans round after round, and changes the sequence only when the scene has changed.
#[derive(Clone, Debug)]
pub struct Planner {
    limits: Limits,
    shutters: Vec<f64>,
    /// Rounds in a row against the sequence. Past [`PATIENCE`], it is changing.
    against: u32,
}

impl Planner {
    /// Starts from `shutters`, ready to change them at once.
    pub fn new(shutters: &[f64], limits: Limits) -> Self {
        Self { limits, shutters: shutters.into(), against: PATIENCE + 1 }
    }

    /// The sequence to use.
    pub fn shutters(&self) -> &[f64] {
        &self.shutters
    }

    /// Whether the last round found the sequence good.
    pub fn is_settled(&self) -> bool {
        self.against == 0
    }

    /// Takes the histogram of a frame that was made with the sequence, and says whether the
    /// sequence has changed.
    pub fn round(&mut self, histogram: &LogHistogram) -> bool {
        let new = plan(histogram, &self.limits);
        if self.is_within_limits() && !self.is_outdone_by(&new, histogram) {
            self.against = 0;
            return false;
        }
        self.against = (self.against + 1).min(PATIENCE + 1);
        if self.against > PATIENCE {
            self.shutters = new;
        }
        self.against > PATIENCE
    }

    fn is_within_limits(&self) -> bool {
        let Limits { count, total, shortest, longest, step, .. } = self.limits;
        let slack = step * self.shutters.len() as f64;
        (1..=count).contains(&self.shutters.len())
            && self.shutters.iter().all(|time| (shortest - step..=longest + step).contains(time))
            && self.shutters.iter().sum::<f64>() <= total.max(shortest) + slack
    }

    fn is_outdone_by(&self, new: &[f64], histogram: &LogHistogram) -> bool {
        let old = &self.shutters;
        let distance = |a: f64, b: f64| a.max(b) / a.min(b) - 1.0;
        let nearest = |&time: &f64| old.iter().map(|&o| distance(time, o)).fold(f64::MAX, f64::min);
        let mean = new.iter().map(nearest).sum::<f64>() / new.len() as f64;
        let is_similar = new.len() == old.len() && mean <= SIMILAR;
        let gain = coverage(histogram, new) - coverage(histogram, old);
        distance(new[0], old[0]) > SAME_SHORTEST || (!is_similar && gain > WORTHWHILE)
    }
}

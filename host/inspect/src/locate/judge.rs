//! Picks the one guess that the parts bear out.

use rayon::prelude::*;

use super::constellation::{Guess, by_promise};
use super::evidence::{Evidence, Witness};
use crate::Map;
use crate::parts::{Component, Layout};

/// Guesses are weighed on a few parts, and the best of them on many.
const FEW_PARTS: usize = 32;
const MANY_PARTS: usize = 400;
const FINALISTS: usize = 24;
/// Guesses of a higher rank are only weighed if none of these is sure.
const LIKELY_RANK: usize = 100;
const LEAST_AGREEMENT: f64 = 0.68;
/// The merit at which chance is ruled out.
const SURE: f64 = 3.0;
/// Guesses that put no part further apart are the same.
const SAME_PLACE_MM: f64 = 2.0;
/// A rival with this share of the best's significance cannot be told from it.
const CLOSE: f64 = 0.85;

#[derive(Clone)]
pub(super) struct Weighed {
    pub guess: Guess,
    /// From CAD to standing coordinates.
    pub map: Map,
    pub evidence: Evidence,
}

impl Weighed {
    /// The evidence's significance, less what the luckiest of so many guesses would have.
    fn merit(&self) -> f64 {
        self.evidence.significance() - (2.0 * (self.guess.rank as f64).ln()).sqrt()
    }

    pub fn is_sure(&self) -> bool {
        self.merit() >= SURE && self.evidence.agreement >= LEAST_AGREEMENT
    }
}

/// Why no guess is chosen.
pub(super) enum Doubt {
    NoGuess,
    Unconvincing(Box<Weighed>),
    Rival { apart_mm: f64 },
}

pub(super) struct Judge<'a> {
    pub witness: &'a Witness<'a>,
    pub layout: &'a Layout,
    /// Those that are mounted; at least one.
    pub parts: &'a [&'a Component],
    pub is_metric: bool,
}

impl Judge<'_> {
    pub fn choose(&self, guesses: Vec<Guess>) -> Result<Weighed, Doubt> {
        let mut finalists = self.finalists(guesses.iter().filter(|one| one.rank <= LIKELY_RANK));
        if !finalists.iter().any(Weighed::is_sure) {
            finalists = self.finalists(guesses.iter());
        }
        let convincing: Vec<_> = finalists.iter().filter(|one| self.is_convincing(one)).collect();
        let Some(&best) = convincing.first() else {
            let fullest = finalists.into_iter().rev().max_by_key(|one| one.guess.found);
            return Err(fullest.map_or(Doubt::NoGuess, |one| Doubt::Unconvincing(one.into())));
        };

        let (corners, back) = (self.layout.bounds().corners(), best.map.inverse());
        let distance = |other: &Weighed| {
            corners.map(|at| (back * other.map).miss(&(at, at))).into_iter().fold(0.0, f64::max)
        };
        let (same, rivals): (Vec<_>, Vec<_>) =
            convincing.into_iter().partition(|one| distance(one) < SAME_PLACE_MM);
        let chosen = same.into_iter().min_by(|a, b| by_promise(&a.guess, &b.guess)).unwrap_or(best);
        let is_close = |rival: &&Weighed| {
            rival.guess.found >= chosen.guess.found
                && rival.evidence.significance() >= CLOSE * best.evidence.significance()
        };
        match rivals.into_iter().find(is_close) {
            Some(rival) => Err(Doubt::Rival { apart_mm: distance(rival) }),
            None => Ok(chosen.clone()),
        }
    }

    /// A board of few parts cannot give much evidence, and is asked for less. A rig's scale is
    /// evidence too.
    fn is_convincing(&self, one: &Weighed) -> bool {
        let needed =
            0.4 * (self.parts.len() as f64).sqrt() + if self.is_metric { 0.0 } else { 1.2 };
        one.merit() >= needed.min(SURE) && one.evidence.agreement >= LEAST_AGREEMENT
    }

    /// Best first.
    fn finalists<'g>(&self, guesses: impl Iterator<Item = &'g Guess>) -> Vec<Weighed> {
        let first_round = self.weigh(guesses.collect(), FEW_PARTS);
        self.weigh(first_round.iter().take(FINALISTS).map(|one| &one.guess).collect(), MANY_PARTS)
    }

    fn weigh(&self, guesses: Vec<&Guess>, most: usize) -> Vec<Weighed> {
        let some = self.parts.iter().copied().step_by(self.parts.len().div_ceil(most));
        let weighed = |guess: &Guess| {
            let map = guess.map(self.layout, self.is_metric)?;
            Some(Weighed {
                guess: guess.clone(),
                map,
                evidence: self.witness.weigh(some.clone(), &map),
            })
        };
        let mut all: Vec<_> = guesses.into_par_iter().filter_map(weighed).collect();
        all.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
        all
    }
}

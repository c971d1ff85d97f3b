//! Finds from the pixels which time of a repeating sequence each frame was given.
//!
//! A frame usually has the time after the last one's. Where frames were dropped or repeated, the
//! steps in brightness stay out of turn from there on, whereas a change of light spoils only one
//! step. So each frame waits for a few more, and takes the place that explains them all best.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use hdrcam_model::{Exposure, Recipe, Shutter};

use crate::calibration::Profile;

/// A frame waits for one turn of the times and this many frames more.
const FORESIGHT: usize = 4;
/// A step in brightness is expected within so many stops, and this part of its size.
const SCATTER: (f64, f64) = (0.15, 0.2);
/// The cost of a step that does not fit at all. It is more than a slip's and less than two
/// slips', so that a switched lamp is not taken for a slip and its undoing.
const MISFIT: f64 = 4.0;
/// The cost of a frame that does not follow the one before it.
const SLIP: f64 = 2.5;
/// The cost of a first frame that does not have the first time.
const LATE_START: f64 = 1.0;
/// The cost of times that come in the opposite order.
const REVERSED: f64 = 3.0;
/// Where a step is too large to measure, the last frame of each place has this much of a say.
const LIKENESS: f64 = 0.25;
/// An unknown response stretches or shrinks every step alike, by about one of these.
const STRETCHES: [f64; 9] = [1.0, 0.8, 1.25, 0.63, 1.6, 0.5, 2.0, 0.4, 2.5];
/// The part of a reading's past cost that is left after a frame.
const MEMORY: f64 = 0.9;
/// Frames show no sequence until a step is this part of the largest that the times make.
const LEAST_VARIATION: f64 = 0.2;

/// A frame whose time has been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timed {
    /// With the time that its pixels show.
    pub exposure: Exposure,
    /// Its place in the turn of times, if it has one.
    pub place: Option<usize>,
    /// The time that was due, if it has another.
    pub instead_of: Option<Shutter>,
    /// The times come in the opposite order to the turn's.
    pub is_reversed: bool,
    /// Its brightness does not follow from that of the frame before it.
    pub is_doubtful: bool,
}

/// Follows one recording through its turn of exposure times.
#[derive(Clone, Debug)]
pub struct Cadence {
    turn: Vec<Shutter>,
    repeats: bool,
    recipe: Recipe,
    /// Oldest first.
    waiting: VecDeque<Waiting>,
    newest: Option<Profile>,
    has_varied: bool,
    /// The place and the time of the frame that was last given out.
    last: Option<(usize, Shutter)>,
    /// The last frame that was given each place.
    known: Vec<Option<Profile>>,
    /// The first takes the times as they are said.
    readings: Vec<Reading>,
}

#[derive(Clone, Debug)]
struct Waiting {
    exposure: Exposure,
    profile: Profile,
    /// The stops by which it is brighter than the frame before it.
    step: RangeInclusive<f64>,
}

/// One way in which the whole recording may differ from what is said of it.
#[derive(Clone, Copy, Debug)]
struct Reading {
    stretch: f64,
    is_reversed: bool,
    /// How badly it has fitted of late.
    past_cost: f64,
}

impl Reading {
    fn after(&self, place: usize, turn: &[Shutter]) -> usize {
        (place + if self.is_reversed { turn.len() - 1 } else { 1 }) % turn.len()
    }

    /// The cost of going between two places with this `step` in brightness.
    fn cost(&self, [from, to]: [usize; 2], step: &RangeInclusive<f64>, turn: &[Shutter]) -> f64 {
        let slip = if to == self.after(from, turn) { 0.0 } else { SLIP };
        slip + misfit(step, self.stretch * stops(turn[from], turn[to]))
    }

    fn cost_so_far(&self) -> f64 {
        self.past_cost + self.stretch.log2().abs() + if self.is_reversed { REVERSED } else { 0.0 }
    }
}

impl Cadence {
    /// For frames that begin with the times of `turn`. Unless that `repeats`, each frame keeps the
    /// time that it comes with. `recipe` says what the codes mean.
    ///
    /// # Panics
    /// If `turn` is empty.
    pub fn new(turn: &[Shutter], repeats: bool, recipe: &Recipe) -> Self {
        assert!(!turn.is_empty(), "a turn has at least one time");
        let readings =
            |is_reversed| STRETCHES.map(|stretch| Reading { stretch, is_reversed, past_cost: 0.0 });
        Self {
            turn: turn.into(),
            repeats,
            recipe: recipe.clone(),
            waiting: VecDeque::new(),
            newest: None,
            has_varied: false,
            last: None,
            known: vec![None; turn.len()],
            readings: [false, true].map(readings).concat(),
        }
    }

    /// Takes the next frame, and gives an earlier one once enough have followed that.
    pub fn push(&mut self, exposure: Exposure) -> Option<Timed> {
        let profile = Profile::new(&exposure.frame, &self.recipe);
        let step = self.newest.replace(profile.clone()).map(|before| before.stops_to(&profile));
        let step = step.unwrap_or(f64::NEG_INFINITY..=f64::INFINITY);
        let widest = self.turn.iter().flat_map(|&a| self.turn.iter().map(move |&b| stops(a, b)));
        self.has_varied |= distance(&step, 0.0) > LEAST_VARIATION * widest.fold(0.0, f64::max);
        self.waiting.push_back(Waiting { exposure, profile, step });
        (!self.repeats || self.waiting.len() > self.turn.len() + FORESIGHT).then(|| self.pop())?
    }

    /// Gives the oldest frame that still waits, for when the recording has ended.
    pub fn pop(&mut self) -> Option<Timed> {
        let is_searched = self.repeats && self.has_varied && !self.waiting.is_empty();
        let (found, reading) = is_searched.then(|| self.likeliest()).unzip();
        let reading = reading.unwrap_or(self.readings[0]);
        let due = self.due(&reading);
        let Waiting { mut exposure, profile, step } = self.waiting.pop_front()?;
        let place = if self.repeats {
            exposure.shutter = self.turn[found.unwrap_or(due)];
            found.or(Some(due))
        } else {
            [due].into_iter().chain(0..self.turn.len()).find(|&k| self.turn[k] == exposure.shutter)
        };
        let own = place.unwrap_or(due);
        let (from, before) = self.last.replace((own, exposure.shutter)).unzip();
        for reading in &mut self.readings {
            let cost = from.map_or(0.0, |from| reading.cost([from, own], &step, &self.turn));
            reading.past_cost = MEMORY * reading.past_cost + cost;
        }
        self.known[own] = Some(profile);
        let said = before.map_or(0.0, |before| stops(before, exposure.shutter));
        Some(Timed {
            place,
            instead_of: Some(self.turn[due]).filter(|&due| self.repeats && due != exposure.shutter),
            is_reversed: reading.is_reversed,
            is_doubtful: misfit(&step, reading.stretch * said) >= MISFIT,
            exposure,
        })
    }

    fn due(&self, reading: &Reading) -> usize {
        self.last.map_or(0, |(last, _)| reading.after(last, &self.turn))
    }

    /// The oldest waiting frame's place and the reading, on the cheapest way through all that wait.
    fn likeliest(&self) -> (usize, Reading) {
        let (turn, count) = (&self.turn[..], self.turn.len());
        let unlikeness = Vec::from_iter(self.waiting.iter().map(|frame| self.unlikeness(frame)));
        let mut best = (f64::INFINITY, 0, self.readings[0]);
        for reading in &self.readings {
            // The least cost of a frame and of those after it, for each place that it may have.
            let mut ahead = unlikeness[unlikeness.len() - 1].clone();
            for (next, own) in self.waiting.iter().skip(1).zip(&unlikeness).rev() {
                let onward = |from: usize| {
                    let ways =
                        (0..count).map(|to| reading.cost([from, to], &next.step, turn) + ahead[to]);
                    own[from] + ways.fold(f64::INFINITY, f64::min)
                };
                ahead = (0..count).map(onward).collect();
            }
            let due = self.due(reading);
            for place in (due..count).chain(0..due) {
                let entry = match self.last {
                    Some((last, _)) => reading.cost([last, place], &self.waiting[0].step, turn),
                    None if place == due => 0.0,
                    None => LATE_START,
                };
                let cost = reading.cost_so_far() + entry + ahead[place];
                best = if cost < best.0 { (cost, place, *reading) } else { best };
            }
        }
        (best.1, best.2)
    }

    /// The cost of each place for a frame, by how unlike that place's last frame it is.
    fn unlikeness(&self, frame: &Waiting) -> Vec<f64> {
        let is_measured = frame.step.start() == frame.step.end();
        let cost = |known: &Option<Profile>| match known {
            Some(known) if !is_measured => LIKENESS * misfit(&known.stops_to(&frame.profile), 0.0),
            _ => 0.0,
        };
        self.known.iter().map(cost).collect()
    }
}

fn stops(from: Shutter, to: Shutter) -> f64 {
    (to.seconds() / from.seconds()).log2()
}

fn distance(step: &RangeInclusive<f64>, expected: f64) -> f64 {
    (step.start() - expected).max(expected - step.end()).max(0.0)
}

fn misfit(step: &RangeInclusive<f64>, expected: f64) -> f64 {
    (distance(step, expected) / (SCATTER.0 + SCATTER.1 * expected.abs())).powi(2).min(MISFIT)
}

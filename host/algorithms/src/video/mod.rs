//! HDR video from a recorded sequence of alternating exposures: as in the camera, one HDR frame
//! for each frame, from the last few.

mod cadence;

use std::cmp::Reverse;
use std::collections::VecDeque;

use hdrcam_model::fixed::Job;
use hdrcam_model::fixed::format::LOG_FRACTION;
use hdrcam_model::golden::{CoreOutput, INITIAL_AVERAGE};
use hdrcam_model::{Bracket, BracketError, Exposure, Recipe};

use crate::registration::{Placement, Tracker, between_images, undo_shifts};
pub use cadence::{Cadence, Timed};

/// A frame whose log-average is further than this from the one before is tone-mapped again.
const TONE_JUMP: u16 = 1 << (LOG_FRACTION - 1);

/// How frames make brackets.
#[derive(Clone, Debug)]
pub struct Options {
    /// The frames in each.
    pub count: usize,
    /// How many low bits of a sample are used.
    pub bits: u32,
    /// It has been checked for that count.
    pub recipe: Recipe,
    /// The newest frame is the reference, and not the recipe's.
    pub follows_newest: bool,
    /// The frames are registered.
    pub aligns: bool,
}

/// What one HDR frame is made of.
#[derive(Clone, Debug)]
pub struct Take {
    /// Its exposures, registered.
    pub bracket: Bracket,
    /// With its own reference.
    pub recipe: Recipe,
    /// Where they lay, if that was looked for.
    pub placement: Option<Placement>,
}

impl Take {
    /// The same, with the motion within the picture undone too.
    pub fn followed(self) -> Self {
        Self { bracket: crate::flow::follow(self.bracket, &self.recipe).bracket, ..self }
    }
}

/// Holds the last frames of a sequence.
#[derive(Clone, Debug)]
pub struct Sequence {
    options: Options,
    /// Newest first.
    frames: VecDeque<Exposure>,
    /// Each one's place in the turn of times, if that is known.
    places: VecDeque<Option<usize>>,
    number: u32,
    tracker: Tracker,
}

impl Sequence {
    /// One with no frames yet.
    pub fn new(options: Options) -> Self {
        Self {
            options,
            frames: VecDeque::new(),
            places: VecDeque::new(),
            number: 0,
            tracker: Tracker::default(),
        }
    }

    /// Takes the next frame, and gives a bracket once there are enough.
    pub fn push(&mut self, exposure: Exposure) -> Result<Option<Take>, BracketError> {
        self.push_at(exposure, None)
    }

    /// The same for a frame with a [`place`](Timed::place) in the turn of times. It takes over
    /// from a held frame of that place, so that a dropped frame leaves no bracket without its time.
    pub fn push_at(
        &mut self,
        exposure: Exposure,
        place: Option<usize>,
    ) -> Result<Option<Take>, BracketError> {
        let Options { count, bits, follows_newest, aligns, .. } = self.options;
        exposure.check_against(self.frames.front().unwrap_or(&exposure), bits)?;
        let same = self.places.iter().position(|&own| own.is_some() && own == place);
        self.frames.remove(same.unwrap_or(count - 1));
        self.places.remove(same.unwrap_or(count - 1));
        self.frames.push_front(exposure);
        self.places.push_front(place);
        self.number = self.number.wrapping_add(1);
        if self.frames.len() < count {
            return Ok(None);
        }

        let mut ages: Vec<_> = (0..count as u32).collect();
        ages.sort_by_key(|&age| {
            (self.frames[age as usize].shutter.seconds().to_bits(), Reverse(age))
        });
        let lanes: Vec<_> = ages.iter().map(|&age| &self.frames[age as usize]).collect();
        let mut recipe = self.options.recipe.clone();
        if follows_newest {
            recipe.reference = ages.iter().take_while(|&&age| age != 0).count();
        }
        let placement = aligns.then(|| {
            let pairs: Vec<_> =
                lanes.windows(2).map(|two| between_images(two[0], two[1], &recipe)).collect();
            self.tracker.place(self.number, &ages, &pairs, recipe.reference)
        });
        let offsets =
            placement.as_ref().map_or(vec![[0.0; 2]; count], |found| found.offsets.clone());
        let bracket = Bracket::new(undo_shifts(&lanes, &offsets, &recipe), bits)?;
        Ok(Some(Take { bracket, recipe, placement }))
    }
}

/// The core tone-maps a frame by a log-average that it is given. This gives it the last frame's,
/// or the frame's own where the light has jumped, which a recording has time for.
#[derive(Clone, Copy, Debug, Default)]
pub struct ToneFollower(Option<u16>);

impl ToneFollower {
    /// Has `core` run `job` once or twice.
    pub fn run<E>(
        &mut self,
        job: &mut Job,
        mut core: impl FnMut(&Job) -> Result<CoreOutput, E>,
    ) -> Result<CoreOutput, E> {
        let darkest = job.settings.average_min;
        let mut run = |average: u16| {
            (job.settings.average_min, job.settings.average_max) = (average, average);
            core(job)
        };
        let output = run(self.0.unwrap_or(INITIAL_AVERAGE))?;
        let own = output.statistics.radiance.log_average.max(darkest);
        match self.0.replace(own) {
            Some(used) if used.abs_diff(own) <= TONE_JUMP => Ok(output),
            _ => run(own),
        }
    }
}

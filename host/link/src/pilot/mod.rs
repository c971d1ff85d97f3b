//! The closed loop: from each frame's statistics to the writes that shape the next frames.

mod planning;
mod registration;
mod windows;

use std::fmt::{self, Display};

use hdrcam_algorithms::registration::Offset;
use hdrcam_model::golden::statistics::Statistics;
use hdrcam_protocol::camera::chunk::Exposures;
use hdrcam_protocol::camera::{CLOCK_HZ, Feature};

use crate::{Camera, Control, Frame, LinkError};
pub use planning::{Planning, Round};
use registration::Registration;
use windows::Windows;

/// How long a merge waits for its shifts: time for a host that is writing a frame to a file.
const SHIFT_WAIT: u32 = CLOCK_HZ / 20;

/// Where the frame store's shifts come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alignment {
    /// `ShiftX` and `ShiftY`, as they are set.
    #[default]
    None,
    /// The same, but the motion is measured, for [`Findings::motion`].
    Watched,
    /// The motion so far. It costs the camera nothing, and misses a hand's tremor.
    Predicted,
    /// A trial of each frame, which then goes through the core again.
    Measured,
}

/// What the loop looks after. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PilotOptions {
    /// The shutters.
    pub plans: bool,
    /// The shifts.
    pub alignment: Alignment,
    /// The rows that the shorter exposures read. It takes the counts that shifts are found by.
    pub is_partial: bool,
}

impl PilotOptions {
    pub(crate) fn check(self) -> Result<(), LinkError> {
        let conflicts = self.is_partial && self.alignment != Alignment::None;
        if conflicts { Err(LinkError::PartialAndAligned) } else { Ok(()) }
    }
}

/// Why the loop kept its last good values for a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Held {
    /// The frame came without them, or they make no sense.
    NoStatistics,
    /// No shutter that the sensor can do measures it.
    NoLight,
    /// Its exposures could not be matched.
    NoMatch,
}

impl Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NoStatistics => "the statistics are lost; keeping the shutters and the shifts",
            Self::NoLight => {
                "the scene is too dark or too bright for the sensor; keeping the shutters"
            }
            Self::NoMatch => "the exposures cannot be matched; keeping the camera's last motion",
        })
    }
}

/// What the loop found in a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Findings {
    /// How well its shutters cover its histogram, from 0 to 1.
    pub coverage: Option<f64>,
    /// How sure the match of its exposures is, from 0 to 1.
    pub confidence: Option<f64>,
    /// The camera's motion since the frame before, as measured and as filtered.
    pub motion: Option<[Offset; 2]>,
    /// Why it could not be followed.
    pub held: Option<Held>,
}

/// Addresses and words, which one command writes between two frames.
type Writes = Vec<[u32; 2]>;

fn write_all(writes: &mut Writes, feature: Feature, words: impl IntoIterator<Item = u32>) {
    writes.extend(words.into_iter().enumerate().map(|(i, word)| [feature.address(i), word]));
}

/// The loop's state. A [`Recorder`](crate::Recorder) runs one on its stream.
pub struct Pilot {
    planning: Option<Planning>,
    registration: Option<Registration>,
    windows: Option<Windows>,
    /// What puts back all but the shutters.
    restore: Writes,
    /// What the trial of the frame to come showed.
    tried: Findings,
}

impl Pilot {
    /// Reads what it needs of the camera, and writes nothing.
    pub fn new(camera: &Camera, options: PilotOptions) -> Result<Self, LinkError> {
        let PilotOptions { plans, alignment, is_partial } = options;
        let aligns = alignment != Alignment::None;
        options.check()?;
        let mut restore = Writes::new();
        let kept = [
            (aligns || is_partial, &[Feature::Low, Feature::High][..]),
            (aligns || is_partial, &[Feature::WindowTop, Feature::WindowHeight]),
            (aligns, &[Feature::ShiftWait]),
        ];
        for &feature in kept.iter().filter(|kept| kept.0).flat_map(|kept| kept.1) {
            write_all(&mut restore, feature, camera.words(feature)?);
        }
        Ok(Self {
            planning: plans.then(|| Planning::new(camera)).transpose()?,
            registration: aligns.then(|| Registration::new(alignment)),
            windows: is_partial.then(|| Windows::new(camera)).transpose()?,
            restore,
            tried: Findings::default(),
        })
    }

    /// Takes a frame or a trial, and gives what to write for it.
    pub fn decide(&mut self, frame: &Frame) -> (Findings, Vec<[u32; 2]>) {
        let mut writes = Writes::new();
        let findings = match (frame.exposures(), frame.statistics()) {
            (Some(made), Some(statistics)) if is_sound(made, &statistics) => {
                self.follow(frame, made, &statistics, &mut writes)
            }
            _ => Findings { held: Some(Held::NoStatistics), ..Findings::default() },
        };
        self.tried = if frame.is_trial() { findings } else { Findings::default() };
        (findings, writes)
    }

    /// The same, and writes it.
    pub fn steer(&mut self, control: &Control, frame: &Frame) -> Result<Findings, LinkError> {
        let (findings, writes) = self.decide(frame);
        control.channel().write(&writes).map(|()| findings)
    }

    /// Puts back the thresholds and the windows, and ends the trials. The shutters stay.
    pub fn finish(self, control: &Control) -> Result<(), LinkError> {
        control.channel().write(&self.restore)
    }

    fn follow(
        &mut self,
        frame: &Frame,
        made: &Exposures,
        statistics: &Statistics,
        writes: &mut Writes,
    ) -> Findings {
        let mut findings = self.tried;
        if let Some(registration) = &mut self.registration
            && let Some(placement) = registration.follow(made, statistics, frame.is_trial(), writes)
        {
            findings.confidence = Some(placement.confidence);
            findings.motion = Some(registration.motion());
            findings.held = placement.is_held.then_some(Held::NoMatch);
        }
        if frame.is_trial() {
            return findings;
        }
        if let Some(planning) = &mut self.planning {
            let ticks: Vec<_> = made.exposures.iter().map(|exposure| exposure.ticks).collect();
            let round = planning.follow(&statistics.radiance.histogram, &ticks, writes);
            (findings.coverage, findings.held) = (round.coverage, round.held.or(findings.held));
        }
        if let Some(windows) = &mut self.windows {
            windows.follow(made, statistics, writes);
        }
        findings
    }
}

/// Nothing that came over the network is trusted to index by.
fn is_sound(made: &Exposures, statistics: &Statistics) -> bool {
    let count = made.exposures.len() as u32;
    let has_age = |age| made.exposures.iter().any(|exposure| exposure.age == age);
    statistics.exposures.len() >= made.exposures.len()
        && (0..count).all(has_age)
        && made.exposures.iter().all(|exposure| (exposure.set as usize) < Feature::Time.words())
}

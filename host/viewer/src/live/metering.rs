//! Who sets the exposure times, and the histogram that they go by.
//!
//! The core counts luminance after the white balance, so a gain would pass for light. The viewer
//! goes by the sensor's own green samples instead.

use hdrcam_link::{Control, Feature, Frame, Held, LinkError, Planning};
use hdrcam_model::camera::auto_exposure::{AutoExposure, BIN_SHIFT, Reading, SHORT_DEADBAND, STOP};
use hdrcam_model::camera::offset;
use hdrcam_model::fixed::Settings;
use hdrcam_model::fixed::format::{BINS, LOG_FRACTION, LOG_WHITE};
use hdrcam_model::{LUMINANCE, Shutter};
use hdrcam_protocol::camera::AutoMode;
use hdrcam_protocol::camera::sensor::{SPARE_LINES, TICKS_PER_LINE, TICKS_PER_SECOND, UNIT_TICKS};
use hdrcam_protocol::layout::LOG_SIGNAL;

use super::readings::Readings;

/// An exposure is believed up to so many bins below its white, unless it is the shortest.
const MARGIN: usize = STOP as usize / 2;
/// The pixels that a histogram of green is scaled to.
const TOTAL: f64 = 1e6;

/// How many exposures are planned.
#[derive(Clone, Copy, PartialEq)]
pub enum Plan {
    AsManyAsNeeded,
    Exactly(usize),
}

#[derive(Default)]
pub enum Metering {
    /// The camera does, or nobody.
    #[default]
    Elsewhere,
    Planned(Planning),
    /// The camera's own control, run here because its white balance would mislead it there.
    StandingIn(AutoExposure),
}

impl Metering {
    /// Starts afresh from the camera as it is set.
    pub fn begin(&mut self, control: &Control, plan: Option<Plan>) -> Result<(), LinkError> {
        *self = match plan {
            None => Self::Elsewhere,
            Some(Plan::AsManyAsNeeded) => Self::Planned(Planning::new(control)?),
            Some(Plan::Exactly(count)) => Self::Planned(Planning::with_count(control, count)?),
        };
        Ok(())
    }

    /// Stands in for the camera or ends that, as the `readings` call for, and notes it in them.
    pub fn settle(&mut self, control: &Control, readings: &mut Readings) -> Result<(), LinkError> {
        let misleads = lift(&readings.replica.settings) * f64::from(STOP) > SHORT_DEADBAND.into();
        if matches!(self, Self::Elsewhere) && misleads && readings.is_auto() {
            control.write(&[(Feature::Auto, AutoMode::Off as u32)])?;
            *self = Self::StandingIn(AutoExposure::default());
        }
        readings.is_stood_in_for = matches!(self, Self::StandingIn(_));
        if misleads { Ok(()) } else { self.hand_back(control) }
    }

    pub fn hand_back(&mut self, control: &Control) -> Result<(), LinkError> {
        if matches!(self, Self::StandingIn(_)) {
            control.write(&[(Feature::Auto, AutoMode::Continuous as u32)])?;
            *self = Self::Elsewhere;
        }
        Ok(())
    }

    pub fn follow(
        &mut self,
        control: &Control,
        frame: &Frame,
        light: impl FnOnce() -> Option<Vec<u32>>,
    ) -> Result<Option<Held>, LinkError> {
        if matches!(self, Self::Elsewhere) {
            return Ok(None);
        }
        let Some((histogram, ticks)) = &light().zip(ticks(frame)) else {
            return Ok(Some(Held::NoStatistics));
        };
        if let Self::Planned(planning) = self {
            return Ok(planning.steer(control, histogram, ticks)?.held);
        }
        let [count, period] = control.read([Feature::Count, Feature::FrameRate])?;
        let most_ticks = period.saturating_sub(SPARE_LINES).max(1).saturating_mul(TICKS_PER_LINE);
        // A frame from before the count was changed would change it back.
        if let Self::StandingIn(auto) = self
            && ticks.len() == count as usize
            && let Some(ticks) =
                auto.follow(Reading { histogram, ticks, most_ticks, unit_ticks: UNIT_TICKS })
        {
            let seconds = ticks.iter().map(|&own| f64::from(own) / f64::from(TICKS_PER_SECOND));
            control.set_shutters(&Vec::from_iter(seconds.flat_map(Shutter::from_seconds)))?;
        }
        Ok(None)
    }
}

/// A frame's times, if they are such as a sensor makes.
fn ticks(frame: &Frame) -> Option<Vec<u32>> {
    let ticks = Vec::from_iter(frame.exposures()?.exposures.iter().map(|exposure| exposure.ticks));
    let is_sound = ticks.is_sorted() && *ticks.first()? > 0 && *ticks.last()? <= UNIT_TICKS;
    is_sound.then_some(ticks)
}

/// The stops by which the white balance brightens grey.
fn lift(settings: &Settings) -> f64 {
    let gain = |c: usize| (f64::from(settings.gains[c]) / f64::from(1 << LOG_FRACTION)).exp2();
    (0..3).map(|c| LUMINANCE[c] * gain(c)).sum::<f64>().log2()
}

/// A histogram of the green light before any white balance, in the core's bins.
pub fn light_counts(frame: &Frame, response: &[u32]) -> Option<Vec<u32>> {
    let statistics = frame.statistics()?;
    // The share of the pixels up to each bin, by the longest exposure that is not clipped there.
    let mut shares = [1.0; BINS];
    for (k, (counted, ticks)) in statistics.exposures.iter().zip(ticks(frame)?).enumerate() {
        let bin_of = |signal: u64| {
            (((signal + u64::from(offset(UNIT_TICKS, ticks))) >> BIN_SHIFT) as usize).min(BINS - 1)
        };
        let mut counts = [0.0; BINS];
        for (&count, codes) in counted.brightness.iter().zip(response.chunks(response.len() / BINS))
        {
            codes
                .iter()
                .for_each(|&word| counts[bin_of(LOG_SIGNAL.get(word.into()))] += f64::from(count));
        }
        let believed = if k == 0 { BINS } else { bin_of(LOG_WHITE.into()) - MARGIN };
        let (total, mut sum) = (counts.iter().sum::<f64>().max(1.0), 0.0);
        for (share, count) in shares[..believed].iter_mut().zip(counts) {
            sum += count;
            *share = sum / total;
        }
    }
    let mut counted = 0;
    let count = |share: f64| {
        let more = ((share * TOTAL) as u32).saturating_sub(counted);
        counted += more;
        more
    };
    Some(shares.map(count).into())
}

//! The part of `hdrcam video` that holds the times to the pixels.

use std::iter;

use hdrcam_algorithms::calibration::check_times;
use hdrcam_algorithms::still::Event;
use hdrcam_algorithms::video::{Cadence, Take, Timed};
use hdrcam_files::FileError;
use hdrcam_model::Exposure;

use crate::camera::shutters_text;
use crate::report::Status;

/// More frames out of turn than this are only counted.
const MOST_NOTES: usize = 5;
/// Wrong times would draw the same warning for every frame.
const MOST_WARNINGS: usize = 2;

/// Each of `exposures` with the time that it shows. An error comes after all frames before it.
pub fn timed(
    mut exposures: impl Iterator<Item = Result<Exposure, FileError>>,
    mut cadence: Cadence,
) -> impl Iterator<Item = Result<Timed, FileError>> {
    let (mut has_ended, mut failure) = (false, None);
    iter::from_fn(move || {
        while !has_ended {
            match exposures.next().transpose() {
                Ok(Some(exposure)) => {
                    if let Some(frame) = cadence.push(exposure) {
                        return Some(Ok(frame));
                    }
                }
                end => (has_ended, failure) = (true, end.err()),
            }
        }
        cadence.pop().map(Ok).or_else(|| failure.take().map(Err))
    })
}

/// Tells of frames that are out of turn, and of times that no order makes fit.
#[derive(Default)]
pub struct TimeCheck {
    pub out_of_turn: Vec<usize>,
    /// Every frame since the last bracket that was checked has been as bright as expected.
    is_settled: bool,
    was_reversed: bool,
    warnings: usize,
}

impl TimeCheck {
    pub fn frame(&mut self, index: usize, frame: &Timed, status: &mut Status) {
        self.is_settled &= !frame.is_doubtful;
        if frame.is_reversed && !std::mem::replace(&mut self.was_reversed, true) {
            status.event(Event::Note(
                "by their pixels the frames take the times in the opposite order".into(),
            ));
        }
        let Some(due) = frame.instead_of else { return };
        self.out_of_turn.push(index);
        if self.out_of_turn.len() <= MOST_NOTES {
            let [seen, due] = [frame.exposure.shutter, due].map(|time| shutters_text(&[time]));
            let cause = match index {
                0 => "the clip starts in the middle of the sequence",
                _ => "a frame was dropped or repeated",
            };
            let more =
                if self.out_of_turn.len() == MOST_NOTES { "; more are only counted" } else { "" };
            status.event(Event::Note(format!(
                "{cause}: by its pixels {} took {seen}, not {due}, so the times go on from there{more}",
                frame.exposure.name
            )));
        }
    }

    pub fn bracket(&mut self, take: &Take, status: &mut Status) {
        if !std::mem::replace(&mut self.is_settled, true)
            && self.warnings < MOST_WARNINGS
            && let Err(contradiction) = check_times(&take.bracket, &take.recipe)
        {
            self.warnings += 1;
            status.warn(contradiction);
        }
    }
}

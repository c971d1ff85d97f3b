//! The thread that takes the stream, and finds the camera again when it is lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hdrcam_link::{
    Camera, Event, Feature, Findings, LinkError, Recorder, StreamOptions, Unfinished,
};

use super::readings::Readings;
use super::{HISTORY, Link, Live, Recording, State, Trouble};
use crate::{Problem, lock};

const RETRY: Duration = Duration::from_millis(500);
/// How often the registers are read.
const READING: Duration = Duration::from_millis(250);
const RESTARTED: &str = "The camera has restarted. The settings that the viewer shows were put \
    back. Any others are at their defaults: hdrcam set --load gives it a saved set.";

impl Live {
    /// Runs until [`end`](Self::end).
    pub fn work(&self) {
        let mut last = None;
        loop {
            let state = self.wait_until(Duration::from_secs(60), State::needs_camera);
            if state.is_ending {
                return;
            } else if !state.needs_camera() {
                continue;
            }
            drop(state);
            let error = self.visit(&mut last).err();
            let has_failed = error.is_some();
            // Freeing a camera that has gone takes a while, so it is not done under the lock.
            let link = self.change(|state| {
                state.problem = error.map(|error| (Trouble::of(&error, state), error.into()));
                if let Some((_, problem)) = state.problem.clone() {
                    self.end_recording(state, Err(problem));
                }
                state.newest = None;
                state.history.clear();
                state.link.take()
            });
            if let Some(link) = &link {
                last = Some((link.readings(), has_failed));
            }
            drop(link);
            if has_failed {
                drop(self.wait_until(RETRY, |_| false));
            }
        }
    }

    /// Holds the camera for as long as it is needed and answers. `last` has the readings of the
    /// visit before, and whether that was cut short.
    fn visit(&self, last: &mut Option<(Arc<Readings>, bool)>) -> Result<(), LinkError> {
        let control = Camera::open(&self.address)?.control()?;
        if let Some((readings, was_cut_short)) = last {
            if readings.put_back(&control, *was_cut_short)? {
                self.notices.note(RESTARTED.into());
            }
            *last = None;
        }
        let plan = lock(&self.state).plan;
        let link = Arc::new(Link::new(control, plan)?);
        self.change(|state| state.link = Some(link.clone()));
        loop {
            let mut state = lock(&self.state);
            if !state.needs_camera() {
                return Ok(());
            }
            link.interrupt(state.recording.as_ref().is_some_and(|own| own.is_stopped));
            let recorder = state.recording.as_mut().and_then(|own| own.recorder.take());
            drop(state);
            if let Some(recorder) = recorder {
                self.record(&link, &recorder);
                continue;
            }
            link.fly(|| Some(lock(&self.state).pilot))?;
            match self.watch(&link).and(link.fly(|| None)) {
                Ok(()) | Err(LinkError::Interrupted) => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn watch(&self, link: &Link) -> Result<(), LinkError> {
        let mut format = lock(&self.state).format();
        let mut stream = link.control.stream(StreamOptions { format, statistics: true })?;
        let mut read = Instant::now();
        while lock(&self.state).needs_camera() {
            let event = stream.next_event()?;
            let findings = match &event {
                Event::Frame(frame) => link.steer(frame)?,
                Event::Lost(_) => Findings::default(),
            };
            self.publish(link, event, findings, &mut read)?;
            let wanted = lock(&self.state).format();
            if std::mem::replace(&mut format, wanted) != wanted {
                link.control.set(Feature::Format, wanted as u32)?;
            }
        }
        Ok(())
    }

    fn record(&self, link: &Link, recorder: &Recorder) {
        let mut read = Instant::now();
        let recorded = recorder.record(&link.control, |event, progress| {
            lock(&self.state).recording.iter_mut().for_each(|own| own.frames = progress.frames);
            self.publish(link, event.clone(), progress.findings, &mut read)
        });
        let lost = recorded.map(|progress| progress.lost).map_err(|unfinished| {
            let Unfinished { error, kept, .. } = *unfinished;
            let left = kept.map_or("no frame was kept".into(), |kept| kept.to_string());
            Problem::new(format!("{error}\n{left}")).hint(error.hint())
        });
        self.change(|state| self.end_recording(state, lost));
    }

    /// Says how any recording ended: with so many frames `lost`, or with a failure.
    fn end_recording(&self, state: &mut State, lost: Result<u64, Problem>) {
        let Some(Recording { path, frames, .. }) = state.recording.take() else { return };
        let path = path.display();
        state.recorded = Some(match lost {
            Ok(lost) => Ok(format!("Recorded {frames} frames to {path}; {lost} lost")),
            Err(problem) => {
                self.notices.fail(format!("The recording to {path} failed: {problem}"));
                Err(problem)
            }
        });
    }

    fn publish(
        &self,
        link: &Link,
        event: Event,
        mut findings: Findings,
        read: &mut Instant,
    ) -> Result<(), LinkError> {
        match event {
            Event::Lost(loss) => lock(&self.state).lost_frames += loss.frames,
            Event::Frame(frame) if frame.is_trial() => {}
            Event::Frame(frame) => {
                findings.held = link.meter(&frame)?.or(findings.held);
                self.change(|state| {
                    (state.newest, state.problem) = (Some(Arc::new(frame)), None);
                    state.number += 1;
                    state.history.truncate(HISTORY - 1);
                    state.history.push_front((Instant::now(), findings));
                });
            }
        }
        if read.elapsed() >= READING {
            link.read_again(&mut link.metering())?;
            *read = Instant::now();
        }
        Ok(())
    }
}

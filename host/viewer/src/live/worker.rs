//! The thread that takes the stream, and finds the camera again when it is lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hdrcam_link::{Event, Feature, Findings, LinkError, Recorder, StreamOptions};

use super::{HISTORY, Link, Live, State};
use crate::{Problem, lock};

const RETRY: Duration = Duration::from_millis(500);
/// How often the registers are read.
const READING: Duration = Duration::from_millis(250);

impl Live {
    /// Runs until [`end`](Self::end).
    pub fn work(&self) {
        loop {
            let state = self.wait_until(Duration::from_secs(60), State::needs_camera);
            if state.is_ending {
                return;
            } else if !state.needs_camera() {
                continue;
            }
            drop(state);
            let problem = self.visit().err().map(Problem::from);
            let has_failed = problem.is_some();
            // Freeing a camera that has gone takes a while, so it is not done under the lock.
            let link = self.change(|state| {
                if state.recording.take().is_some() {
                    state.recorded = problem.clone().map(Err);
                }
                (state.problem, state.newest) = (problem, None);
                state.history.clear();
                state.link.take()
            });
            drop(link);
            if has_failed {
                drop(self.wait_until(RETRY, |_| false));
            }
        }
    }

    /// Holds the camera for as long as it is needed and answers.
    fn visit(&self) -> Result<(), LinkError> {
        let link = Arc::new(Link::open(&self.address)?);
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
        let recorded = recorder.run(&link.control, |event, progress| {
            lock(&self.state).recording.iter_mut().for_each(|own| own.frames = progress.frames);
            self.publish(link, event.clone(), progress.findings, &mut read)
        });
        self.change(|state| {
            let Some(recording) = state.recording.take() else { return };
            let kept =
                format!("Recorded {} frames to {}", recording.frames, recording.path.display());
            state.recorded = Some(match recorded {
                Ok(progress) => Ok(format!("{kept}; {} lost", progress.lost)),
                Err(error) if recording.frames > 0 => Err(Problem::new(error).hint(kept)),
                Err(error) => Err(error.into()),
            });
        });
    }

    fn publish(
        &self,
        link: &Link,
        event: Event,
        findings: Findings,
        read: &mut Instant,
    ) -> Result<(), LinkError> {
        match event {
            Event::Lost(loss) => lock(&self.state).lost_frames += loss.frames,
            Event::Frame(frame) if frame.is_trial() => {}
            Event::Frame(frame) => self.change(|state| {
                (state.newest, state.problem) = (Some(Arc::new(frame)), None);
                state.number += 1;
                state.history.truncate(HISTORY - 1);
                state.history.push_front((Instant::now(), findings));
            }),
        }
        if read.elapsed() >= READING {
            link.read_again()?;
            *read = Instant::now();
        }
        Ok(())
    }
}

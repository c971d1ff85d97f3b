//! Threads that end together.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::CameraError;

/// The longest that a thread waits before it looks at the [`StopFlag`].
pub(super) const PATIENCE: Duration = Duration::from_millis(50);

/// A thread that panics stops them all, so the others need not panic too.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Default)]
pub(super) struct StopFlag(Arc<AtomicBool>);

impl StopFlag {
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Raises the flag however its thread ends.
struct Leaving(StopFlag);

impl Drop for Leaving {
    fn drop(&mut self) {
        self.0.raise();
    }
}

#[derive(Default)]
pub(super) struct Crew {
    flag: StopFlag,
    threads: Vec<JoinHandle<Result<(), CameraError>>>,
}

impl Crew {
    pub fn flag(&self) -> &StopFlag {
        &self.flag
    }

    pub fn spawn(
        &mut self,
        work: impl FnOnce(&StopFlag) -> Result<(), CameraError> + Send + 'static,
    ) {
        let flag = self.flag.clone();
        self.threads.push(thread::spawn(move || work(&Leaving(flag).0)));
    }

    /// Ends all the threads, and gives the first failure.
    pub fn finish(&mut self) -> Result<(), CameraError> {
        self.flag.raise();
        let ending = |thread: JoinHandle<_>| thread.join().unwrap_or(Err(CameraError::Crashed));
        let endings: Vec<_> = self.threads.drain(..).map(ending).collect();
        endings.into_iter().collect()
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.finish().ok();
    }
}

//! Turns a decoder's panic on a damaged file into an error.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::{LazyLock, Once};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::FileError;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs another crate's `decode` of the file at `path`. Other panics are reported as before.
pub(crate) fn contained<T, E: Display>(
    path: &Path,
    decode: impl FnOnce() -> Result<T, E>,
) -> Result<T, FileError> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_DECODING.get() {
                report(panic);
            }
        }));
    });
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(was_decoding);
    let decoded = outcome.map_err(|_| FileError::decode(path, "its data are damaged"))?;
    decoded.map_err(|cause| FileError::decode(path, cause))
}

/// The same for a `decode` that works on many threads, any of which may panic.
pub(crate) fn contained_on_threads<T: Send, E: Display + Send>(
    path: &Path,
    decode: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, FileError> {
    static QUIET_THREADS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
        ThreadPoolBuilder::new().start_handler(|_| IS_DECODING.set(true)).build().ok()
    });
    contained(path, || match &*QUIET_THREADS {
        Some(threads) => threads.install(decode),
        None => decode(),
    })
}

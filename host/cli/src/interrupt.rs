//! Ctrl-C, and the other signals that ask the program to end.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{io, mem, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::failure::Failure;

/// Programs such as `timeout` send their signal twice at once.
const PATIENCE: Duration = Duration::from_secs(1);

static IS_CAUGHT: AtomicBool = AtomicBool::new(false);

/// From here on Ctrl-C removes any unfinished outputs before it ends the program.
pub fn watch() -> Result<(), Failure> {
    let mut signals = Signals::new(endings()).map_err(cannot_catch)?;
    thread::spawn(move || {
        let mut first = None;
        for signal in &mut signals {
            if !IS_CAUGHT.load(Ordering::SeqCst) {
                hdrcam_files::abandon_outputs();
            } else if first.get_or_insert_with(Instant::now).elapsed() < PATIENCE {
                continue;
            }
            emulate_default_handler(signal).ok();
        }
    });
    Ok(())
}

/// From here on Ctrl-C only sets the flag, so that work can end tidily. Another, a second or more
/// later, ends the program, and leaves what was recorded under its hidden name.
pub fn catch_interrupt(flag: Arc<AtomicBool>) -> Result<Arc<AtomicBool>, Failure> {
    for signal in endings() {
        signal_hook::flag::register(signal, flag.clone()).map_err(cannot_catch)?;
    }
    IS_CAUGHT.store(true, Ordering::SeqCst);
    Ok(flag)
}

/// A closed terminal counts, unless `nohup` has said otherwise.
fn endings() -> impl Iterator<Item = c_int> {
    [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP))
}

#[allow(unsafe_code, reason = "no crate reads a signal's action without setting it")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

fn cannot_catch(error: io::Error) -> Failure {
    Failure::new(format!("cannot catch Ctrl-C: {error}"))
}

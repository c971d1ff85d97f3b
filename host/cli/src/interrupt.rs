//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// From here on Ctrl-C only sets the flag, so that work can end tidily. Another, a second or more
/// later, ends the program.
pub fn catch_interrupt(flag: Arc<AtomicBool>) -> Result<Arc<AtomicBool>, Failure> {
    let (is_interrupted, is_impatient) = (flag.clone(), Arc::<AtomicBool>::default());
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, is_impatient.clone())
            .and_then(|_| signal_hook::flag::register(signal, is_interrupted.clone()))
            .map_err(|error| Failure::new(format!("cannot catch Ctrl-C: {error}")))?;
    }
    // Programs such as `timeout` send their signal twice at once.
    thread::spawn(move || {
        while !is_interrupted.load(Ordering::Relaxed) {
            thread::sleep(Duration::from_millis(100));
        }
        thread::sleep(Duration::from_secs(1));
        is_impatient.store(true, Ordering::Relaxed);
    });
    Ok(flag)
}

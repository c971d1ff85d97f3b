//! Keeps commands out of the monitor's vertical blanking. All the work between two frames must
//! fit in its 0.66 ms, or the next frame misses its refresh.

use super::clock::Clock;
use crate::camera::assembler::{Assembler, Cell, Routine, Value};
use crate::camera::monitor::REFRESH_CLOCKS;

/// Commands wait from so long before a frame ends, since one that has begun cannot be stopped.
const LEAD: u32 = Clock::MILLISECOND * 6 / 10;
/// Longer than the lead and than the blanking. It bounds the wait if no frame follows.
const QUIET: u32 = Clock::MILLISECOND * 3 / 4;

#[derive(Clone, Copy)]
pub struct Blanking {
    /// Frames are going to a monitor.
    pub is_shown: Cell,
    quiet_from: Cell,
    now: Cell,
}

impl Blanking {
    pub fn new(p: &mut Assembler, clock: &Clock) -> Self {
        let [is_shown, quiet_from] = p.memory.cells();
        Self { is_shown, quiet_from, now: clock.now }
    }

    /// The monitor paces a frame, so it will end a refresh after the last one did.
    pub fn frame_begins(self, p: &mut Assembler) {
        p.set(self.quiet_from, self.quiet_from + (REFRESH_CLOCKS - LEAD));
    }

    pub fn frame_ends(self, p: &mut Assembler) {
        p.set(self.quiet_from, self.now);
    }

    /// A turn that takes `turns`, except around the blanking.
    pub fn avoided_by(self, p: &mut Assembler, turns: &[Routine]) -> Routine {
        p.routine(|p, done| {
            let is_quiet = [self.is_shown.is_set(), (self.now - self.quiet_from).below(QUIET)];
            p.when_all(is_quiet, |p| p.jump(done));
            turns.iter().for_each(|&turn| p.call(turn));
        })
    }
}

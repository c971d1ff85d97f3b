//! An acquisition: the sets in turn, and the time of each frame.

use std::collections::VecDeque;
use std::sync::Arc;

use hdrcam_model::camera::SensorFrame;

use super::Violations;
use super::readout::{FrameFault, Output, Readout};
use super::registers::{CHAIN, Registers, SETS, STANDBY, TRIGGER};
use super::shot::{CONTROL_HZ, Shot};
use crate::board::{BoardOptions, Pace};
use crate::subject::Subject;

/// Pixel clocks in a control clock.
const CLOCK_RATIO: u64 = 2;
/// No gap before a frame is shorter, in pixel clocks.
const LEAST_GAP: u64 = 64;

enum Phase {
    /// With the pixel clocks that are left.
    Exposing(u64),
    /// With the real pixel clocks from its start to the end of the wait after it.
    Reading(Readout, u64),
    Waiting(u64),
    Stopped,
}

pub struct Sequencer {
    subject: Subject,
    options: BoardOptions,
    phase: Phase,
    /// The frame that is being exposed, and the set and repeat of the one after it.
    exposed: Option<Shot>,
    upcoming: (usize, u16),
    is_aborting: bool,
    /// The scene's time at the end of the current phase, in real pixel clocks.
    scene_clocks: u64,
    pub frames_begun: u32,
    /// The error flags of the latest frame.
    pub flags: u8,
    pub faults: VecDeque<FrameFault>,
    /// Error flags for the next frame to raise, besides its own.
    pub next_flags: u8,
    pub observed: Vec<SensorFrame>,
}

impl Sequencer {
    pub fn new(subject: Subject, options: BoardOptions) -> Self {
        Self {
            subject,
            options,
            phase: Phase::Stopped,
            exposed: None,
            upcoming: (0, 0),
            is_aborting: false,
            scene_clocks: 0,
            frames_begun: 0,
            flags: 0,
            faults: VecDeque::new(),
            next_flags: 0,
            observed: Vec::new(),
        }
    }

    pub fn is_running(&self) -> bool {
        !matches!(self.phase, Phase::Stopped)
    }

    pub fn start(&mut self, registers: &mut Registers, violations: &mut Violations) {
        registers.check(violations);
        (self.upcoming, self.is_aborting) = ((0, 0), false);
        self.expose_next(registers, violations);
    }

    pub fn stop(&mut self) {
        (self.phase, self.exposed, self.flags) = (Phase::Stopped, None, 0);
    }

    /// Stops at once, or at the end of the line that is being read.
    pub fn abort(&mut self) {
        self.is_aborting = true;
        match &mut self.phase {
            Phase::Reading(readout, _) => readout.abort(),
            _ => self.stop(),
        }
    }

    /// Counts frames and the scene's time from 0 again.
    pub fn rewind(&mut self) {
        (self.frames_begun, self.scene_clocks) = (0, 0);
        self.faults.clear();
        self.observed.clear();
    }

    /// One pixel clock.
    pub fn tick(&mut self, registers: &mut Registers, violations: &mut Violations) -> Output {
        match &mut self.phase {
            Phase::Reading(readout, real_clocks) => match readout.tick() {
                Some(output) => return output,
                None if self.is_aborting => self.stop(),
                None => {
                    // This clock and the one that ends the wait are part of the gap.
                    let rest = real_clocks.saturating_sub(readout.clocks + 2);
                    self.phase = Phase::Waiting(self.gap(rest));
                }
            },
            Phase::Exposing(0) | Phase::Waiting(0) => match self.exposed.take() {
                Some(shot) => self.read(shot, registers, violations),
                None => self.expose_next(registers, violations),
            },
            Phase::Exposing(left) | Phase::Waiting(left) => *left -= 1,
            Phase::Stopped => {}
        }
        Output::default()
    }

    fn gap(&self, real_clocks: u64) -> u64 {
        match self.options.pace {
            Pace::Real => real_clocks.max(LEAST_GAP),
            Pace::Brisk { gap } => u64::from(gap).max(LEAST_GAP),
        }
    }

    /// An exposure that no readout overlaps.
    fn expose_next(&mut self, registers: &mut Registers, violations: &mut Violations) {
        self.exposed = self.plan(registers, violations);
        self.phase = self.exposed.map_or(Phase::Stopped, |shot| {
            let clocks = u64::from(shot.lines * shot.line) * CLOCK_RATIO;
            self.scene_clocks += clocks;
            Phase::Exposing(self.gap(clocks.saturating_sub(1)))
        });
    }

    /// Fixes the settings of the next frame, if there is to be one.
    fn plan(&mut self, registers: &mut Registers, violations: &mut Violations) -> Option<Shot> {
        registers.latch();
        if self.upcoming.0 > usize::from(registers.acting(CHAIN) >> 12 & 3) {
            self.upcoming = (0, 0);
        }
        if registers.control(STANDBY) || self.upcoming == (0, 0) && !registers.control(TRIGGER) {
            return None;
        }
        let (set, repeat) = self.upcoming;
        let repeats = registers.acting(SETS[set] + 1) >> 8;
        self.upcoming = if repeat < repeats { (set, repeat + 1) } else { (set + 1, 0) };
        Some(Shot::new(set, repeat, registers, violations))
    }

    fn read(&mut self, shot: Shot, registers: &mut Registers, violations: &mut Violations) {
        if shot.overlaps {
            self.exposed = self.plan(registers, violations);
        }
        let mut period = shot.period(self.exposed.as_ref());
        period.flags |= std::mem::take(&mut self.next_flags);
        let seconds = (self.scene_clocks / CLOCK_RATIO) as f64 / CONTROL_HZ;
        let (number, ticks) = (self.frames_begun, shot.exposure() / 8);
        let mosaic = Arc::new(shot.take(&self.subject, self.options.view, seconds, number));
        if self.options.observe {
            self.observed.push(SensorFrame {
                number,
                set: shot.set,
                ticks,
                first_line: shot.origin[1],
                mosaic: mosaic.clone(),
            });
        }
        let real_line = u64::from(shot.line) * CLOCK_RATIO;
        let line = match self.options.pace {
            Pace::Real => real_line as usize,
            Pace::Brisk { .. } => shot.size[0] * 7 / 5 + 64,
        };
        let lines = period.lines.saturating_sub(if shot.overlaps { 0 } else { shot.lines });
        let real_clocks = u64::from(lines) * real_line;
        let readout = Readout::new(&shot, period, mosaic, line, self.faults.pop_front());
        self.phase = Phase::Reading(readout, real_clocks);
        self.scene_clocks += real_clocks;
        (self.frames_begun, self.flags) = (number.wrapping_add(1), period.flags);
    }
}

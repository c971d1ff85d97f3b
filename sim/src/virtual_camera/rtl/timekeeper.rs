//! Keeps the camera's millisecond timers near the wall clock, and never ahead of it.

use std::time::Duration;

const MILLISECOND: Duration = Duration::from_millis(1);
/// More at one look are let go: if the simulation was held up, so were the controlling host's
/// commands, and its control must not lapse for that.
const MOST_AT_ONCE: u32 = 100;
/// Hosts wait some seconds for a frame by the camera's timers. So while one is waiting, a sensor
/// frame counts for no more than this, however slowly it is simulated.
const MOST_IN_A_FRAME: u32 = 500;
/// A host that is waiting speaks more often than this.
const HOST_SILENCE: Duration = Duration::from_secs(2);

/// Times are the wall's, from the start.
#[derive(Default)]
pub struct Timekeeper {
    /// How much of the wall's time has been simulated, skipped or let go.
    reached: Duration,
    host_heard: Duration,
    frame: u32,
    skipped_in_frame: u32,
}

impl Timekeeper {
    pub fn hear_host(&mut self, now: Duration) {
        self.host_heard = now;
    }

    pub fn simulated(&mut self, time: Duration) {
        self.reached += time;
    }

    /// The milliseconds to skip `now`, during sensor frame `frame` unless the board dozes.
    pub fn due(&mut self, now: Duration, frame: Option<u32>) -> u32 {
        let behind = u32::try_from(now.saturating_sub(self.reached).as_millis());
        let behind = behind.unwrap_or(u32::MAX);
        self.reached += MILLISECOND * behind;
        let due = behind.min(MOST_AT_ONCE);
        let Some(frame) = frame.filter(|_| now - self.host_heard < HOST_SILENCE) else {
            return due;
        };
        if std::mem::replace(&mut self.frame, frame) != frame {
            self.skipped_in_frame = 0;
        }
        let due = due.min(MOST_IN_A_FRAME - self.skipped_in_frame);
        self.skipped_in_frame += due;
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds skipped in ten seconds of looks, each of which simulates one.
    fn skipped(look: Duration, frame: Duration, is_host_waiting: bool) -> u32 {
        let mut keeper = Timekeeper::default();
        let looks = (1..).map(|i| look * i).take_while(|now| now.as_millis() <= 10_000);
        let step = |now: Duration| {
            if is_host_waiting {
                keeper.hear_host(now);
            }
            keeper.simulated(MILLISECOND);
            keeper.due(now, Some((now - look).div_duration_f64(frame) as u32))
        };
        looks.map(step).sum()
    }

    #[test]
    fn timers_follow_the_wall_unless_that_would_cheat_a_host() {
        let [look, quick, slow] = [10, 200, 5000].map(Duration::from_millis);
        assert_eq!(skipped(look, quick, true), 9000);
        assert_eq!(skipped(look, slow, true), 2 * MOST_IN_A_FRAME);
        assert!(skipped(look, slow, false) > 7000);
        assert_eq!(skipped(slow, quick, true), 2 * MOST_AT_ONCE);
    }
}

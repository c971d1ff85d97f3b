//! When to stop waiting for a whole frame on a link that loses packets.

use std::time::{Duration, Instant};

use super::{Event, LossCause};
use crate::LinkError;

/// Waiting ends after this many incomplete frames in a row.
const MOST_FRAMES: u64 = 200;
/// It ends sooner where frames come slowly: after this long, and this many of them,
const HOPELESS: (Duration, u64) = (Duration::from_secs(5), 8);
/// if they lack this many packets each. Fewer than one such frame in a hundred arrives whole.
const HOPELESS_PACKETS: u64 = 5;

/// The incomplete frames since the last whole one.
#[derive(Default)]
pub(super) struct Drought {
    since: Option<Instant>,
    frames: u64,
    packets: u64,
}

impl Drought {
    /// Counts an event that came `now`, and fails if no whole frame is to be expected.
    pub fn count(&mut self, event: &Event, now: Instant) -> Result<(), LinkError> {
        let missing = match event {
            // A trial is so short that it gets through where no picture does.
            Event::Frame(frame) if frame.is_trial() => return Ok(()),
            Event::Frame(_) => {
                *self = Self::default();
                return Ok(());
            }
            Event::Lost(loss) => match loss.cause {
                LossCause::Unseen | LossCause::HostBehind => return Ok(()),
                LossCause::Packets(missing) => missing as u64,
                LossCause::Malformed => HOPELESS_PACKETS,
            },
        };
        (self.frames, self.packets) = (self.frames + 1, self.packets + missing);
        let is_hopeless = now - *self.since.get_or_insert(now) >= HOPELESS.0
            && self.frames >= HOPELESS.1
            && self.packets >= HOPELESS_PACKETS * self.frames;
        if is_hopeless || self.frames >= MOST_FRAMES {
            return Err(LinkError::OnlyLosses(std::mem::take(self).frames));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Loss;

    /// The frames that are waited for, if each lacks so many `packets`.
    fn borne(packets: usize, interval: Duration) -> Option<u32> {
        let (mut drought, start) = (Drought::default(), Instant::now());
        let lost = Event::Lost(Loss { block: 1, frames: 1, cause: LossCause::Packets(packets) });
        (1..1000).find(|&frame| drought.count(&lost, start + frame * interval).is_err())
    }

    #[test]
    fn slow_frames_are_given_up_in_seconds_unless_one_may_yet_be_whole() {
        let [quick, slow, slowest] = [16, 250, 9000].map(Duration::from_millis);
        assert_eq!([quick, slow, slowest].map(|each| borne(36, each)), [200, 21, 8].map(Some));
        assert_eq!(borne(1, slowest), Some(200));
    }
}

//! Which host is in control, and for how long.

use hdrcam_protocol::camera::Feature;

use super::features::Features;
use super::stream::Stream;
use crate::camera::assembler::{Assembler, Cell, Routine, Value};

pub struct Control {
    /// The address and port that the current command came from, in two cells.
    pub sender: Cell,
    pub sender_is_owner: Cell,
    /// Sets that flag.
    pub identify: Routine,
    /// Gives the sender control.
    pub claim: Routine,
    /// Notes that the sender was heard from.
    pub renew: Routine,
    pub stop_stream: Routine,
    pub release: Routine,
    pub turn: Routine,
}

impl Control {
    /// The sender's port when it is the UART: no socket has it.
    pub const SERIAL_PORT: u32 = 1 << 16;

    pub fn new(p: &mut Assembler, features: &Features, stream: &Stream) -> Self {
        let (sender, owner) = (p.memory.variables(&[0; 2]), p.memory.variables(&[0; 2]));
        let [sender_is_owner, heard] = p.memory.cells();
        let [privilege, uptime] = [Feature::Privilege, Feature::Uptime].map(|f| features.get(f));
        let identify = p.routine(|p, _| {
            let tests = [privilege.is_set(), sender.is(owner), sender.nth(1).is(owner.nth(1))];
            p.set_flag(sender_is_owner, tests);
        });
        let claim = p.routine(|p, _| {
            p.copy(owner, sender, 2);
            p.set(sender_is_owner, 1);
        });
        let renew = p.routine(|p, _| p.when(sender_is_owner.is_set(), |p| p.set(heard, uptime)));
        let stop_stream = p.routine(|p, _| {
            p.set(features.get(Feature::Streaming), 0);
            p.call(stream.abandon);
        });
        let release = p.routine(|p, _| {
            p.call(stop_stream);
            p.set(sender_is_owner, 0);
            for feature in
                [Feature::Privilege, Feature::StreamPort, Feature::Hold, Feature::ShiftWait]
            {
                p.set(features.get(feature), 0);
            }
        });
        let turn = p.routine(|p, _| {
            let is_silent = (uptime - heard).at_least(features.get(Feature::Heartbeat));
            p.when_all([privilege.is_set(), is_silent], |p| {
                p.call(release);
                features.count(p, Feature::ControlLapses);
            });
        });
        Self { sender, sender_is_owner, identify, claim, renew, stop_stream, release, turn }
    }
}

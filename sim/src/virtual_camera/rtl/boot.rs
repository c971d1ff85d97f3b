//! From power-up to a camera that is ready for hosts, through its Ethernet pins alone.

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::gvcp::{Packet, code};

use super::{Bench, SLICE, bridge};
use crate::virtual_camera::links::Arrival;
use crate::virtual_camera::{CameraError, set_up};

/// By then the gateware has booted and set its sensor up, several times over.
const MOST_CLOCKS: u64 = 2_000_000;

impl Bench {
    pub(super) fn boot(&mut self, set_up: &Packet) -> Result<(), CameraError> {
        self.board.finish_reset();
        set_up::check(self.ask(set_up))?;
        // Hosts give a camera only milliseconds to find its sensor.
        let present =
            Packet::command(code::READ_REGISTERS, 2, &[Feature::SensorPresent.address(0)]);
        while let Some(answer) = self.ask(&present) {
            if Packet::decode(&answer).is_some_and(|answer| answer.words() == [1]) {
                return Ok(());
            }
        }
        Err(CameraError::SetUp("found no sensor"))
    }

    fn ask(&mut self, command: &Packet) -> Option<Vec<u8>> {
        let from = bridge::beside(self.camera().ip);
        self.feed(Arrival::Datagram(from, command.encode()));
        let mut answer = None;
        while answer.is_none() && self.board.clocks() < MOST_CLOCKS {
            self.board.run(SLICE);
            bridge::receive(&mut self.board, |_, _, data| answer = Some(data.to_vec()));
        }
        answer
    }
}

//! Sends blocks no faster than gigabit Ethernet would.

use std::thread;
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::{CLOCK_HZ, Feature, gvsp};

use super::Camera;
use super::block::Block;
use super::registers::Run;
use crate::virtual_camera::crew::StopFlag;

/// What a packet takes on the wire besides its IP packet: preamble, header, FCS and gap.
const ETHERNET_OVERHEAD: usize = 8 + 14 + 4 + 12;
/// How far ahead of the wire the packets may run, since a sleep is no finer.
const BURST: Duration = Duration::from_micros(200);

/// The wire carries a byte each clock.
fn packet_time(packet_size: usize, gap: u32) -> Duration {
    Duration::from_secs(1) / CLOCK_HZ * ((packet_size + ETHERNET_OVERHEAD) as u32 + gap)
}

pub fn block_time(payload_size: usize, packet_size: usize, gap: u32) -> Duration {
    packet_time(packet_size, gap) * payload_size.div_ceil(packet_size - gvsp::OVERHEAD) as u32
}

#[derive(Default)]
pub struct Sender {
    last_id: u16,
}

impl Sender {
    /// Sends `block`, or as much of it as comes before its `run` is stopped.
    pub fn send(&mut self, camera: &Camera, run: Run, block: &Block, stop: &StopFlag) {
        let id = self.last_id.checked_add(1).unwrap_or(1);
        let mut due = Instant::now();
        let mut packets = block.packets(id).peekable();
        while let Some(packet) = packets.next() {
            let now = Instant::now();
            if due > now + BURST {
                thread::sleep(due - now);
            }
            // Held while sending, so that no packet follows the answer to a stop.
            let mut control = camera.control();
            let registers = &mut control.registers;
            let stream = registers.stream().filter(|stream| stream.0 == run && !stop.is_raised());
            let Some((_, destination)) = stream else { return };
            camera.send(registers, gvsp::SOURCE_PORT, destination, &packet);
            self.last_id = id;
            if packets.peek().is_none() && !block.is_trial() {
                registers.count(Feature::FramesSent);
            }
            let size = packet.len() + gvsp::OVERHEAD - gvsp::HEADER_BYTES;
            due =
                due.max(now - BURST) + packet_time(size, registers.written.get(Feature::PacketGap));
        }
    }
}

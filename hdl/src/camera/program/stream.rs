//! GVSP: the leader, the trailer, and the headers that the transmitter puts on the rest.

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::gvsp::{self, Leader, format};

use super::features::Features;
use super::packets::{Packets, Peer};
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Task, Test, Value};
use crate::camera::bus::{Input, Output, PACKETS};
use crate::camera::net::{SHORTEST_FRAME, Transmitter};

/// A shorter body is padded to this.
const SHORTEST_BODY: u32 = SHORTEST_FRAME - Transmitter::TEMPLATE_BYTES - 2;

pub struct Stream {
    /// The last machine heard from that had the stream's address.
    pub receiver: Peer,
    /// Its MAC address must be asked for.
    pub needs_address: Cell,
    /// A block has begun, and has not been abandoned.
    pub sending: Cell,
    /// Appends its argument to the block.
    pub put: Routine,
    /// Ends the block where it is.
    pub abandon: Routine,
    /// The nine words of the next leader.
    pub leader: Cell,
    /// Sends the leader, if there is anywhere to send it.
    pub begin: Routine,
    /// Sends the rest of the payload, and the trailer.
    pub finish: Routine,
}

impl Stream {
    /// The tests that together say that a host wants frames.
    pub fn is_wanted(features: &Features) -> [Test; 3] {
        [Feature::Streaming, Feature::StreamPort, Feature::StreamHost]
            .map(|f| features.get(f).is_set())
    }

    /// `task` is the one that calls `begin` and `finish`.
    pub fn new(p: &mut Assembler, features: &Features, packets: &Packets, task: Task) -> Self {
        let [needs_address, sending, block, kind, length, counter] = p.memory.cells();
        let (receiver, leader) = (Peer::new(p), p.memory.variables(&[0; Leader::BYTES / 4]));
        let put = p.routine(|p, _| p.split_word(|_| Output::StreamByte.into()));
        let abandon = p.routine(|p, _| {
            p.set(Output::StreamOpen, 0);
            p.set(sending, 0);
        });
        // The transmitter must be idle, and is let go by the last store.
        let headers = p.routine(|p, _| {
            p.set(kind, Expression::ACCUMULATOR);
            packets.to.take_from(p, receiver);
            p.set(packets.from_ip, features.get(Feature::Ip));
            let ports = features.get(Feature::StreamPort) | u32::from(gvsp::SOURCE_PORT) << 16;
            let start = PACKETS + Transmitter::TEMPLATE;
            packets.start_udp(p, start, ports, length + gvsp::HEADER_BYTES as u32);
            p.call_with(packets.put, block);
            p.call_with(packets.put, kind << 24);
            p.set(Output::PacketGap, features.get(Feature::PacketGap) + Transmitter::LEAST_GAP);
            p.set(counter, length);
            p.raise(counter, SHORTEST_BODY);
            p.set(Output::StreamLength, counter);
        });
        let drain = p.routine(|p, _| {
            p.repeat_while(length.below(SHORTEST_BODY), |p| {
                p.set(Output::StreamByte, 0);
                p.increment(length);
            });
            p.pause_until(task, Input::StreamIdle.is_set());
        });

        let begin = p.routine(|p, done| {
            Self::is_wanted(features).into_iter().for_each(|test| p.jump_if(!test, done));
            p.set_flag(needs_address, [receiver.ip.is_not(features.get(Feature::StreamHost))]);
            p.jump_if(needs_address.is_set(), done);
            p.set(sending, 1);
            p.set(block, (block + 1) & 0xffff);
            p.raise(block, 1);
            p.set(length, Leader::BYTES as u32);
            p.call_with(headers, u32::from(format::LEADER));
            p.set(Output::StreamOpen, 1);
            p.for_each(counter, Leader::BYTES as u32 / 4, |p| p.call_with(put, leader.at(counter)));
            p.call(drain);
            p.set(length, features.get(Feature::PacketSize) - gvsp::OVERHEAD as u32);
            p.call_with(headers, u32::from(format::PAYLOAD));
        });
        let finish = p.routine(|p, _| {
            p.pause_until(task, Input::StreamIdle.is_set());
            p.set(length, Input::StreamBacklog);
            p.when(length.is_set(), |p| {
                p.call_with(headers, u32::from(format::PAYLOAD));
                p.call(drain);
            });
            p.set(length, Leader::TRAILER_BYTES as u32);
            p.call_with(headers, u32::from(format::TRAILER));
            p.call_with(put, leader.nth(leader_word::PAYLOAD));
            p.call_with(put, leader.nth(leader_word::HEIGHT));
            p.call(drain);
        });
        Self { receiver, needs_address, sending, put, abandon, leader, begin, finish }
    }
}

/// Where each field is in a leader.
pub mod leader_word {
    pub const PAYLOAD: u32 = 0;
    pub const TIMESTAMP: u32 = 1;
    pub const FORMAT: u32 = 3;
    pub const WIDTH: u32 = 4;
    pub const HEIGHT: u32 = 5;
    pub const OFFSET: u32 = 6;
}

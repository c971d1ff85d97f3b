//! Writing Ethernet, IP and UDP headers into the transmitter's buffer.

use super::features::Features;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::{Output, PACKETS};
use crate::camera::net::{BUFFER_BYTES, SHORTEST_FRAME};

pub const ETHERNET_BYTES: u32 = 14;
pub const IP_BYTES: u32 = 20;
pub const UDP_BYTES: u32 = 8;
pub const TYPE_IP: u32 = 0x0800;
pub const TYPE_ARP: u32 = 0x0806;
pub const PROTOCOL_ICMP: u32 = 1;
pub const PROTOCOL_UDP: u32 = 17;
/// Version 4, with no options.
pub const IP_VERSION: u32 = 0x45;
const DO_NOT_FRAGMENT: u32 = 0x4000;
const TIME_TO_LIVE: u32 = 64;

/// Where the control packet starts. The buffer repeats, so there is room before it for the two
/// bytes that make Ethernet's header whole words.
pub const CONTROL: u32 = PACKETS + BUFFER_BYTES as u32;

/// Another machine.
#[derive(Clone, Copy)]
pub struct Peer {
    pub mac_high: Cell,
    pub mac_low: Cell,
    pub ip: Cell,
}

impl Peer {
    pub fn new(p: &mut Assembler) -> Self {
        let [mac_high, mac_low, ip] = p.memory.cells();
        Self { mac_high, mac_low, ip }
    }

    pub fn take_from(self, p: &mut Assembler, other: Self) {
        p.copy(self.mac_high, other.mac_high, 3);
    }
}

pub struct Packets {
    /// The address of the next byte.
    pub cursor: Cell,
    pub to: Peer,
    pub from_ip: Cell,
    /// Appends its argument.
    pub put: Routine,
    /// Folds its argument into a one's complement sum, in `sum`.
    pub fold: Routine,
    pub sum: Cell,
    /// Sends the control packet, up to `cursor`.
    pub send: Routine,
    ethernet: Routine,
    ip: Routine,
    kind: Cell,
    length: Cell,
}

impl Packets {
    pub fn new(p: &mut Assembler, features: &Features) -> Self {
        let [cursor, from_ip, sum, kind, length, end, carry] = p.memory.cells();
        let to = Peer::new(p);
        let [m0, m1, m2, m3, m4, m5] = features.identity.mac;
        let put = p.routine(|p, _| {
            p.split_word(|i| cursor.target().nth(i));
            p.set(cursor, cursor + 4);
        });
        let fold = p.routine(|p, _| {
            p.set(sum, Expression::ACCUMULATOR);
            p.repeat_while((sum >> 16).is_set(), |p| {
                p.set(carry, Expression::ACCUMULATOR);
                p.set(sum, (sum & 0xffff) + carry);
            });
        });
        let ethernet = p.routine(|p, _| {
            p.set(end, Expression::ACCUMULATOR);
            p.call_with(put, to.mac_high);
            p.call_with(put, to.mac_low);
            p.call_with(put, u32::from_be_bytes([m0, m1, m2, m3]));
            p.call_with(put, end | u32::from_be_bytes([m4, m5, 0, 0]));
        });
        let ip = p.routine(|p, _| {
            p.call_with(ethernet, TYPE_IP);
            p.call_with(put, length + (IP_VERSION << 24 | IP_BYTES));
            p.call_with(put, DO_NOT_FRAGMENT);
            let fixed = (IP_VERSION << 8) + IP_BYTES + DO_NOT_FRAGMENT + (TIME_TO_LIVE << 8);
            p.set(sum, length + kind + fixed);
            for address in [from_ip, to.ip] {
                p.set(sum, (address >> 16) + sum);
                p.set(sum, (address & 0xffff) + sum);
            }
            p.call(fold);
            p.call_with(put, (((kind | TIME_TO_LIVE << 8) << 16) | sum) ^ 0xffff);
            p.call_with(put, from_ip);
            p.call_with(put, to.ip);
        });
        let send = p.routine(|p, _| {
            p.set(end, cursor - CONTROL);
            p.repeat_while(cursor.below(CONTROL + SHORTEST_FRAME), |p| p.call_with(put, 0));
            p.raise(end, SHORTEST_FRAME);
            p.set(Output::ControlLength, end);
        });
        Self { cursor, to, from_ip, put, fold, sum, send, ethernet, ip, kind, length }
    }

    /// Starts a frame to `self.to` at the address `start`.
    pub fn start_frame(&self, p: &mut Assembler, start: u32, ether_type: u32) {
        p.set(self.cursor, start - 2);
        p.call_with(self.ethernet, ether_type);
    }

    /// Likewise an IP packet that carries `length` bytes.
    pub fn start_ip(&self, p: &mut Assembler, start: u32, protocol: u32, length: Expression) {
        p.set(self.length, length);
        p.set(self.kind, protocol);
        p.set(self.cursor, start - 2);
        p.call(self.ip);
    }

    /// Likewise a datagram with no checksum. `ports` has the source in its high half.
    pub fn start_udp(&self, p: &mut Assembler, start: u32, ports: Expression, length: Expression) {
        self.start_ip(p, start, PROTOCOL_UDP, length + UDP_BYTES);
        p.call_with(self.put, ports);
        p.call_with(self.put, self.length << 16);
    }
}
